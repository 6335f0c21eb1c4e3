import { readLog } from '../audit/chain.js';
import { filterRuns, type LogFilter } from '../audit/filter.js';
import { tailSince } from '../audit/recent.js';
import { runsOf, type Run } from '../audit/runs.js';
import { RingfenceError, messageOf } from '../model/problems.js';
import type { Project } from '../project/project.js';
import { holderOf, readLock, type CiRun } from '../store/locks.js';

export interface LogOptions extends Omit<LogFilter, 'since' | 'until'> {
  /** Both ends count. A number is in milliseconds, as `Date.now()` gives. */
  readonly since?: Date | number;
  readonly until?: Date | number;
}

export interface HeldLock {
  readonly target: string;
  readonly run: string;
  readonly holder: string;
  readonly ciRun?: CiRun;
}

export interface LogResult {
  /** Oldest first. */
  readonly runs: readonly Run[];
  readonly locks: readonly HeldLock[];
  /** Whether the log has no entry at all, whatever the filter. */
  readonly empty: boolean;
}

export interface LogVerdict {
  readonly valid: boolean;
  readonly entries: number;
  /** Of the last entry. */
  readonly hash?: string;
  readonly faults: readonly string[];
}

function millisecondsOf(option: string, time: Date | number | undefined): number | undefined {
  if (time === undefined) return undefined;
  if (Number.isNaN(Number(time)))
    throw new RingfenceError(`"${option}" is not a time. Give a Date, or milliseconds.`);
  return Number(time);
}

/** The runs that pass the filter, and the locks that are held. With `since`, only the log's end is read. */
export async function readRuns(project: Project, options: LogOptions = {}): Promise<LogResult> {
  const warn = (message: string): void => project.onWarnings([{ severity: 'warning', message }]);
  const [since, until] = [millisecondsOf('since', options.since), millisecondsOf('until', options.until)];
  const view = await project.store.view();
  const { entries, intact } =
    since === undefined
      ? await readLog(view).then(({ entries, faults }) => ({ entries, intact: faults.length === 0 }))
      : await tailSince(view, since);
  if (!intact) warn('the log is not intact. "ringfence log --verify" shows where.');

  const people = project.targets.flatMap(({ system }) => system.kinds.filter((kind) => kind.people));
  const runs = filterRuns(
    runsOf(entries),
    { ...options, since, until },
    new Set(people.map(({ name }) => name)),
  );
  const locks: HeldLock[] = [];
  for (const { name: target } of project.targets) {
    const lock = await readLock(view, target).catch((error: unknown) => warn(messageOf(error)));
    if (lock) locks.push({ target, run: lock.run, holder: holderOf(lock), ciRun: lock.ciRun });
  }
  return { runs, locks, empty: entries.length === 0 };
}

/** Checks the whole hash chain. */
export async function verifyLog({ store }: Project): Promise<LogVerdict> {
  const { entries, faults } = await readLog(await store.view());
  return {
    valid: faults.length === 0,
    entries: entries.length,
    hash: entries.at(-1)?.hash,
    faults: faults.map(({ message }) => message),
  };
}
