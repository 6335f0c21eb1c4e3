import { isAlias, isCollection, isMap, isScalar, isSeq, parseDocument, type ParsedNode } from 'yaml';
import { equal, isList, isObject, own, type Json } from '../../model/json.js';
import { caseless, listed } from '../../model/names.js';
import type { Path } from '../../model/problems.js';
import { labelOf } from '../convert.js';
import { parseDocuments } from '../parse.js';
import type { Raw } from '../values.js';
import { entriesOf, type Collection, type Entry } from './entries.js';
import { inline } from './render.js';
import { plainText, spliced, type Splice } from './source.js';
import { adding, addingField, quotesOf, removing, replacing } from './splices.js';

/** A change inside one document. Keys are as the file spells them. What is already so is left alone. */
export type ValueEdit = { readonly path: Path } & (
  | { readonly action: 'set'; readonly value: Json }
  | { readonly action: 'delete' }
  /** A sorted list stays sorted, and any other gets them at its end, unless `at` is their index. A missing list is made. */
  | { readonly action: 'add'; readonly items: readonly Json[]; readonly at?: number }
  /** Items come as typed: every scalar is text. */
  | { readonly action: 'remove'; readonly matches: (item: Raw) => boolean }
);

/** An edit that would change more than it should. */
export class UnsafeEdit extends Error {
  constructor(
    message: string,
    readonly path: Path,
  ) {
    super(message);
  }
}

/** Undefined when the text is faulty or holds no document. */
export function valueOf(saved: string): Raw | undefined {
  const [document, extra] = parseDocuments('', plainText(saved));
  return extra ? undefined : document?.value;
}

export function asTyped(value: Json): Raw {
  if (isList(value)) return value.map(asTyped);
  if (!isObject(value)) return value === null ? null : String(value);
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, inner]) => (inner === undefined ? [] : [[key, asTyped(inner)]])),
  );
}

const keyIn = (value: object, step: string | number): string =>
  Object.keys(value).find((key) => key.normalize() === String(step).normalize()) ?? String(step);

function valueIn(value: Raw | undefined, [step, ...rest]: Path): Raw | undefined {
  if (step === undefined) return value;
  if (Array.isArray(value)) return valueIn(value[Number(step)], rest);
  return isObject(value) ? valueIn(own(value, keyIn(value, step)), rest) : undefined;
}

function withValueIn(value: Raw | undefined, [step, ...rest]: Path, inner: Raw | undefined): Raw | undefined {
  if (step === undefined) return inner;
  const changed = withValueIn(valueIn(value, [step]), rest, inner);
  if (Array.isArray(value))
    return value.toSpliced(Number(step), 1, ...(changed === undefined ? [] : [changed]));
  const fields = isObject(value) ? value : {};
  return { ...fields, [keyIn(fields, step)]: changed } as Raw;
}

/** For each new item, the index of the item that it follows. */
function placesFor(items: readonly Json[], list: readonly Raw[]): Map<number, Json[]> {
  const keys = list.map((item) => (typeof item === 'string' ? caseless(item) : undefined));
  const isSorted = keys.every((key, at) => key !== undefined && (keys[at - 1] ?? '') <= key);
  if (list.length < 2 || !isSorted || !items.every((item) => typeof item === 'string'))
    return new Map([[list.length - 1, [...items]]]);
  const places = new Map<number, Json[]>();
  let index = -1;
  const keyed = items.map((item) => ({ item, key: caseless(item) }));
  for (const { item, key } of keyed.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))) {
    while (index + 1 < keys.length && (keys[index + 1] ?? '') <= key) index++;
    if (!places.get(index)?.push(item)) places.set(index, [item]);
  }
  return places;
}

/** As far along a path as the document's own text goes. */
interface Reached {
  readonly node: ParsedNode | null;
  /** The entries that lead to it, outermost first. */
  readonly trail: readonly { collection: Collection; entries: Entry[]; entry: Entry }[];
  readonly rest: Path;
}

function reach(text: string, path: Path): Reached {
  let node = parseDocument(text, { schema: 'failsafe', uniqueKeys: false, keepSourceTokens: true }).contents;
  const trail: Reached['trail'][number][] = [];
  for (const step of path) {
    if (!isCollection(node)) break;
    const entries = entriesOf(text, node);
    const entry = isSeq(node)
      ? entries[Number(step)]
      : entries.find(({ key }) => key === String(step).normalize());
    if (entry === undefined) break;
    trail.push({ collection: node, entries, entry });
    node = entry.value;
  }
  return { node, trail, rest: path.slice(trail.length) };
}

/** Where a path leads in a document's plain text, or the nearest place that exists. */
export function offsetOf(text: string, path: Path): number {
  const { node, trail } = reach(text, path);
  return trail.at(-1)?.entry.start ?? node?.range[0] ?? 0;
}

