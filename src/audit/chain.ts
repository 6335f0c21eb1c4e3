import { hash } from 'node:crypto';
import type { LogHead } from '../generated/log-head.js';
import { RingfenceError, type Diagnostic } from '../model/problems.js';
import { TooLarge } from '../store/limits.js';
import type { View, Writes } from '../store/store.js';
import { openVersioned } from '../store/versioned.js';
import type { Entry, LogEvent, Signature } from './entry.js';

const headPath = 'log/head.json';
export const filePath = (file: number): string => `log/${String(file).padStart(6, '0')}.jsonl`;

/** An append rewrites the last file only, and leaves one of this size alone. */
const fullFile = 128 * 1024;
/** One append goes on in another file at this size, so that the log's end stays small after a large run. */
const largestFile = 1024 * 1024;

export const remedy = 'Restore the log folder from a backup or from Git, or move it away to start a new log.';

/** Past this many, a damaged head is more likely than that they all existed. */
export const mostMissingFiles = 100;
const mostFiles = 999_999;

type Head = Pick<LogHead, 'file' | 'entries' | 'hash' | 'latest' | 'setBack'>;

export async function readHead(view: View): Promise<Head> {
  const text = await view.read(headPath);
  if (text === undefined) return { file: 0, entries: 0, hash: '' };
  return openVersioned<LogHead>(text, view.describe(headPath), { schema: 'log-head.json', remedy });
}

/** A file that is too large to be read counts as one line that is no entry. */
export function textOf(view: View, file: number): Promise<string | undefined> {
  return view.read(filePath(file)).catch((error: unknown) => {
    if (error instanceof TooLarge) return error.message;
    throw error;
  });
}

export function linesOf(text: string): string[] {
  const trimmed = text.trimEnd();
  return trimmed === '' ? [] : trimmed.split(/\r?\n/);
}

function matchesItsHash(line: string): boolean {
  const at = line.lastIndexOf(',"hash":"');
  return line.slice(at) === `,"hash":"${hash('sha256', line.slice(0, at))}"}`;
}

/** Whether each line is whole, and is the one that the next line, or else `last`, names by its hash. */
export function endsAt(lines: readonly string[], last: string): boolean {
  const links = [...lines.slice(1).map((line) => /"previous":"(\w*)","hash":"\w+"\}$/.exec(line)?.[1]), last];
  return links.every((link, index) => {
    const line = lines[index] ?? '';
    return line.startsWith('{"formatVersion":1,') && line.endsWith(`"${link}"}`) && matchesItsHash(line);
  });
}

/** Where the next entry goes: the file's number, and the lines that it already has. */
interface LogEnd extends Head {
  readonly lines: string[];
  /** Set when the last file is not as ringfence left it. That file is evidence, and is never written again. */
  readonly warning?: string;
}

/** Reads the head and the last file only, however long the log is. It refuses a head that it cannot use. */
export async function endOfLog(view: View): Promise<LogEnd> {
  const head = await readHead(view);
  const text = (await textOf(view, head.file)) ?? '';
  const isFull = text.length >= fullFile;
  const lines = isFull ? linesOf(text).slice(-1) : linesOf(text);
  const sound = endsAt(lines, head.hash);
  if (sound && !isFull) return { ...head, lines };
  if ((await textOf(view, head.file + 1)) !== undefined)
    throw new RingfenceError(
      `${view.describe(headPath)} is missing, or older than the rest of the audit log. ${remedy}`,
    );
  const warning = `${view.describe(filePath(head.file))} is damaged, or from a later release. It is left as it is, and the log goes on in a new file. See "ringfence log --verify".`;
  return { ...head, file: head.file + 1, lines: [], ...(!sound && head.file > 0 && { warning }) };
}

