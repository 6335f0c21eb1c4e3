import { hostname } from 'node:os';
import type { LockFile } from '../generated/lock.js';
import { counted } from '../model/names.js';
import { RingfenceError } from '../model/problems.js';
import { hasEnded, processSpace } from './processes.js';
import type { Store, View } from './store.js';
import { openVersioned } from './versioned.js';

export type CiRun = Readonly<NonNullable<LockFile['ciRun']>>;

/** Asks the forge. It says true only when that is certain. */
export type HasEnded = (run: CiRun) => Promise<boolean>;

export const lockPath = (target: string): string => `locks/${target}.json`;

export function lockText({
  run,
  actor,
  command,
  ciRun,
}: Pick<LockFile, 'run' | 'actor' | 'command' | 'ciRun'>): string {
  const lock: LockFile = {
    formatVersion: 1,
    run,
    actor,
    command,
    host: hostname(),
    pid: process.pid,
    processSpace: processSpace(),
    ciRun,
    since: new Date().toISOString(),
  };
  return `${JSON.stringify(lock)}\n`;
}

export async function readLock(view: View, target: string): Promise<LockFile | undefined> {
  const text = await view.read(lockPath(target));
  if (text === undefined) return undefined;
  const remedy = `If no apply is running, clear it with "ringfence unlock --target ${target}".`;
  return openVersioned<LockFile>(text, view.describe(lockPath(target)), { schema: 'lock.json', remedy });
}

/** What is certain to have ended, so that the lock can be taken. Undefined while its run may be alive. */
export async function endedPart(
  store: Store,
  lock: LockFile,
  ciRunHasEnded?: HasEnded,
): Promise<'process' | 'CI run' | undefined> {
  if (!store.shared && hasEnded(lock.processSpace, lock.pid)) return 'process';
  // A forge that cannot be asked proves nothing.
  return lock.ciRun && (await ciRunHasEnded?.(lock.ciRun).catch(() => false)) ? 'CI run' : undefined;
}

function ageOf(since: string): string {
  const seconds = Math.max(0, (Date.now() - Date.parse(since)) / 1000) || 0;
  const units = [
    ['day', 86_400],
    ['hour', 3600],
    ['minute', 60],
  ] as const;
  const [unit, length] = units.find(([, size]) => seconds >= 2 * size) ?? ['second', 1];
  return counted(Math.floor(seconds / length), unit);
}

/** Completes "held by ...". */
export function holderOf({ actor, host, pid, run, ciRun, since }: LockFile): string {
  const job = ciRun ? `, CI run ${ciRun.url ?? ciRun.id}` : '';
  return `${actor} on ${host} (process ${pid}, run ${run}${job}) for ${ageOf(since)}`;
}

/** Another run has the target's lock. */
export class LockedError extends RingfenceError {
  readonly lock: LockFile;

  constructor(target: string, lock: LockFile) {
    super(
      `target "${target}" has been locked by ${holderOf(lock)}. Wait for that apply to end. If it is dead, run "ringfence unlock --target ${target}".`,
    );
    this.lock = lock;
  }
}
