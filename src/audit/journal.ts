import { RingfenceError, type Diagnostic } from '../model/problems.js';
import {
  endedPart,
  holderOf,
  lockPath,
  lockText,
  LockedError,
  readLock,
  type HasEnded,
} from '../store/locks.js';
import { TooLarge } from '../store/limits.js';
import type { Store, View, Writes } from '../store/store.js';
import { NewerFormat } from '../store/versioned.js';
import { appended, endOfLog, readHead } from './chain.js';
import type { LogEvent, Signature, Start } from './entry.js';
import { hasEntry } from './recent.js';

/** A run's hold on one target, and its only way to write to the store. */
export interface Journal {
  /** Keeps events for the next write. */
  note(events: readonly LogEvent[]): void;
  /** Saves the noted events and `files` together, if the lock is still this run's. */
  save(reason: string, events: readonly LogEvent[], files?: Writes): Promise<void>;
  /** Refuses if the lock is not this run's any more. It writes nothing. */
  checkLock(): Promise<void>;
  /** Keeps files for the write that releases the lock. They are lost if the run is killed, or its lock cleared. */
  keep(files: Writes): void;
  /** Saves the noted events, and releases the lock if it is still this run's. */
  close(): Promise<void>;
}

const unlockEvents = (message: string): LogEvent[] => [
  { event: 'start', command: 'unlock' },
  { event: 'end', result: 'done', message },
];

export interface JournalOptions {
  /** Logged as refused when another run has the lock. */
  readonly attempt: Start;
  readonly hasEnded?: HasEnded;
  /** Gives up a write in hand, other than the one that unlocks. */
  readonly giveUp?: AbortSignal;
  readonly onWarnings: (warnings: readonly Diagnostic[]) => void;
}

/** A save that got no answer, and so may have arrived. */
interface Unanswered {
  readonly writes: Writes;
  /** How many of the noted events it held. */
  readonly noted: number;
  readonly endsRun: boolean;
}

function journalOf(
  store: Store,
  signature: Signature,
  target: string,
  lock: string,
  signal?: AbortSignal,
): Journal {
  const path = lockPath(target);
  let noted: readonly LogEvent[] = [];
  let kept: Writes = new Map();
  let unanswered: Unanswered | undefined;

  async function checkLock(view: View): Promise<void> {
    if ((await view.read(path)) !== lock)
      throw new RingfenceError(
        `this run's lock on "${target}" was cleared, so it has stopped. "ringfence log" shows who cleared it, and what was done. Plan again.`,
      );
  }

  /** What arrived is not logged twice, and a run that it ended is not then logged as failed. */
  async function unsaved(view: View): Promise<readonly LogEvent[]> {
    if (unanswered === undefined) return noted;
    const { writes } = unanswered;
    const head = await readHead({
      describe: view.describe,
      read: (file) => Promise.resolve(writes.get(file)),
    });
    if (head.entries === 0 || !(await hasEntry(view, head))) return noted;
    return unanswered.endsRun ? [] : noted.slice(unanswered.noted);
  }

  return {
    note: (events) => void (noted = noted.concat(events)),
    async save(reason, events, files = new Map()) {
      if (unanswered) [noted, unanswered] = [await unsaved(await store.view({ signal })), undefined];
      const edit = async (view: View): Promise<Writes> => {
        await checkLock(view);
        const writes = await appended(view, signature, target, noted.concat(events));
        unanswered = { writes, noted: noted.length, endsRun: events.some(({ event }) => event === 'end') };
        return new Map([...writes, ...files]);
      };
      await store.update(`${reason} in run ${signature.run}`, edit, { signal });
      [noted, unanswered] = [[], undefined];
    },
    checkLock: async () => checkLock(await store.view({ signal })),
    keep: (files) => void (kept = new Map([...kept, ...files])),
    close() {
      const edit = async (view: View): Promise<Writes> => {
        const writes = await appended(view, signature, target, await unsaved(view));
        return (await view.read(path)) === lock ? new Map([...writes, ...kept, [path, undefined]]) : writes;
      };
      return store.update(`Unlock ${target} after run ${signature.run}`, edit, { insist: true });
    },
  };
}

/** Locks a target. It refuses when another run has the lock, naming the holder, or when it could not log. */
export async function openJournal(
  store: Store,
  signature: Signature,
  target: string,
  { attempt, hasEnded, giveUp, onWarnings }: JournalOptions,
): Promise<Journal> {
  const lock = lockText({ ...signature, command: attempt.command });
  const journal = journalOf(store, signature, target, lock, giveUp);
  let refusal = undefined as RingfenceError | undefined;
  const edit = async (view: View): Promise<Writes> => {
    const held = await readLock(view, target);
    const ended = held && (await endedPart(store, held, hasEnded));
    refusal = held && !ended ? new LockedError(target, held) : undefined;
    if (refusal)
      return appended(view, signature, target, [
        { event: 'start', ...attempt },
        { event: 'end', result: 'refused', message: refusal.message },
      ]);
    const { warning } = await endOfLog(view);
    if (warning !== undefined) onWarnings([{ severity: 'warning', message: warning }]);
    const events = held
      ? unlockEvents(`Took over the lock held by ${holderOf(held)}, whose ${ended} has ended.`)
      : [];
    return new Map([...(await appended(view, signature, target, events)), [lockPath(target), lock]]);
  };
  try {
    await store.update(`Ask for the lock on ${target} in run ${signature.run}`, edit, { signal: giveUp });
  } catch (error) {
    // The push that was given up may have taken the lock.
    if (giveUp?.aborted) await journal.close();
    throw error;
  }
  if (refusal) throw refusal;
  return journal;
}

/**
 * Clears a target's lock, and logs that. Returns who held it; undefined when nobody did. With `hasEnded`,
 * it refuses a lock whose CI run may be alive.
 */
export async function clearLock(
  store: Store,
  signature: Signature,
  target: string,
  hasEnded?: HasEnded,
): Promise<string | undefined> {
  const path = lockPath(target);
  const view = await store.view();
  const textIn = (files: View): Promise<string | undefined> =>
    files.read(path).catch((error: unknown) => {
      if (error instanceof TooLarge) return error.message;
      throw error;
    });
  const seen = await textIn(view);
  if (seen === undefined) return undefined;
  const lock = await readLock(view, target).catch((error: unknown) => {
    if (error instanceof NewerFormat) throw error;
  });
  const holder = lock ? holderOf(lock) : 'an unknown run (the file was damaged)';
  if (hasEnded && lock?.ciRun && !(await endedPart(store, lock, hasEnded)))
    throw new RingfenceError(
      `the lock on "${target}" is held by ${holder}, and that CI run may still be going. Nothing was cleared. Wait for it, or cancel it.`,
    );
  const edit = async (current: View): Promise<Writes> => {
    if ((await textIn(current)) !== seen)
      throw new RingfenceError(
        `the lock on "${target}" changed just now, so an apply is at work. Nothing was cleared.`,
      );
    const log = await appended(
      current,
      signature,
      target,
      unlockEvents(`Cleared the lock held by ${holder}.`),
    );
    return new Map([...log, [path, undefined]]);
  };
  await store.update(`Clear the lock on ${target}`, edit, { insist: true });
  return holder;
}
