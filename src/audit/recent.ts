// Reading the log from its end, at a cost that does not grow with its length.
import { RingfenceError } from '../model/problems.js';
import type { View } from '../store/store.js';
import { openVersioned } from '../store/versioned.js';
import { endsAt, filePath, linesOf, mostMissingFiles, readHead, readLog, remedy, textOf } from './chain.js';
import type { Entry } from './entry.js';
import { runsOf, type Run } from './runs.js';

export interface Tail {
  /** Oldest first. They start somewhere before the first that was asked for. */
  readonly entries: readonly Entry[];
  /** Whether the chain holds from the first of them to the head. */
  readonly intact: boolean;
}

/** Leaves out what cannot be read, since the chain shows that. */
function entriesIn(lines: readonly string[]): Entry[] {
  return lines.flatMap((line) => {
    try {
      return [openVersioned<Entry>(line, '', { schema: 'log-entry.json', remedy })];
    } catch (error) {
      if (error instanceof RingfenceError) return [];
      throw error;
    }
  });
}

async function wholeLog(view: View): Promise<Tail> {
  const { entries, faults } = await readLog(view);
  return { entries, intact: faults.length === 0 };
}

/** Reads file after file from the last, until one has entries that show that nothing earlier is needed. */
async function readBack(
  view: View,
  isEnough: (entries: readonly Entry[], setBack: number) => boolean,
): Promise<Tail> {
  const head = await readHead(view).catch((error: unknown) => {
    if (!(error instanceof RingfenceError)) throw error;
  });
  // Without a head that can be believed, the end has to be looked for.
  if (!head || (await textOf(view, head.file + 1)) !== undefined) return wholeLog(view);
  const parts: Entry[][] = [];
  let link = head.hash;
  let intact = true;
  for (let file = head.file, loaded = file + 1, missing = 0; file > 0; file--) {
    if (file < loaded) {
      // Four times as many each time, so that the trips are few however far back it goes.
      const length = Math.min(file, 2 + 4 * parts.length);
      await view.preload?.(Array.from({ length }, (_, index) => filePath(file - index)));
      loaded = file + 1 - length;
    }
    const lines = linesOf((await textOf(view, file)) ?? '');
    if (lines.length === 0 && ++missing === mostMissingFiles) return wholeLog(view);
    const entries = entriesIn(lines);
    intact &&= entries.length === lines.length && endsAt(lines, link);
    link = entries[0]?.previous ?? '';
    parts.push(entries);
    if (entries.length > 0 && isEnough(entries, head.setBack ?? 0))
      return { entries: parts.reverse().flat(), intact };
  }
  return { entries: parts.reverse().flat(), intact: intact && link === '' };
}

/** At least the entries from the last one that passes `test`; all of them if none does. */
export const tailFrom = (view: View, test: (entry: Entry) => boolean): Promise<Tail> =>
  readBack(view, (entries) => entries.some(test));

/** At least the entries from a time on, given in milliseconds. */
export function tailSince(view: View, since: number): Promise<Tail> {
  // A whole file must be older, because not every writer keeps `setBack`.
  return readBack(view, (entries, setBack) =>
    entries.every(({ time }) => Date.parse(time) + setBack < since),
  );
}

/** The runs that started at or after a time, oldest first. */
export async function runsSince(view: View, since: number): Promise<Run[]> {
  return runsOf((await tailSince(view, since)).entries).filter(({ time }) => Date.parse(time) >= since);
}

/** Stands for the log's end as it is. */
export const logMark = async (view: View): Promise<string> => (await readHead(view)).hash;

/** The runs that started after a mark, oldest first. A mark that the log does not have gives them all. */
export async function runsAfter(view: View, mark: string | undefined): Promise<Run[]> {
  const isMarked = ({ hash }: Entry): boolean => hash === mark;
  const { entries } = await tailFrom(view, isMarked);
  return runsOf(entries.slice(entries.findIndex(isMarked) + 1));
}

/** Whether the log has the entry of this number with this hash. */
export async function hasEntry(
  view: View,
  { entries: number, hash }: { entries: number; hash: string },
): Promise<boolean> {
  const { entries } = await tailFrom(view, (entry) => entry.number <= number);
  return entries.some((entry) => entry.hash === hash);
}
