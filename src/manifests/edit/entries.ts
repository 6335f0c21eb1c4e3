// Where the items of a list and the fields of a mapping lie in the text, read from the concrete syntax tree.
import { isCollection, isPair, isScalar, type CST, type ParsedNode, type YAMLMap, type YAMLSeq } from 'yaml';

export type Collection = YAMLMap.Parsed | YAMLSeq.Parsed;

export interface Entry {
  /** Of a mapping's field. */
  readonly key?: string;
  readonly value: ParsedNode | null;
  /** At the dash, the anchor or the key. */
  readonly start: number;
  /** Just after the colon or dash, and the value's anchor and tag. */
  readonly opened: number;
  /** Before any comment or comma. */
  readonly end: number;
  /** The comma that follows, between brackets. */
  readonly comma?: number;
  readonly inFlow: boolean;
}

const marks = new Set(['seq-item-ind', 'explicit-key-ind', 'map-value-ind', 'anchor', 'tag']);
const isMark = ({ type }: CST.SourceToken): boolean => marks.has(type);

export const isBlock = (node: ParsedNode | null): node is Collection => isCollection(node) && !node.flow;

export const isEmpty = (node: ParsedNode | null): boolean => node === null || node.range[0] === node.range[1];

export function entriesOf(text: string, collection: Collection): Entry[] {
  const token = collection.srcToken;
  const written: readonly CST.CollectionItem[] = token && 'items' in token ? token.items : [];
  // The tree also has items for comments, and for a last comma.
  const real = [...written.entries()].filter(
    ([, { start, key, sep, value }]) => key ?? value ?? [...start, ...(sep ?? [])].some(isMark),
  );
  return real.flatMap(([place, { start, key: keyToken, sep = [], value: valueToken }], index) => {
    const item = collection.items[index];
    if (item === undefined) return [];
    const value = isPair(item) ? item.value : item;
    const first = (start.find(isMark) ?? keyToken ?? valueToken ?? sep[0])?.offset ?? 0;
    const last = (isPair(item) ? sep : start).findLast(isMark);
    const opened = last ? last.offset + last.source.length : isPair(item) ? item.key.range[1] : first;
    return {
      key: isPair(item) && isScalar(item.key) ? item.key.source.normalize() : undefined,
      value,
      start: first,
      opened,
      end: value === null || isEmpty(value) ? opened : endOf(text, value),
      comma: written[place + 1]?.start.find(({ type }) => type === 'comma')?.offset,
      inFlow: collection.flow === true,
    };
  });
}

/** The library's range of a block takes in the comments and blank lines that follow it. */
export function endOf(text: string, node: ParsedNode): number {
  if (isBlock(node)) return entriesOf(text, node).at(-1)?.end ?? node.range[1];
  let end = node.range[1];
  while (/\s/.test(text.charAt(end - 1)) && end > node.range[0]) end--;
  return end;
}
