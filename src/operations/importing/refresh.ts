// `import --force` over a document that someone may have edited: it keeps what is still true, and names the rest.
import { isMap, isNode, isScalar, isSeq, parseAllDocuments, visit, type Document } from 'yaml';
import { equal, type Json } from '../../model/json.js';
import type { Kind } from '../../model/kind.js';

/** Every value stays text, so that `0123` is written back as it was. Undefined when the text is no sound YAML. */
export function documentsIn(text: string): Document[] | undefined {
  const documents = [...parseAllDocuments(text, { schema: 'failsafe', uniqueKeys: false })];
  return documents.some(({ errors }) => errors.length > 0) ? undefined : documents;
}

export function textOf(documents: readonly Document[]): string {
  const texts = documents.map((document) => document.toString({ lineWidth: 0, doubleQuotedAsJSON: true }));
  return texts.map((text, index) => (index === 0 || /^---/m.test(text) ? text : `---\n${text}`)).join('');
}

/** What a person wrote in a value that no server holds. */
function handwritingIn(node: unknown): string[] {
  const found = new Set<string>();
  if (!isNode(node)) return [];
  visit(node, {
    Node: (_, { comment, commentBefore }) => void ((comment ?? commentBefore) && found.add('comments')),
    Pair(_, { key, value }, path) {
      if (!isScalar(key) || !isSeq(path.at(-2))) return;
      if (key.value === 'team') found.add(`the team ${String(value)}`);
      if (key.value === 'until') found.add('end dates');
    },
  });
  return [...found];
}

const plain = (node: unknown): Json | undefined => (isNode(node) ? (node.toJSON() as Json) : undefined);

export interface Refreshed {
  readonly isChanged: boolean;
  /** What could not be kept, in words. */
  readonly lost: readonly string[];
}

/**
 * Brings a document's spec in line with `fresh`, in place. `differing` are the top-level fields that a plan of the
 * document would change; undefined when that is not known.
 */
export function refresh(
  kind: Kind,
  document: Document,
  fresh: Document,
  differing: ReadonlySet<string> | undefined,
): Refreshed {
  const [spec, wanted] = [document.get('spec'), fresh.get('spec')];
  if (!isMap(spec) || !isMap(wanted)) {
    document.set('spec', wanted);
    return { isChanged: true, lost: handwritingIn(spec) };
  }
  const additive = [plain(document.getIn(['metadata', 'additive'], true))].flat();
  const isSound = differing?.size === 0;
  const lost: string[] = [];
  let isChanged = false;
  const fields = new Set([...spec.items, ...wanted.items].map(({ key }) => String(key)));
  for (const field of fields) {
    const [old, now] = [spec.get(field, true), wanted.get(field, true)];
    // Writing out an additive list would make Git the owner of whatever else fills it.
    if (additive.includes(field) || equal(plain(old), plain(now))) continue;
    const isInput = kind.inputs?.includes(field) === true;
    // Once the vendor has copied an input, at creation, it decides nothing.
    const isIdle = kind.secrets?.includes(field) === true || (isInput && kind.people === true);
    const isDerived = kind.source !== undefined && spec.has(kind.source) && !isSound;
    const isTrue =
      field in (kind.lists ?? {})
        ? differing?.has(field) === false && !isDerived
        : now === undefined && isSound;
    if (isIdle || isTrue) continue;

    const secrets = (kind.secrets ?? []).map((path) => path.split('.')).filter((path) => path[0] === field);
    const kept = secrets.map((path) => [path, spec.getIn(path, true)] as const);
    if (now === undefined) spec.delete(field);
    else spec.set(field, now);
    for (const [path, node] of kept) if (node !== undefined) spec.setIn(path, node);
    if (equal(plain(old), plain(spec.get(field, true)))) spec.set(field, old);
    else if (now === undefined) lost.push(field);
    else if (isScalar(old) && isScalar(now)) now.comment = old.comment;
    else lost.push(...handwritingIn(old).map((what) => `${what} in ${field}`));
    isChanged = true;
  }
  return { isChanged, lost };
}
