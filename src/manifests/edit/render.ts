import { isDay } from '../../model/days.js';
import { isList, isObject, type Json } from '../../model/json.js';

export type Quotes = 'QUOTE_DOUBLE' | 'QUOTE_SINGLE' | undefined;

/** Longer values go on lines of their own, so that the next change is one line of a diff. */
export const lineWidth = 100;

const fieldsOf = (value: Json): [string, Json][] =>
  Object.entries(value ?? {}).filter((field): field is [string, Json] => field[1] !== undefined);

/** Safe without quotes between brackets too, and text to tools that read `no` and `0123` as something else. */
const bare = /^(?!(y|n|yes|no|on|off|true|false|null)$)[\p{L}_][\p{L}\p{M}\p{N}_.@'/() -]*(?<! )$/iu;

/** What an editor might not keep, or the loader would take for a slip. */
const invisible = /[\p{Cc}\p{Zl}\p{Zp}\u00a0\u3000\ufeff]/gu;

function scalar(value: Json, quotes: Quotes): string {
  if (typeof value !== 'string') return JSON.stringify(value);
  if (quotes === undefined && (bare.test(value) || isDay(value))) return value;
  if (quotes === 'QUOTE_SINGLE' && value.search(invisible) === -1) return `'${value.replaceAll("'", "''")}'`;
  return JSON.stringify(value).replace(
    invisible,
    (one) => `\\u${one.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A value on one line. `quotes` are those that its neighbours wear. */
export function inline(value: Json, quotes?: Quotes): string {
  if (isList(value)) return `[${value.map((item) => inline(item)).join(', ')}]`;
  if (!isObject(value)) return scalar(value, quotes);
  const fields = fieldsOf(value).map(([key, inner]) => `${inline(key)}: ${inline(inner)}`);
  return fields.length === 0 ? '{}' : `{ ${fields.join(', ')} }`;
}

/** The lines of a list or mapping that goes below its key; undefined when it goes beside it. */
export function below(value: Json, indent: string): string[] | undefined {
  if (isObject(value) && fieldsOf(value).length > 0)
    return fieldsOf(value).flatMap(([key, inner]) => fieldLines(key, inner, indent));
  if (!isList(value)) return undefined;
  const items = value.map((item) => inline(item));
  return indent.length + items.join(', ').length > lineWidth - 20
    ? items.map((item) => `${indent}- ${item}`)
    : undefined;
}

export function fieldLines(key: string, value: Json, indent: string): string[] {
  const lines = below(value, `${indent}  `);
  return lines ? [`${indent}${inline(key)}:`, ...lines] : [`${indent}${inline(key)}: ${inline(value)}`];
}