/** The writes that add events to the log. */
export async function appended(
  view: View,
  signature: Signature,
  target: string,
  events: readonly LogEvent[],
): Promise<Writes> {
  if (events.length === 0) return new Map();
  const end = await endOfLog(view);
  let { file, lines, entries, hash: previous } = end;
  const writes = new Map<string, string>();
  let size = 0;
  const now = Date.now();
  const latest = Math.max(now, Date.parse(end.latest ?? '') || 0);
  const { pullRequests, ciRun, ...repeated } = signature;
  const shared = JSON.stringify({ time: new Date(now).toISOString(), ...repeated, target }).slice(1, -1);
  for (const given of events) {
    if (size >= largestFile) {
      writes.set(filePath(file++), `${lines.join('\n')}\n`);
      [lines, size] = [[], 0];
    }
    const event = given.event === 'start' ? { ...given, pullRequests, ciRun } : given;
    const body = `{"formatVersion":1,"number":${++entries},${shared},${JSON.stringify(event).slice(1, -1)},"previous":"${previous}"`;
    previous = hash('sha256', body);
    size += body.length;
    lines.push(`${body},"hash":"${previous}"}`);
  }
  const head: LogHead = {
    formatVersion: 1,
    file,
    entries,
    hash: previous,
    latest: new Date(latest).toISOString(),
    setBack: Math.max(end.setBack ?? 0, latest - now),
  };
  return writes.set(filePath(file), `${lines.join('\n')}\n`).set(headPath, `${JSON.stringify(head)}\n`);
}

export interface Log {
  /** Every entry that can be read, sound or not. */
  readonly entries: readonly Entry[];
  /** Each place where the chain breaks. */
  readonly faults: readonly Diagnostic[];
}

export async function readLog(view: View): Promise<Log> {
  const entries: Entry[] = [];
  const faults: Diagnostic[] = [];
  const fault = (message: string): void => void faults.push({ severity: 'error', message });
  const orFault = (error: unknown): undefined => {
    if (!(error instanceof RingfenceError)) throw error;
    return void fault(error.message);
  };
  const head = await readHead(view).catch(orFault);

  await view.preload?.(
    Array.from({ length: Math.min(head?.file ?? 0, mostFiles) }, (_, index) => filePath(index + 1)),
  );

  // Undefined after a line that cannot be read, so that one fault is reported once.
  let last: Pick<Entry, 'number' | 'hash'> | undefined = { number: 0, hash: '' };
  for (let file = 1, missing = 0; missing < mostMissingFiles; file++) {
    const label = view.describe(filePath(file));
    const text = await view.read(filePath(file)).catch((error: unknown) => {
      if (!(error instanceof TooLarge)) throw error;
      last = orFault(error);
      return '';
    });
    if (text === undefined && file > (head?.file ?? 0)) break;
    if (text === undefined) {
      fault(`${label} is missing: its entries were removed.`);
      last = undefined;
      missing++;
    }
    for (const [index, line] of linesOf(text ?? '').entries()) {
      const place = `${label}:${index + 1}`;
      const before = last;
      try {
        const entry = openVersioned<Entry>(line, place, { schema: 'log-entry.json', remedy });
        entries.push((last = entry));
        if (!matchesItsHash(line))
          fault(`${place}: entry ${entry.number} was edited: it does not match its hash.`);
        else if (before && (entry.previous !== before.hash || entry.number !== before.number + 1))
          fault(
            `${place}: entry ${entry.number} does not follow from entry ${before.number}: entries were removed, reordered or replaced.`,
          );
      } catch (error) {
        last = orFault(error);
      }
    }
  }

  if (head && last) {
    // An apply may have added to a folder's log while it was being read.
    const limit = last.number > head.entries ? (await readHead(view)).entries : head.entries;
    const said = view.describe(headPath);
    if (last.number < head.entries)
      fault(`the log ends at entry ${last.number}, but ${said} counts ${head.entries}: its end was cut off.`);
    else if (last.number > limit)
      fault(`the log goes on to entry ${last.number}, but ${said} counts ${limit}: one of them was changed.`);
    else if (head.entries > 0 && !entries.some((entry) => entry.hash === head.hash))
      fault(`entry ${head.entries} does not have the hash that ${said} records: the log was rewritten.`);
  }
  return { entries, faults };
}
