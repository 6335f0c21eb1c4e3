// The least change of text that adds, removes or replaces entries, in the style that they are written in.
import { isCollection, isMap, isScalar } from 'yaml';
import type { Json } from '../../model/json.js';
import { entriesOf, isBlock, isEmpty, type Collection, type Entry } from './entries.js';
import { below, fieldLines, inline, lineWidth, type Quotes } from './render.js';
import { indentAt, insertion, lineStart, linesBelow, startsLine, wholeLines, type Splice } from './source.js';

export function quotesOf({ value }: Entry): Quotes {
  return isScalar(value) && (value.type === 'QUOTE_DOUBLE' || value.type === 'QUOTE_SINGLE')
    ? value.type
    : undefined;
}

function matchesAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0];
}

/** Between brackets: whether it has its lines to itself, with its comma. */
function standsAlone(text: string, { start, end, comma }: Entry): boolean {
  const rest = comma === undefined ? / *(#.*)?\n/y : / *, *(#.*)?\n/y;
  return startsLine(text, start) && matchesAt(rest, text, end) !== undefined;
}

/** Gives an entry another value. */
export function replacing(text: string, entry: Entry, value: Json): Splice[] {
  const { key, value: old, start, opened, end, inFlow } = entry;
  const oneLine = inline(value, quotesOf(entry));
  const staysFlow = isCollection(old) && old.flow && oneLine.length <= lineWidth;
  const first = isBlock(old) ? entriesOf(text, old)[0] : undefined;
  const indent = `${indentAt(text, start)}  `;
  const lines = inFlow || key === undefined || staysFlow ? undefined : below(value, indent);
  if (first && startsLine(text, first.start)) {
    const removal = wholeLines(text, first.start, end);
    return [removal, lines ? linesBelow(text, opened, lines) : insertion(opened, ` ${oneLine}`)];
  }
  if (lines) return [{ start: opened, end }, linesBelow(text, end, lines)];
  if (old === null || isEmpty(old)) return [insertion(opened, ` ${oneLine}`)];
  return [{ start: first?.start ?? old.range[0], end, text: oneLine }];
}

/** Adds items, already written out, after the entry at `index`. -1 puts them first. */
export function adding(
  text: string,
  collection: Collection,
  entries: readonly Entry[],
  index: number,
  items: readonly string[],
): Splice[] {
  const entry = entries[Math.max(index, 0)];
  if (entry === undefined) {
    const pad = isMap(collection) && text[collection.range[0] + 1] === '}' ? ' ' : '';
    return [insertion(collection.range[0] + 1, pad + items.join(', ') + pad)];
  }
  const { start, end, comma } = entry;
  if (!collection.flow || standsAlone(text, entry)) {
    const indent = indentAt(text, start);
    const isOpenEnd = collection.flow && index >= 0 && comma === undefined;
    const lines = items.map((item, at) =>
      collection.flow
        ? `${indent}${item}${isOpenEnd && at === items.length - 1 ? '' : ','}`
        : `${indent}- ${item}`,
    );
    if (index >= 0) return [...(isOpenEnd ? [insertion(end, ',')] : []), linesBelow(text, end, lines)];
    if (startsLine(text, start)) return [insertion(lineStart(text, start), `${lines.join('\n')}\n`)];
    return [insertion(start, `${lines.join('\n').trimStart()}\n${indent}`)];
  }
  const isLong = items.length > 1 && items.join(', ').length > lineWidth;
  const gap = isLong ? `,\n${indentAt(text, collection.range[0])} ` : ', ';
  return [index >= 0 ? insertion(end, gap + items.join(gap)) : insertion(start, items.join(gap) + gap)];
}

export function addingField(text: string, map: Collection, key: string, value: Json): Splice[] {
  const entries = entriesOf(text, map);
  const last = entries.at(-1);
  if (last && !map.flow)
    return [linesBelow(text, last.end, fieldLines(key, value, indentAt(text, last.start)))];
  return adding(text, map, entries, entries.length - 1, [`${inline(key)}: ${inline(value)}`]);
}

function removingFromFlow(text: string, entries: readonly Entry[], doomed: ReadonlySet<Entry>): Splice[] {
  const commaAt = (comma: number): Splice => ({
    start: comma,
    // A comment needs the space before it.
    end: comma + (matchesAt(/, *(?![ #])/y, text, comma)?.length ?? 1),
  });
  const splices = [...doomed].flatMap((entry): Splice[] => {
    const { start, end, comma } = entry;
    if (standsAlone(text, entry)) return [wholeLines(text, start, end)];
    return [{ start, end }, ...(comma === undefined ? [] : [commaAt(comma)])];
  });
  const [last, kept] = [entries.at(-1), entries.findLast((entry) => !doomed.has(entry))];
  const leavesComma = last && doomed.has(last) && last.comma === undefined && kept?.comma !== undefined;
  return leavesComma && !text.slice(kept.comma, last.start).includes('\n')
    ? [...splices, commaAt(kept.comma)]
    : splices;
}

/** Removes entries. A comment on a line that goes, goes with it. `holder` is the entry whose value they make up. */
export function removing(
  text: string,
  collection: Collection,
  entries: readonly Entry[],
  doomed: ReadonlySet<Entry>,
  holder: Entry | undefined,
): Splice[] {
  if (collection.flow) return removingFromFlow(text, entries, doomed);
  const kept = entries.find((entry) => !doomed.has(entry));
  const nothing = isMap(collection) ? '{}' : '[]';
  const splices = [...doomed].map(({ start, end }): Splice => {
    if (startsLine(text, start)) return wholeLines(text, start, end);
    // It shares its line with the dash of an outer list.
    return { start, end };
  });
  return kept || !holder ? splices : [...splices, insertion(holder.opened, ` ${nothing}`)];
}
