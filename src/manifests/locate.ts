import { isAlias, isMap, isNode, isPair, isScalar, isSeq, parseDocument, type Document } from 'yaml';
import { loose } from '../model/names.js';
import type { Locate, Path, Position } from '../model/problems.js';

export interface Locator {
  position(offset: number): Position;
  /** Finds paths in the document that spans `start` to `end`. */
  within(start: number, end: number): Locate;
}

/** Keeping every syntax tree would triple a large project's memory, so a document is parsed again on demand. */
export function locatorFor(file: string, text: string): Locator {
  // Only as far as a position has been asked for.
  const lineStarts = [0];
  let parsed: { start: number; document: Document; indexes: Map<unknown, Map<string, unknown>> } | undefined;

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
      const document = parseDocument(text.slice(start, end), {
        schema: 'failsafe',
        uniqueKeys: false,
        prettyErrors: false,
      });
      parsed = { start, document, indexes: new Map() };
    }
    const { document, indexes } = parsed;
    let node: unknown = document.contents;
    let offset = document.contents?.range?.[0] ?? 0;
    for (const step of path) {
      if (isAlias(node)) node = node.resolve(document);
      if (!isMap(node) && !isSeq(node)) break;
      const index = indexes.get(node) ?? indexByText(node.items);
      indexes.set(node, index);
      const child = typeof step === 'number' ? node.items[step] : (index.get(step) ?? index.get(loose(step)));
      const marker = isPair(child) ? child.key : child;
      if (!isNode(marker)) break;
      offset = marker.range?.[0] ?? offset;
      node = isPair(child) ? child.value : child;
    }
    return position(start + offset);
  }

  return { position, within: (start, end) => (path) => find(start, end, path) };
}

/** Names are respelled after reading, so the loose form finds them too. */
function indexByText(items: readonly unknown[]): Map<string, unknown> {
  const entries = items.flatMap((item): [string, unknown][] => {
    const label = isPair(item) ? item.key : item;
    return isScalar(label) ? [[String(label.value), item]] : [];
  });
  return new Map([...entries.map(([text, item]) => [loose(text), item] as const), ...entries]);
}
