import { Composer, Lexer, Parser, type CST, type Document } from 'yaml';
import { counted } from '../model/names.js';
import type { Diagnostic, Locate } from '../model/problems.js';
import { limits } from './limits.js';
import { locatorFor } from './locate.js';
import { readQuickly } from './quick.js';
import { explainSyntaxError, findTextFault, type Fault } from './syntax.js';
import { LimitPassed, valueReader, type Raw } from './values.js';

export interface ParsedDocument {
  /** Undefined when `faults` kept it from being read. */
  readonly value: Raw | undefined;
  readonly faults: readonly Diagnostic[];
  readonly text: string;
  readonly locate: Locate;
}

function* limitedTokens(text: string, offset: number): Generator<CST.Token> {
  const parser = new Parser();
  parser.offset = offset;
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) {
      if (token.type === 'document') count = 0;
      yield token;
    }
    if (parser.stack.length > limits.nesting) {
      const message = `values are nested deeper than the limit of ${limits.nesting} levels. Look for a bracket that is never closed.`;
      throw new LimitPassed({ offset: parser.offset, message });
    }
    if (++count > limits.documentTokens) {
      const message = `this document is longer than the limit of ${counted(limits.documentTokens, 'YAML token')}. Split it into several objects.`;
      throw new LimitPassed({ offset: parser.offset, message });
    }
  }
  yield* parser.end();
}

function composed(text: string, start: number, end: number): Generator<Document.Parsed> {
  // The library's own duplicate-key check is quadratic, and names only one of the two places.
  const composer = new Composer({ schema: 'failsafe', uniqueKeys: false });
  return composer.compose(limitedTokens(text.slice(start, end), start), true, end);
}

/** Where the document that starts at `start` ends: before the next line of three dashes. */
function endOfDocument(text: string, start: number): number {
  for (let at = text.indexOf('---', start + 1); at !== -1; at = text.indexOf('---', at + 1))
    if (text[at - 1] === '\n' && ' \t\n'.includes(text.charAt(at + 3))) return at;
  return text.length;
}

/** With a directive or an end mark, a line of dashes is not all that sets documents apart. */
const hasOtherMarks = (text: string): boolean =>
  ['%', '...'].some((mark) => text.includes(mark) && (text.startsWith(mark) || text.includes(`\n${mark}`)));

/**
 * Reads a file's documents one at a time, leaving out the empty ones. `yaml` reads those that the quick reader
 * declines, and all of them without `quick`.
 */
export function* parseDocuments(file: string, text: string, quick = true): Generator<ParsedDocument> {
  const locator = locatorFor(file, text, quick);
  const read = valueReader(text, (offset) => locator.position(offset).line);
  const result = (
    value: Raw | undefined,
    faults: readonly Fault[],
    start = 0,
    end = text.length,
  ): ParsedDocument => ({
    value,
    faults: faults.map(({ offset, message }) => ({
      severity: 'error',
      message,
      position: locator.position(offset),
    })),
    text: text.slice(start, end),
    locate: locator.within(start, end),
  });
  function* readAll(documents: Iterable<Document.Parsed>): Generator<ParsedDocument> {
    for (const { errors, contents, range } of documents) {
      // Whatever follows a document's first syntax error is mostly its echo.
      const faults = errors.slice(0, 1).map((error) => explainSyntaxError(error, text));
      const value = faults.length > 0 ? undefined : read(contents, faults);
      const start = text.lastIndexOf('\n', range[0]) + 1;
      if (faults.length > 0) yield result(undefined, faults, start, range[2]);
      else if (value !== null) yield result(value, faults, start, range[2]);
    }
  }

  const fault = findTextFault(text);
  if (fault) {
    yield result(undefined, [fault]);
    return;
  }
  try {
    // A document waits for the next one, because `yaml` reads around a syntax error: it may lay the fault on the
    // document above, and a quote that is never closed runs on into those below.
    let waiting: Iterable<ParsedDocument> = [];
    let [unsettled, start] = [0, 0];
    for (const apart = quick && !hasOtherMarks(text); apart && start < text.length;) {
      const end = endOfDocument(text, start);
      const value = readQuickly(text.slice(start, end));
      if (value === undefined && end - start === text.length) break;
      const documents = value === undefined ? [...composed(text, start, end)] : undefined;
      if (documents?.some(({ errors }) => errors.length > 0)) break;
      yield* waiting;
      waiting = documents ? readAll(documents) : value === null ? [] : [result(value, [], start, end)];
      [unsettled, start] = [start, end];
    }
    yield* start === text.length ? waiting : readAll(composed(text, unsettled, text.length));
  } catch (error) {
    if (!(error instanceof LimitPassed)) throw error;
    yield result(undefined, [error.fault]);
  }
}
