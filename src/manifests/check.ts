import type { ErrorObject, ValidateFunction } from 'ajv';
import validators from '../generated/validators.cjs';
import { isList, isObject, own, type Json } from '../model/json.js';
import { remembered } from '../model/memo.js';
import type { Path } from '../model/problems.js';
import { fieldSchema, type Schema } from '../model/schema.js';
import { convert, labelOf, type Report } from './convert.js';
import type { Raw } from './values.js';

export const validatorFor = remembered((id: string | undefined): ValidateFunction => {
  const load = validators[id ?? ''];
  if (load === undefined) throw new Error(`No validator for the schema ${id}. Run npm run generate.`);
  return load();
});

/** Follows an Ajv error's pointer through the value and its schema. */
function follow(pointer: string, root: Json, rootSchema: Schema): { path: Path; schema: Schema } {
  const path: (string | number)[] = [];
  let value: Json | undefined = root;
  let schema = rootSchema;
  const narrow = (): void => {
    const type = isList(value) ? 'array' : typeof value === 'number' ? 'integer' : typeof value;
    schema = schema.anyOf?.findLast((branch) => branch.type === type) ?? schema;
  };
  for (const part of pointer.split('/').slice(1)) {
    const key = part.replaceAll('~1', '/').replaceAll('~0', '~');
    narrow();
    path.push(isList(value) ? Number(key) : key);
    schema = (isList(value) ? schema.items : fieldSchema(schema, key)) ?? {};
    value = isList(value) ? value[Number(key)] : isObject(value) ? own(value, key) : undefined;
  }
  narrow();
  return { path, schema };
}

/** Values are never repeated here: one that fails a pattern may be a secret in the wrong place. */
function explain({ keyword, params, propertyName }: ErrorObject, schema: Schema, field: string): string {
  const label = propertyName === undefined ? field : `the key "${propertyName}"`;
  const limit = String(params.limit);
  switch (keyword) {
    case 'required':
      return `${label} has no "${String(params.missingProperty)}". Add it.`;
    case 'minimum':
    case 'maximum':
      if (schema.minimum !== undefined && schema.maximum !== undefined) {
        return `${label} is out of range. Use a number from ${schema.minimum} to ${schema.maximum}.`;
      }
      return `${label} must be ${keyword === 'minimum' ? 'at least' : 'at most'} ${limit}.`;
    case 'maxLength':
      return `${label} is too long. Use at most ${limit} characters.`;
    case 'minLength':
    case 'minItems':
    case 'minProperties':
      return limit === '1' ? `${label} must not be empty.` : `${label} is too short: the least is ${limit}.`;
    case 'maxItems':
    case 'maxProperties':
      return `${label} has too many entries. Use at most ${limit}.`;
    case 'uniqueItems':
      return `${label} lists the same entry twice. Keep one.`;
    case 'multipleOf':
      return `${label} must be a multiple of ${String(params.multipleOf)}.`;
    case 'enum':
      return `${label} must be one of: ${(params.allowedValues as string[]).join(', ')}.`;
    case 'oneOf':
      return `${label} must be ${schema.patternHint ?? 'of one form'}.`;
    case 'pattern':
      return `${label} must be ${schema.patternHint ?? `text that matches ${String(params.pattern)}`}.`;
    default:
      return `${label} breaks the schema's "${keyword}" rule. ${schema.description ?? ''}`.trim();
  }
}

/**
 * Converts a value by its schema, checks it with Ajv, and reports every fault. Returns what is sound:
 * the value without its faulty fields, or undefined when that no longer satisfies the schema.
 */
export function checked<T>(raw: Raw, schema: Schema, report: Report, base: Path = []): T | undefined {
  const reported: string[] = [];
  const noting: Report = (path, message) => {
    reported.push(path.join('/'));
    report(path, message);
  };
  const value = convert(raw, schema, noting, [...base]);
  const validate = validatorFor(schema.$id);
  if (!isObject(value)) return undefined;
  if (validate(value)) return value as T;

  const converted = new Set(reported);
  const faulty = new Set<unknown>();
  const seen = new Set<string>();
  for (const error of validate.errors ?? []) {
    const at = follow(error.instancePath, value, schema);
    const path = [...base, ...at.path];
    const subject = [
      ...path,
      ...(error.keyword === 'required' ? [String(error.params.missingProperty)] : []),
    ].join('/');
    faulty.add(at.path[0]);
    // Conversion has picked the branch and checked types and words, so these would only echo.
    const echo =
      ['type', 'anyOf', 'if', 'propertyNames'].includes(error.keyword) ||
      error.schemaPath.includes('/oneOf/') ||
      (error.keyword === 'enum' && !error.propertyName);
    if (echo || converted.has(subject) || seen.has(subject)) continue;
    seen.add(subject);
    noting(path, explain(error, at.schema, labelOf(path)));
  }
  if (reported.length === 0) report(base, `${labelOf(base)} does not match the schema ${schema.$id}.`);
  const rest = Object.fromEntries(Object.entries(value).filter(([key]) => !faulty.has(key)));
  return validate(rest) ? (rest as T) : undefined;
}
