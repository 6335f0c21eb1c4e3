import { Document, isScalar, visit } from 'yaml';
import { isObject, type Json } from '../model/json.js';
import type { Kind } from '../model/kind.js';
import { caseless } from '../model/names.js';
import { fieldSchema, type Schema } from '../model/schema.js';
import type { Resource } from '../model/state.js';

/** Fields in the schema's order, which is the order that people know them in. */
function inSchemaOrder(value: Json | undefined, schema: Schema): Json | undefined {
  if (Array.isArray(value)) return value.map((item: Json) => inSchemaOrder(item, schema.items ?? {}) as Json);
  if (!isObject(value)) return value;
  const keys = new Set([...Object.keys(schema.properties ?? {}), ...Object.keys(value).sort()]);
  const present = [...keys].filter((key) => Object.hasOwn(value, key));
  return Object.fromEntries(
    present.map((key) => [key, inSchemaOrder(value[key], fieldSchema(schema, key) ?? {})]),
  );
}

/** Text that is plain YAML, but that ringfence's reader would trim or query as a likely slip. */
const needsQuotes = /^[\s“”„‘’‚]|\s$|[#\n\r\u00a0\u3000\u2028\u2029\ufeff]|^<<$/;

/** `compact` gives each short mapping in a list one line, for a manifest that is printed among other text. */
export function manifestText(system: string, kind: Kind, { name, spec }: Resource, compact = false): string {
  const manifest = {
    apiVersion: `${system}/v1`,
    kind: kind.name,
    metadata: { name },
    spec: inSchemaOrder(spec, kind.schema),
  };
  // YAML 1.1's rules quote `no` and `0123` too, so that other tools read the same text.
  const document = new Document(manifest, { compat: 'yaml-1.1', aliasDuplicateObjects: false });
  visit(document, {
    Map(key, node) {
      if (compact && typeof key === 'number' && node.items.every(({ value }) => isScalar(value)))
        node.flow = true;
    },
    Scalar(_, node) {
      if (typeof node.value === 'string' && needsQuotes.test(node.value)) node.type = 'QUOTE_DOUBLE';
    },
  });
  // The library leaves these unescaped, and they would not survive an editor.
  return document
    .toString({ lineWidth: 0, doubleQuotedAsJSON: true })
    .replace(/[\u2028\u2029\ufeff]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`);
}

/** Returns a function that gives each name a file stem that is safe, and distinct, on Windows and macOS too. */
export function fileStems(): (name: string) => string {
  const counts = new Map<string, number>();
  return (name) => {
    const words = [...caseless(name).replace(/[^\p{L}\p{M}\p{N}]+/gu, '-')]
      .slice(0, 50)
      .join('')
      .replace(/^-|-$/g, '');
    const stem = /^(|con|prn|aux|nul|(com|lpt)[\d¹²³])$/.test(words) ? `${words}_` : words;
    // File systems also fold ß into ss, and ﬁ into fi. A stem has no dot, so a numbered one is new.
    const folded = stem.normalize('NFKD').toUpperCase();
    const count = (counts.get(folded) ?? 0) + 1;
    counts.set(folded, count);
    return count === 1 ? stem : `${stem}.${count}`;
  };
}
