import { isObject, type JsonObject } from '../../model/json.js';

/** Each takes a person's file, and returns it with lines added and nothing else changed. */

const newlineOf = (text: string): string => (text.includes('\r\n') ? '\r\n' : '\n');

export function withIgnoredStore(text: string): string {
  if (/^\/?\.ringfence\/?\s*$/m.test(text)) return text;
  const newline = newlineOf(text);
  return `${text}${text === '' || text.endsWith('\n') ? '' : newline}.ringfence/${newline}`;
}

/** Blanks out what VS Code allows and JSON does not, keeping every position. */
function asPlainJson(text: string): string {
  const blank = (pattern: RegExp) => (source: string) =>
    source.replace(pattern, (found) => (found.startsWith('"') ? found : ' '.repeat(found.length)));
  const withoutComments = blank(/"(?:[^"\\]|\\.)*"|\/\/.*|\/\*[^]*?\*\/|^\ufeff/g);
  const withoutTrailingCommas = blank(/"(?:[^"\\]|\\.)*"|,(?=\s*[}\]])/g);
  return withoutTrailingCommas(withoutComments(text));
}

function settingsIn(text: string): JsonObject | undefined {
  try {
    const value: unknown = JSON.parse(asPlainJson(text));
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Undefined when the settings are not in a form that can be added to safely. */
export function withSchemaSettings(
  text: string,
  schemas: Readonly<Record<string, string[]>>,
): string | undefined {
  const key = 'yaml.schemas';
  if (text.trim() === '') return `${JSON.stringify({ [key]: schemas }, undefined, 2)}\n`;
  const settings = settingsIn(text);
  const present = settings?.[key] ?? {};
  if (settings === undefined || !isObject(present)) return undefined;
  const missing = Object.entries(schemas).filter(([file]) => !(file in present));
  if (missing.length === 0) return text;

  const plain = asPlainJson(text);
  const opening = (key in settings ? /"yaml\.schemas"\s*:\s*\{/ : /\{/).exec(plain);
  if (opening === null) return undefined;
  const at = opening.index + opening[0].length;
  const entries = missing.map(([file, globs]) => `\n    "${file}": ${JSON.stringify(globs)}`).join(',');
  const added = key in settings ? entries : `\n  "${key}": {${entries}\n  }`;
  const separator = /^\s*\}/.test(plain.slice(at)) ? '\n' : ',';
  const result = text.slice(0, at) + (added + separator).replaceAll('\n', newlineOf(text)) + text.slice(at);
  // The key may also occur inside a language's or a workspace's own settings.
  const merged = settingsIn(result)?.[key];
  return isObject(merged) && missing.every(([file]) => file in merged) ? result : undefined;
}
