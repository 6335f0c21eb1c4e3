import { GarbledReply } from '../../../http/failures.js';
import { parseJson } from '../../../http/json.js';
import { elementsAt, parseXml } from '../../../http/xml.js';
import { isObject, type Json } from '../../../model/json.js';
import type { Row } from '../wire.js';

export interface Page {
  readonly total: number;
  readonly rows: Row[];
}

export function rowOf(value: Json | undefined): Row {
  if (!isObject(value)) throw new GarbledReply('the reply is not an object.');
  const row: Record<string, string> = {};
  for (const [key, field] of Object.entries(value)) if (typeof field !== 'object') row[key] = String(field);
  return row;
}

function pageOf(total: Json | undefined, rows: Row[]): Page {
  if (!/^\d+$/.test(typeof total === 'object' ? '' : String(total)))
    throw new GarbledReply('the list has no total.');
  return { total: Number(total), rows };
}

/** The one key beside the total holds an array for several rows, an object for one, and is absent for none. */
export function rowsIn(value: Json): Row[] {
  const items = Object.values(isObject(value) ? value : {}).find((item) => typeof item === 'object') ?? [];
  return (Array.isArray(items) ? (items as Json[]) : [items]).map(rowOf);
}

export function jsonPage(body: string): Page {
  const value = parseJson(body);
  return pageOf(isObject(value) ? value['@total'] : undefined, rowsIn(value));
}

export function xmlPage(body: string): Page {
  const { attributes, children } = parseXml(body);
  const rows = children.map((item) =>
    Object.fromEntries(item.children.map(({ name, text }) => [name, text])),
  );
  return pageOf(attributes.total, rows);
}

/** Errors come as JSON with one entry or several, as XML, or as an HTML page that says nothing more. */
export function explanationIn(body: string): string {
  try {
    if (body.trimStart().startsWith('<'))
      return elementsAt(parseXml(body), 'errors', 'message')
        .map(({ text }) => text)
        .join(' ');
    const value = parseJson(body);
    return [isObject(value) ? (value.errors ?? []) : []]
      .flat()
      .map((error) => rowOf(error).message)
      .join(' ');
  } catch {
    return '';
  }
}
