import type { LiveBackendConfig, Probe } from '../model/backend.js';
import { RingfenceError } from '../model/problems.js';
import { HttpFailure } from './failures.js';

const stages = [
  { stage: 'reach', assumption: 'The server can be reached', detail: 'It answered.' },
  { stage: 'certificate', assumption: 'Its certificate is trusted', detail: 'It was verified.' },
  { stage: 'login', assumption: 'The login is accepted', detail: 'The server did not refuse it.' },
] as const;

export type Outcome = readonly [result: Probe['result'], detail: string];

export const either = (holds: boolean, ok: string, warning: string): Outcome =>
  holds ? ['ok', ok] : ['warning', warning];

export const probeOf = (assumption: string, [result, detail]: Outcome): Probe => ({
  assumption,
  result,
  detail,
});

export interface ConnectionProbes<T> {
  /** Reach, certificate and login, in that order. */
  readonly probes: Probe[];
  /** False when one of them failed, so that no further request is worth sending. */
  readonly connected: boolean;
  readonly value?: T;
  /** What `firstRead` threw about the reply itself. Its message may hold names. */
  readonly error?: RingfenceError;
}

/** Runs a backend's first read, and tells from its fate how far a connection gets. */
export async function probeConnection<T>(
  config: LiveBackendConfig,
  firstRead: () => Promise<T>,
): Promise<ConnectionProbes<T>> {
  const passed = stages.map(({ stage, assumption, detail }): Probe => {
    if (stage !== 'certificate' || config.verifyCertificate !== false)
      return { assumption, result: 'ok', detail };
    const warning = 'verifyCertificate is false, so anyone on the path can read the password. Use caFile.';
    return { assumption, result: 'warning', detail: warning };
  });
  try {
    return { probes: passed, connected: true, value: await firstRead() };
  } catch (error) {
    if (!(error instanceof RingfenceError)) throw error;
    if (!(error instanceof HttpFailure)) return { probes: passed, connected: true, error };
    const failed = Math.max(
      0,
      stages.findIndex(({ stage }) => stage === error.stage),
    );
    const probes = passed.map((probe, index): Probe => {
      if (index === failed)
        return {
          ...probe,
          result: 'failed',
          detail: error.detail.replace(/^(?!caFile)./, (first) => first.toUpperCase()),
        };
      // A faulty caFile stops the request before it leaves.
      const tested = index < failed && error.subject !== config.caFile;
      return tested ? probe : { ...probe, result: 'untested', detail: 'Another test failed first.' };
    });
    return { probes, connected: false };
  }
}
