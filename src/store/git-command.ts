import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Environment } from '../model/backend.js';
import { RingfenceError, messageOf } from '../model/problems.js';

export interface GitResult {
  readonly ok: boolean;
  readonly output: string;
  /** `output` before it was decoded. */
  readonly bytes: Buffer;
  /** What Git said of a failure, on one line and without credentials. */
  readonly complaint: string;
}

export interface Git {
  /** It throws when `signal` gives the command up. */
  (args: readonly string[], input?: string, signal?: AbortSignal): Promise<GitResult>;
  readonly timeoutMs: number;
}

const defaultTimeoutSeconds = 120;
const mostSaid = 8192;

const settings = ['core.hooksPath=/dev/null', 'gc.auto=0', 'maintenance.auto=false'];
// Advice and patience depend on what Git says, so it must say it in English.
const manner = {
  LANGUAGE: 'en',
  GIT_TERMINAL_PROMPT: '0',
  GCM_INTERACTIVE: 'never',
  SSH_ASKPASS_REQUIRE: 'never',
};

function complaintIn(said: string): string {
  const lines = said.split(/[\r\n]+/).filter((line) => line.trim() !== '' && !line.startsWith('hint:'));
  return lines
    .join(' ')
    .replace(/(?<=:\/\/)[^\s/]+@/g, '')
    .replace(/\s+/g, ' ')
    .replace(/[. ]+$/, '');
}

const resultOf = (ok: boolean, bytes: Buffer, said: string): GitResult => ({
  ok,
  bytes,
  // A whole log is too long to be one string.
  get output() {
    return bytes.toString();
  },
  complaint: complaintIn(said),
});

const onWindows = process.platform === 'win32';

/** With all that it started, since it is usually the transport that hangs. */
function endTree(child: ChildProcess): void {
  if (child.pid === undefined) return;
  try {
    if (onWindows)
      spawn('taskkill', ['/pid', String(child.pid), '/t', '/f'], { stdio: 'ignore', windowsHide: true }).on(
        'error',
        () => child.kill(),
      );
    else process.kill(-child.pid);
  } catch {
    child.kill();
  }
}

/** Runs `git` in a folder, with no hooks, no prompts and a time limit. */
export function gitIn(cwd: string, env: Environment): Git {
  const seconds =
    Number(env.RINGFENCE_GIT_TIMEOUT) > 0 ? Number(env.RINGFENCE_GIT_TIMEOUT) : defaultTimeoutSeconds;
  // A longer time overflows a timer, which then fires at once.
  const timeoutMs = Math.min(seconds * 1000, 2 ** 31 - 1);
  const givenUp = (): RingfenceError => new RingfenceError('interrupted without waiting for Git.');

  async function git(args: readonly string[], input = '', signal?: AbortSignal): Promise<GitResult> {
    if (signal?.aborted) throw givenUp();
    // In a session or hidden console of its own, Git has no terminal to prompt on, and Ctrl-C does not reach it.
    const child = spawn('git', [...settings.flatMap((setting) => ['-c', setting]), ...args], {
      cwd,
      env: { ...env, ...manner },
      detached: !onWindows,
      windowsHide: true,
    });
    let said = '';
    child.stderr.setEncoding('utf8').on('data', (chunk: string) => (said = (said + chunk).slice(-mostSaid)));
    const saidAll = new Promise((resolve) => child.stderr.on('close', resolve));
    // A Git that stops reading has failed, and its exit code says so.
    child.stdin.on('error', () => {}).end(input);
    let stop = (): void => {};
    const stopped = new Promise<undefined>((resolve) => (stop = () => resolve(undefined)));
    const timer = setTimeout(stop, timeoutMs);
    signal?.addEventListener('abort', stop);
    try {
      const ended = Promise.all([buffer(child.stdout), once(child, 'exit')]).catch((error: unknown) => {
        throw new RingfenceError(
          `cannot run git (${messageOf(error)}). Install Git 2.29 or later, and put it on the PATH.`,
        );
      });
      const [bytes] = (await Promise.race([ended, stopped])) ?? [];
      if (bytes === undefined) {
        endTree(child);
        child.stdout.destroy();
        if (signal?.aborted) throw givenUp();
        return resultOf(
          false,
          Buffer.alloc(0),
          `no answer in ${seconds} seconds (RINGFENCE_GIT_TIMEOUT sets the limit)`,
        );
      }
      // An SSH master or a credential cache may keep standard error open long after Git has gone.
      if (child.exitCode !== 0) await Promise.race([saidAll, sleep(100)]);
      return resultOf(child.exitCode === 0, bytes, said);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', stop);
      child.stderr.destroy();
    }
  }
  return Object.assign(git, { timeoutMs });
}
