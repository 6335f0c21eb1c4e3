import { caseless } from '../model/names.js';

/** `type=value` and the mark after it. A value is quoted, or has its commas and pluses escaped. */
const part = /\s*([\w.-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"\s*|((?:[^,+\\]|\\.)*))([,+]|$)/sy;

function unescaped(value: string): string {
  return value.replace(/(?:\\[\da-f]{2})+|\\(.)/gis, (escape, single?: string) => {
    return single ?? Buffer.from(escape.replaceAll('\\', ''), 'hex').toString();
  });
}

/** The levels of a distinguished name, innermost first, each with its `[type, value]` pairs. Undefined for other text. */
export function parseDn(dn: string): [string, string][][] | undefined {
  const levels: [string, string][][] = [[]];
  part.lastIndex = 0;
  for (let match = part.exec(dn); match; match = part.exec(dn)) {
    const [, type = '', quoted, plain = '', mark] = match;
    levels.at(-1)?.push([type.toLowerCase(), unescaped(quoted ?? plain)]);
    if (mark === '') return levels;
    if (mark === ',') levels.push([]);
  }
  return undefined;
}

/** How a directory compares names: without regard to case, or to the number of spaces. */
export const nameKey = (name: string): string => caseless(name).trim().replace(/\s+/g, ' ');

/** The same for every spelling of one DN. */
export function dnKey(dn: string): string {
  const levels = parseDn(dn)?.map((pairs) =>
    pairs.map(([type, value]) => `${type}=${nameKey(value)}`).sort(),
  );
  return levels ? JSON.stringify(levels) : dn;
}
