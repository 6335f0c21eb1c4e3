import type { Interruption } from '../operations/applying/stopping.js';

/** Under npm or npx one signal arrives twice: from the terminal, and passed on by npm. */
const echoMs = 500;

/** What is needed of the process. */
export interface Signalled {
  on(signal: NodeJS.Signals, listener: () => void): unknown;
  exit(code: number): void;
  readonly stderr: { write(text: string): unknown };
}

/**
 * Any signal stops the run after the step in hand. A CI runner follows SIGINT with SIGTERM, or with SIGBREAK on
 * Windows, and kills the process moments later: those moments go to the log and the lock.
 */
export function interruptionOf(host: Signalled): Required<Interruption> {
  const [stop, giveUp] = [new AbortController(), new AbortController()];
  let first: { name: string; at: number } | undefined;
  function hear(name: string): void {
    if (first === undefined) {
      first = { name, at: performance.now() };
      host.stderr.write('\nStopping after the step in hand. Press Ctrl-C again to stop at once.\n');
      return stop.abort();
    }
    if (name === first.name && performance.now() - first.at < echoMs) return;
    if (name === 'SIGINT') return host.exit(1);
    if (!giveUp.signal.aborted) host.stderr.write('Giving up the request in hand, and unlocking.\n');
    giveUp.abort();
  }
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const) host.on(name, () => hear(name));
  return Object.assign(stop.signal, { giveUp: giveUp.signal });
}
