// LDIF (RFC 2849), with what ldapsearch and ldifde add to it.
import { entryOf } from '../model/memo.js';
import { RingfenceError } from '../model/problems.js';
import { dnKey } from './dn.js';
import { rangeOf, type Entry } from './entry.js';

interface Line {
  text: string;
  readonly number: number;
}

interface Draft extends Entry {
  readonly attributes: Map<string, string[]>;
  /** Where each range of members starts, and where the next must. */
  readonly ranges: Map<number, number>;
  readonly line: number;
}

/** A line that starts with a space goes on from the one above, which may be a comment. */
function* unfolded(text: string): Generator<Line> {
  let open: Line | undefined;
  for (const [index, line] of text.split('\n').entries()) {
    if (open?.text && line.startsWith(' ')) open.text += line.slice(1);
    else {
      if (open) yield open;
      open = { text: line.trim() === '' ? '' : line, number: index + 1 };
    }
  }
  if (open) yield open;
}

function hasAllRanges({ ranges }: Draft): boolean {
  let next: number | undefined = 0;
  for (let left = ranges.size; left > 0 && next !== undefined && next !== Infinity; left--)
    next = ranges.get(next);
  return ranges.size === 0 || next === Infinity;
}

/** The entries, with only the `wanted` attributes. Records of one DN are joined, as ldifde splits large groups. */
export function parseLdif(text: string, file: string, wanted: readonly string[]): Entry[] {
  const kept = new Set(wanted.map((name) => name.toLowerCase()));
  const entries = new Map<string, Draft>();
  const fault = (line: number, message: string): RingfenceError =>
    new RingfenceError(message, { file, line, column: 1 });
  let entry: Draft | undefined;
  let awaitsResult: number | undefined;
  for (const { text: line, number } of unfolded(text)) {
    if (line === '') entry = undefined;
    // Without -L, ldapsearch starts so, and ends with the result of the search.
    if (line.trimEnd() === '# extended LDIF') awaitsResult = number;
    if (line.startsWith('#') || /^-?\s*$/.test(line)) continue;
    const limit = /^((Size|Time|Administrative) limit exceeded) \(\d+\)/.exec(line)?.[1];
    if (limit) throw fault(number, `the export was cut off: "${limit}". Raise the limit, and export again.`);
    const [head, typed = '', mark] = /^([A-Za-z\d][\w.;=*-]*):([:<]?) */.exec(line) ?? [];
    if (head === undefined)
      throw fault(
        number,
        'this line is not LDIF, which has "name: value". Export again, with nothing else in the file.',
      );
    const range = rangeOf(typed);
    const name = range ? 'member' : typed.toLowerCase();
    const written = line.slice(head.length);
    const bytes = (): Buffer => {
      if (mark === '<')
        throw fault(number, `${typed} is in another file. Export again, with the values in this one.`);
      if (mark === '') return Buffer.from(written);
      const code = written.replace(/\s/g, '');
      if (code.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(code)) return Buffer.from(code, 'base64');
      throw fault(number, `the value of ${typed} is damaged or cut off. Export again.`);
    };
    const value = (): string =>
      name === 'objectsid' ? bytes().toString('hex') : mark === '' ? written.trim() : bytes().toString();

    if (name === 'dn') {
      const dn = value();
      entry = entryOf(entries, dnKey(dn), () => ({
        dn,
        attributes: new Map(),
        ranges: new Map(),
        line: number,
      }));
    } else if (entry === undefined) {
      if (name === 'result' && !/^0\b/.test(written))
        throw fault(
          number,
          `the search behind this export failed, or was cut off: "${written.slice(0, 100)}". Mend that, and export again.`,
        );
      if (name === 'result') awaitsResult = undefined;
      else if (kept.has(name))
        throw fault(number, `${typed} belongs to no entry. Remove the empty line above it, or export again.`);
    } else if (
      name === 'delete' ||
      (name === 'changetype' && !/^(ntdsSchema)?(add|modify)$/i.test(value()))
    ) {
      throw fault(number, 'this file changes a directory, and is no export of one. Name an export.');
    } else if (kept.has(name)) {
      entryOf(entry.attributes, name, () => []).push(value());
      if (range) entry.ranges.set(range.first, range.next);
    }
  }
  if (awaitsResult !== undefined)
    throw fault(
      awaitsResult,
      'the export is cut off: ldapsearch ends with a "result:" line, and there is none. Export again.',
    );
  if (entries.size === 0)
    throw fault(1, 'the export is empty. Export again, and check that the command succeeds.');
  const partial = [...entries.values()].find((one) => !hasAllRanges(one));
  if (partial)
    throw fault(
      partial.line,
      `the members of "${partial.dn}" are cut off: not every range of them is here. Export with ldifde, or read the directory itself.`,
    );
  return [...entries.values()];
}
