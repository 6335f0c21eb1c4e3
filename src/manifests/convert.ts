import { isDay, whyNoDay } from '../model/days.js';
import { own, type Json } from '../model/json.js';
import { didYouMean, listed, loose } from '../model/names.js';
import type { Path } from '../model/problems.js';
import { fieldSchema, type Schema } from '../model/schema.js';
import type { Raw } from './values.js';

export type Report = (path: Path, message: string) => void;

const booleans = new Map(
  Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }),
);

export function labelOf(path: Path): string {
  const last = path.at(-1);
  if (last === undefined) return 'the document';
  return typeof last === 'number' ? `an item of ${labelOf(path.slice(0, -1))}` : last;
}

function describe(schema: Schema): string {
  if (schema.anyOf) return schema.anyOf.map(describe).join(', or ');
  if (schema.enum) return `one of: ${listed(schema.enum.map(String), 12)}`;
  const words = {
    object: 'a mapping of fields',
    array: 'a list',
    string: 'text',
    integer: 'a whole number',
    boolean: 'true or false',
  };
  return words[schema.type ?? 'string'];
}

/** The value that `text` means under `schema`, if any. */
function scalar(text: string, schema: Schema): Json | undefined {
  if (schema.type === 'boolean') return booleans.get(text.toLowerCase());
  if (schema.type === 'integer') {
    if (!/^[+-]?\d{1,15}$/.test(text)) return undefined;
    const number = Number(text);
    return schema.enum === undefined || schema.enum.includes(number) ? number || 0 : undefined;
  }
  if (schema.type === 'array' || schema.type === 'object') return undefined;
  if (schema.enum === undefined) return text;
  return (
    schema.enum[schema.enum.indexOf(text)] ??
    schema.enum.find((word) => typeof word === 'string' && loose(word) === loose(text))
  );
}

function fits(raw: Raw, schema: Schema): boolean {
  if (raw === null) return false;
  if (typeof raw === 'string') return scalar(raw, schema) !== undefined;
  return schema.type === (Array.isArray(raw) ? 'array' : 'object');
}

function mismatch(raw: Raw, schema: Schema, path: Path): string {
  const label = labelOf(path);
  if (raw === null) {
    if (typeof path.at(-1) === 'number') return `${label} is empty. Give it a value, or remove the dash.`;
    const fix = { array: 'Write [] for an empty list', object: 'Write {} for no entries' }[
      schema.type as string
    ];
    return `${label} has nothing after it. ${fix ?? 'Give it a value'}, or remove the line.`;
  }
  const wanted = `${label} must be ${describe(schema)}`;
  if (typeof raw === 'string') {
    if (schema.type === 'array')
      return `${wanted}, but this is one piece of text. Write it in brackets: [${raw.slice(0, 200)}]`;
    const words = (schema.anyOf ?? [schema]).flatMap((branch) => branch.enum ?? []).map(String);
    return `${wanted}, not "${raw.slice(0, 200)}". ${didYouMean(raw, words)}`.trim();
  }
  const [pair, ...others] = Array.isArray(raw) ? [] : Object.entries(raw);
  if (schema.type === 'string' && pair && others.length === 0 && typeof pair[1] === 'string') {
    return `${wanted}, but YAML reads its colon as "key: value". Quote it: "${pair[0]}: ${pair[1]}"`;
  }
  return `${wanted}, not ${Array.isArray(raw) ? 'a list' : 'a mapping'}.`;
}

function unknownField(key: string, schema: Schema): string {
  const refusal = own(schema.refused, key);
  if (refusal !== undefined) return refusal;
  const fields = Object.keys(schema.properties ?? {});
  const [before = ''] = key.split(':');
  if (fields.includes(before) && key.length > before.length + 1)
    return `"${key}" needs a space after its colon. Write "${before}: ${key.slice(before.length + 1)}".`;
  const inner = fields.find((field) => own(schema.properties?.[field]?.properties, key));
  const indent = fields.includes('spec') ? " The object's own fields are indented under spec." : '';
  const comma = key.includes(' ')
    ? ' If this is the rest of a value that has a comma, quote that value.'
    : '';
  const otherwise = inner
    ? `It belongs under ${inner}.`
    : `The fields here are: ${listed(fields, 25)}.${indent}${comma}`;
  return `unknown field "${key}". ${didYouMean(key, fields, otherwise)}`;
}

const unusual = /[^ -~]/;
const composed = (text: string): string => (unusual.test(text) ? text.normalize('NFC') : text);

type Steps = (string | number)[];

const refuse = (report: Report, path: Steps, message: string): undefined => void report([...path], message);

function convertText(
  raw: string,
  chosen: Schema,
  schema: Schema,
  report: Report,
  path: Steps,
): Json | undefined {
  let text = raw;
  if (unusual.test(raw)) {
    text = raw.normalize('NFC');
    if (/[^\P{Cc}\t\n\r]|\p{Cs}|[\ufffe\uffff]/u.test(text))
      return refuse(report, path, `${labelOf(path)} contains a control character. Type the value again.`);
  }
  if (chosen.format === 'date' && !isDay(text))
    return refuse(report, path, `${labelOf(path)}: ${whyNoDay(text)}`);
  return scalar(text, chosen) ?? refuse(report, path, mismatch(raw, schema, path));
}

function convertList(raw: Raw[], schema: Schema, report: Report, path: Steps): Json {
  const items = raw.map((item, index) => {
    path.push(index);
    const converted = convert(item, schema, report, path);
    path.pop();
    return converted;
  });
  return items.includes(undefined) ? items.filter((item) => item !== undefined) : (items as Json[]);
}

function convertMapping(raw: Record<string, Raw>, schema: Schema, report: Report, path: Steps): Json {
  const result: Record<string, Json> = {};
  for (const typed in raw) {
    const key = composed(typed);
    const field = own(schema.refused, key) === undefined ? fieldSchema(schema, key) : undefined;
    if (field === undefined) report([...path, key], unknownField(key, schema));
    else if (Object.hasOwn(result, key))
      report([...path, typed], `duplicate key "${key}", with its accents typed another way. Keep one.`);
    else {
      path.push(key);
      const converted = convert(raw[typed] ?? null, field, report, path);
      path.pop();
      if (converted !== undefined) result[key] = converted;
    }
  }
  return result;
}

function branchFor(raw: Raw, branches: readonly Schema[]): Schema | undefined {
  return branches.find((branch) => fits(raw, branch));
}

/**
 * Gives text the type that the schema wants. What cannot be converted is reported and left out, so that
 * the rest of the document can still be checked.
 */
export function convert(raw: Raw, schema: Schema, report: Report, path: Steps): Json | undefined {
  const chosen = schema.anyOf ? branchFor(raw, schema.anyOf) : schema;
  if (chosen !== undefined && typeof raw === 'string') return convertText(raw, chosen, schema, report, path);
  if (chosen === undefined || !fits(raw, chosen)) return refuse(report, path, mismatch(raw, schema, path));
  if (Array.isArray(raw)) return convertList(raw, chosen.items ?? {}, report, path);
  // A mapping that the schema leaves open, such as `spec`, is converted once its own schema is known.
  if (chosen.properties === undefined && chosen.additionalProperties === undefined) return raw;
  return convertMapping(raw as Record<string, Raw>, chosen, report, path);
}
