// Reads the YAML that nearly every manifest is written in: mappings, lists, comments, and text on one line.
// It reports nothing. A document with anything else, or with any fault, is left to `yaml`.
import { limits } from './limits.js';
import {
  Scanner,
  closeList,
  closeMap,
  colon,
  comma,
  dash,
  declined,
  doubleQuote,
  hash,
  newline,
  openList,
  openMap,
  singleQuote,
  type Places,
} from './scanner.js';
import type { Raw } from './values.js';

type Mapping = Record<string, Raw>;

// Short of the limits, so that `yaml` alone decides what is past them.
const mostDepth = limits.nesting / 4;
const mostTokens = limits.documentTokens - 1000;
/** YAML allows 1,024 characters from a key's start to its colon. */
const longestKey = 1000;
/** Tabs, control characters, and line breaks other than LF. */
const unusual = /[^\n -~\u00a0-\u2027\u202a-\ufefe\uff00-\ufffd]/;

/** Steps over the colon after a key that starts at `start`. */
function passKey(scanner: Scanner, map: Mapping, key: string, start: number): void {
  if (key === '<<' || key === '__proto__' || Object.hasOwn(map, key) || scanner.at - start > longestKey)
    throw declined;
  scanner.note(map, start, key);
  scanner.pass();
}

/** Inside brackets, a line must be indented past the block around them, but for the last bracket. */
function passBreak(scanner: Scanner, outer: number, last?: number): void {
  if (scanner.code !== newline) return;
  scanner.nextLine(false);
  if (scanner.indent === -1 || scanner.indent < (scanner.code === last ? outer : outer + 1)) throw declined;
}

function flowValue(scanner: Scanner, outer: number, depth: number, outermost = false): Raw {
  const { code } = scanner;
  if (code !== openList && code !== openMap) return scanner.scalar(true);
  if (depth > mostDepth) throw declined;
  const close = code === openList ? closeList : closeMap;
  const last = outermost ? close : undefined;
  const result: Raw[] | Mapping = code === openList ? [] : {};
  do {
    scanner.pass();
    passBreak(scanner, outer, last);
    if (scanner.code === close) break;
    if (Array.isArray(result)) {
      scanner.note(result, scanner.at);
      result.push(flowValue(scanner, outer, depth + 1));
    } else {
      const { at: start, code: first } = scanner;
      const key = scanner.scalar(true);
      const isQuoted = first === doubleQuote || first === singleQuote;
      if (isQuoted ? scanner.code !== colon : !scanner.sees(colon)) throw declined;
      passKey(scanner, result, key, start);
      result[key] = flowValue(scanner, outer, depth + 1);
    }
    passBreak(scanner, outer, last);
  } while (scanner.code === comma);
  if (scanner.code !== close) throw declined;
  scanner.pass();
  return result;
}

/** A value that starts and ends a line, inside a block that is indented by `outer`. */
function inlineValue(scanner: Scanner, outer: number, depth: number): Raw {
  const { code } = scanner;
  const value =
    code === openList || code === openMap ? flowValue(scanner, outer, depth, true) : scanner.scalar(false);
  scanner.nextLine();
  return value;
}

function fieldValue(scanner: Scanner, indent: number, depth: number): Raw {
  if (scanner.code !== newline && scanner.code !== hash) return inlineValue(scanner, indent, depth);
  scanner.nextLine();
  if (scanner.indent > indent) return block(scanner, indent, depth);
  return scanner.indent === indent && scanner.sees(dash) ? list(scanner, depth) : null;
}

/** Its first key, which starts at `start`, has been read. */
function mapping(scanner: Scanner, indent: number, depth: number, key: string, start: number): Raw {
  const result: Mapping = {};
  for (;;) {
    if (!scanner.sees(colon)) throw declined;
    passKey(scanner, result, key, start);
    result[key] = fieldValue(scanner, indent, depth + 1);
    if (scanner.indent > indent) throw declined;
    if (scanner.indent < indent) return result;
    start = scanner.at;
    key = scanner.scalar(false);
  }
}

function list(scanner: Scanner, depth: number): Raw {
  const { indent } = scanner;
  const result: Raw[] = [];
  while (scanner.indent === indent && scanner.sees(dash)) {
    const lineStart = scanner.at - indent;
    scanner.pass();
    const { at: start, code } = scanner;
    scanner.note(result, start);
    if (code === openList || code === openMap) {
      result.push(inlineValue(scanner, indent, depth + 1));
      continue;
    }
    const text = scanner.scalar(false);
    if (scanner.code === colon) result.push(mapping(scanner, start - lineStart, depth + 1, text, start));
    else {
      result.push(text);
      scanner.nextLine();
    }
  }
  if (scanner.indent > indent) throw declined;
  return result;
}

/** A mapping or a list that starts a line. */
function block(scanner: Scanner, outer: number, depth: number): Raw {
  if (depth > mostDepth) throw declined;
  const { at, code, indent } = scanner;
  if (code === openList || code === openMap) return inlineValue(scanner, outer, depth);
  return scanner.sees(dash)
    ? list(scanner, depth)
    : mapping(scanner, indent, depth, scanner.scalar(false), at);
}

/** Its one place is where the document's value starts. */
export const wholeDocument = {};

/** The value of one document, with or without its line of dashes: null if it is empty, undefined if it is declined. */
export function readQuickly(text: string, places?: Places): Raw | undefined {
  if (unusual.test(text)) return undefined;
  const scanner = new Scanner(text.endsWith('\n') ? text : `${text}\n`, mostTokens, places);
  try {
    if (/^---[ \n]/.test(scanner.text)) {
      scanner.at = 2;
      scanner.pass();
      scanner.nextLine();
    } else scanner.toContent();
    scanner.note(wholeDocument, scanner.at);
    const value = scanner.indent === -1 ? null : block(scanner, -1, 0);
    return scanner.indent === -1 ? value : undefined;
  } catch (error) {
    if (error === declined) return undefined;
    throw error;
  }
}
