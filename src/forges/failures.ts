import type { Environment } from '../model/backend.js';
import { RingfenceError } from '../model/problems.js';
import type { Wait } from './forge.js';

/**
 * `limited`: a rate limit, so nothing was done. `passing`: a server fault or no answer, so it may have been.
 * `read-only`: the token lacks the right. `refused`: anything else, such as a locked conversation.
 */
export type Failure = 'limited' | 'passing' | 'read-only' | 'missing' | 'refused';

export interface Refusal {
  readonly failure: Failure;
  readonly status?: number;
  /** The forge's own words. */
  readonly said: string;
  readonly advice: string;
  /** How long it asked to be left alone. */
  readonly pauseMs?: number;
}

/** A forge refused a request, or did not answer it. */
export class ForgeError extends RingfenceError {
  readonly failure: Failure;
  readonly pauseMs: number | undefined;

  constructor(forge: string, request: string, { failure, status, said, advice, pauseMs }: Refusal) {
    const next = failure === 'limited' ? 'Run the job again later.' : advice;
    super(`${forge} did not accept ${request} (${status ?? 'no answer'}: ${said.slice(0, 300)}). ${next}`);
    this.failure = failure;
    this.pauseMs = pauseMs;
  }
}

/** For `catch`: turns these failures into undefined. */
export const unless =
  (...failures: Failure[]) =>
  (error: unknown): undefined => {
    if (error instanceof ForgeError && failures.includes(error.failure)) return undefined;
    throw error;
  };

/** The pause that a Retry-After header asks for, in seconds or as a date. */
export function pauseIn(retryAfter: unknown): number | undefined {
  if (typeof retryAfter !== 'string') return undefined;
  const pause = /^\d+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now();
  return Number.isNaN(pause) ? undefined : pause;
}

const attempts = 5;
const usualPauseMs = 60_000;
/** A job that would wait longer than this in all fails instead, so that someone hears of it. */
const mostWaitedMs = 15 * 60_000;

/** Waits out rate limits and short outages. What `creates` something is not repeated if it may have arrived. */
export async function retrying<T>(wait: Wait, creates: boolean, send: () => Promise<T>): Promise<T> {
  for (let attempt = 1, waited = 0; ; attempt++) {
    try {
      return await send();
    } catch (error) {
      if (!(error instanceof ForgeError) || attempt === attempts) throw error;
      const { failure, pauseMs = usualPauseMs } = error;
      if (failure !== 'limited' && (failure !== 'passing' || creates)) throw error;
      const pause = failure === 'limited' ? Math.max(pauseMs, 1000) : 250 * attempt ** 2;
      if ((waited += pause) > mostWaitedMs) throw error;
      await wait(pause);
    }
  }
}

export function required(env: Environment, name: string, meaning: string, form = /./): string {
  const value = env[name] ?? '';
  if (form.test(value)) return value;
  throw new RingfenceError(`the environment variable ${name} must hold ${meaning}. Set it.`);
}

/** An API's address, without a slash at its end. */
export function addressIn(text: string, variable: string, example: string): string {
  if (/^https?:/.test(text) && URL.canParse(text)) return text.replace(/\/+$/, '');
  throw new RingfenceError(`${variable} is not an address. Write it like ${example}.`);
}

/** Remembers an answer, but not a failure. */
export function askedOnce<T>(ask: () => Promise<T>): () => Promise<T> {
  let answer: T | undefined;
  return async () => (answer ??= await ask());
}