function setting(text: string, { node, trail, rest }: Reached, value: Json): Splice[] {
  const nested = (path: Path): Json => path.reduceRight<Json>((inner, key) => ({ [key]: inner }), value);
  const [key, entry] = [rest[0], trail.at(-1)?.entry];
  if (key !== undefined && isMap(node)) return addingField(text, node, String(key), nested(rest.slice(1)));
  return entry && (key === undefined || !isAlias(node)) ? replacing(text, entry, nested(rest)) : [];
}

/** What the value at the path should become, and the splices that should make it so. */
function attempt(
  text: string,
  edit: ValueEdit,
  old: Raw | undefined,
  reached: Reached,
): [Raw | undefined, Splice[]] {
  const { node, trail, rest } = reached;
  const last = trail.at(-1);
  if (edit.action === 'set') return [asTyped(edit.value), setting(text, reached, edit.value)];
  if (edit.action === 'delete') {
    if (last === undefined || rest.length > 0) return [undefined, []];
    return [
      undefined,
      removing(text, last.collection, last.entries, new Set([last.entry]), trail.at(-2)?.entry),
    ];
  }
  const list = Array.isArray(old) ? old : [];
  const written = rest.length === 0 && isSeq(node) ? node : undefined;
  const entries = written ? entriesOf(text, written) : [];
  if (edit.action === 'remove') {
    const gone = list.map((item) => edit.matches(item));
    if (!gone.includes(true)) return [old, []];
    const doomed = new Set(entries.filter((_, index) => gone[index]));
    return [
      list.filter((_, index) => !gone[index]),
      written ? removing(text, written, entries, doomed, last?.entry) : [],
    ];
  }
  if (edit.items.length === 0) return [old, []];
  const isBare = !written || !text.slice(written.range[0], written.range[1]).includes('\n');
  if (list.length === 0 && isBare)
    return [
      asTyped(edit.items),
      typeof old === 'string' || isObject(old) ? [] : setting(text, reached, edit.items),
    ];
  const places =
    edit.at === undefined ? placesFor(edit.items, list) : new Map([[edit.at - 1, [...edit.items]]]);
  const after = (index: number): Raw[] => places.get(index)?.map(asTyped) ?? [];
  const styles = new Set(entries.filter(({ value }) => isScalar(value)).map(quotesOf));
  const [quotes] = styles.size === 1 ? styles : [];
  return [
    [...after(-1), ...list.flatMap((item, index) => [item, ...after(index)])],
    [...places].flatMap(([index, items]) =>
      written
        ? adding(
            text,
            written,
            entries,
            index,
            items.map((item) => inline(item, quotes)),
          )
        : [],
    ),
  ];
}

function instruction(edit: ValueEdit, old: Raw | undefined): string {
  const label = labelOf(edit.path);
  const some = (items: readonly Json[]): string =>
    listed(
      items.map((item) => inline(item)),
      20,
    );
  if (edit.action === 'set') return `set ${label} to ${inline(edit.value)}`;
  if (edit.action === 'delete') return `delete ${label}`;
  if (edit.action === 'add') return `add ${some(edit.items)} to ${label}`;
  return `remove ${some(Array.isArray(old) ? old.filter(edit.matches) : [])} from ${label}`;
}

function obstacle(text: string, { node, rest }: Reached): string {
  if (isAlias(node)) return `it comes from the alias *${node.source}`;
  if (rest.length > 0 && isMap(node) && node.has('<<')) return 'it comes from a merge key';
  const anchors = [...text.matchAll(/&([^\s,[\]{}]+)/g)].filter(([, name]) => text.includes(`*${name}`));
  return anchors.length > 0
    ? `other values share it through an anchor (${listed(anchors.map(([anchor]) => anchor))})`
    : 'it is written in a form that cannot be edited safely';
}

/** The document's text after the edit. It is read back, and must differ in meaning by the edit alone. */
export function editDocument(
  saved: string,
  before: Raw,
  edit: ValueEdit,
  lineEnd: string,
): { saved: string; value: Raw } {
  const text = plainText(saved);
  const old = valueIn(before, edit.path);
  const reached = reach(text, edit.path);
  const [wanted, splices] = attempt(text, edit, old, reached);
  if (equal(old, wanted)) return { saved, value: before };
  const result = spliced(saved, splices, lineEnd);
  const value = valueOf(result);
  if (value !== undefined && equal(value, withValueIn(before, edit.path, wanted)))
    return { saved: result, value };
  throw new UnsafeEdit(
    `no file was changed, because ${labelOf(edit.path)} cannot be edited here: ${obstacle(text, reached)}. Change this line by hand: ${instruction(edit, old)}.`,
    edit.path,
  );
}
