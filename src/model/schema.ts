import memberFile from '../../schemas/member.json' with { type: 'json' };
import { isList, isObject, own, type Json, type JsonObject } from './json.js';

/** The part of JSON Schema (draft-07) that ringfence reads for itself. Ajv enforces all of it. */
export interface Schema {
  readonly $id?: string;
  readonly title?: string;
  readonly description?: string;
  readonly type?: 'object' | 'array' | 'string' | 'integer' | 'boolean';
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema | false;
  readonly required?: readonly string[];
  readonly items?: Schema;
  /** Alternatives differ in type or are fixed words, so that the text alone picks one. */
  readonly anyOf?: readonly Schema[];
  readonly enum?: readonly Json[];
  readonly default?: Json;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly maxLength?: number;
  /** A day, written year-month-day. */
  readonly format?: 'date';
  /** Completes "must be ..." when `pattern` or `oneOf` fails. */
  readonly patternHint?: string;
  /** Fields that people try here, each with the message that refuses it. */
  readonly refused?: Readonly<Record<string, string>>;
  /** In ringfence.yaml: the one system that this setting applies to. */
  readonly onlyFor?: string;
  /**
   * What a kind's field has to do with access. It `gives` when the system's evaluator reads it, so that a change
   * shows as gains and losses. It `protects` when a change one way weakens something. It is stated on each
   * field that has no `properties` of its own; a list or a map may be classed as a whole.
   */
  readonly class?: 'gives' | 'protects' | 'neither';
  /**
   * Of a protection: the stronger direction, the stronger value, or the words from weakest to strongest, above
   * which come the rest of its `enum`. `fewer` is for a list, and `unordered` takes any change for a weakening.
   * `referenced` compares the protections of the objects that the field names, also on a field that gives.
   * A field that `switches` others on is unordered while one of those is not at its strongest.
   */
  readonly stronger?:
    | 'higher'
    | 'lower'
    | 'fewer'
    | 'referenced'
    | 'unordered'
    | boolean
    | readonly string[]
    | { readonly switches: readonly string[] };
  /** Values outside that order, such as a 0 that means "never" or "for ever". */
  readonly weakest?: Json;
  readonly strongest?: Json;
  /** How a live backend spells this field; its shape is that system's own. */
  readonly wire?: Json;
}

/** Takes an imported schema file and replaces each reference, to `#/definitions/...` or to `member.json`, with its target. */
export function loadSchema(file: object): Schema {
  const { definitions = {}, ...root } = file as { readonly definitions?: JsonObject };
  const targets: Record<string, JsonObject> = { '../member.json': { anyOf: memberFile.anyOf } };
  const inline = (node: Json | undefined): Json | undefined => {
    if (isList(node)) return node.map(inline) as Json[];
    if (!isObject(node)) return node;
    const result: Record<string, Json | undefined> = {};
    for (const key in node) if (key !== '$ref') result[key] = inline(node[key]);
    if (typeof node.$ref !== 'string') return result;
    const name = node.$ref.replace('#/definitions/', '');
    return { ...(targets[name] ??= inline(definitions[name]) as JsonObject), ...result };
  };
  return inline(root) as Schema;
}

export function fieldSchema(schema: Schema, key: string): Schema | undefined {
  return own(schema.properties, key) ?? (schema.additionalProperties || undefined);
}

/** The vendor's defaults for a new object: every `default` in the schema's nested properties. */
export function defaultsOf(schema: Schema): JsonObject {
  const defaults: Record<string, Json> = {};
  for (const [key, field] of Object.entries(schema.properties ?? {})) {
    const inner = defaultsOf(field);
    if (field.default !== undefined) defaults[key] = field.default;
    else if (Object.keys(inner).length > 0) defaults[key] = inner;
  }
  return defaults;
}
