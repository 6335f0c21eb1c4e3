import { isAlias, isMap, isNode, isPair, isScalar, isSeq, parseDocument, type Document } from 'yaml';
import { lazy, remembered } from '../model/memo.js';
import { loose } from '../model/names.js';
import type { Locate, Path, Position } from '../model/problems.js';
import { readQuickly, wholeDocument } from './quick.js';
import type { Places } from './scanner.js';
import type { Raw } from './values.js';

export interface Locator {
  position(offset: number): Position;
  /** Finds paths in the document that spans `start` to `end`. */
  within(start: number, end: number): Locate;
}

/** A document, a key or a list item. */
interface Entry {
  readonly offset: number;
  /** The key, or the item if it is text. */
  readonly label?: string;
  readonly value: unknown;
}

/** A document, whichever reader read it. */
interface Outline {
  readonly root: Entry;
  entriesOf(value: unknown): readonly Entry[];
}

function quickOutline(text: string): Outline | undefined {
  const places: Places = new Map();
  const root = readQuickly(text, places);
  if (!root) return undefined;
  return {
    root: { offset: places.get(wholeDocument)?.[0]?.offset ?? 0, value: root },
    entriesOf: (holder) =>
      (places.get(holder as object) ?? []).map(({ offset, key }, index) => {
        const value = (holder as Record<string, Raw>)[key ?? index];
        return { offset, value, label: key ?? (typeof value === 'string' ? value : undefined) };
      }),
  };
}

function yamlOutline(text: string): Outline {
  const document: Document = parseDocument(text, {
    schema: 'failsafe',
    uniqueKeys: false,
    prettyErrors: false,
  });
  return {
    root: { offset: document.contents?.range?.[0] ?? 0, value: document.contents },
    entriesOf(holder) {
      const node = isAlias(holder) ? holder.resolve(document) : holder;
      return (isMap(node) || isSeq(node) ? node.items : []).map((item) => {
        const marker = isPair(item) ? item.key : item;
        return {
          offset: (isNode(marker) ? marker.range?.[0] : undefined) ?? -1,
          label: isScalar(marker) ? String(marker.value) : undefined,
          value: isPair(item) ? item.value : item,
        };
      });
    },
  };
}

/** Returns a function that gives the offset of a path, or of as much of it as there is. */
function finder(outline: Outline): (path: Path) => number {
  const indexOf = remembered((value: unknown) => {
    const entries = outline.entriesOf(value);
    const by = (spell: (label: string) => string): (() => Map<string | undefined, Entry>) =>
      lazy(() => new Map(entries.map((entry) => [entry.label && spell(entry.label), entry])));
    return { entries, exactly: by(String), loosely: by(loose) };
  });
  return (path) => {
    let entry = outline.root;
    for (const step of path) {
      const { entries, exactly, loosely } = indexOf(entry.value);
      // Names are respelled after reading, so the loose form finds them too.
      const inner =
        typeof step === 'number' ? entries[step] : (exactly().get(step) ?? loosely().get(loose(step)));
      if (inner === undefined || inner.offset === -1) break;
      entry = inner;
    }
    return entry.offset;
  };
}

/** Keeping every syntax tree would triple a large project's memory, so a document is parsed again on demand. */
export function locatorFor(file: string, text: string, quick: boolean): Locator {
  // Only as far as a position has been asked for.
  const lineStarts = [0];
  let parsed: { start: number; offsetOf: (path: Path) => number } | undefined;

  function position(offset: number): Position {
    for (let last = lineStarts.at(-1) ?? 0; last <= offset; lineStarts.push(last))
      last = text.indexOf('\n', last) + 1 || Infinity;
    let [low, high] = [0, lineStarts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((lineStarts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { file, line: low + 1, column: offset - (lineStarts[low] ?? 0) + 1 };
  }

  function find(start: number, end: number, path: Path): Position {
    if (parsed?.start !== start) {
      const document = text.slice(start, end);
      const outline = (quick ? quickOutline(document) : undefined) ?? yamlOutline(document);
      parsed = { start, offsetOf: finder(outline) };
    }
    return position(start + parsed.offsetOf(path));
  }

  return { position, within: (start, end) => (path) => find(start, end, path) };
}
