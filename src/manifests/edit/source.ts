// A file's text exactly as it was saved. Edits are worked out on the text that the loader sees, and carried over.
import { decodeUnicode, markedEncoding, notUnicode } from '../decode.js';

export interface Source {
  /** With its line ends and byte-order marks. */
  readonly text: string;
  encode(text: string): Buffer;
}

export function sourceOf(bytes: Buffer, file: string): Source {
  if (decodeUnicode(bytes, file) === undefined) throw notUnicode(bytes, file);
  const marked = markedEncoding(bytes);
  const encoding = marked === 'utf-8' ? 'utf8' : 'utf16le';
  const ordered = (buffer: Buffer): Buffer => (marked === 'utf-16be' ? Buffer.from(buffer).swap16() : buffer);
  const whole = ordered(bytes).toString(encoding);
  const ending = whole.endsWith('\x1a') ? '\x1a' : '';
  return {
    text: whole.slice(0, whole.length - ending.length),
    encode: (text) => ordered(Buffer.from(text + ending, encoding)),
  };
}

export const plainText = (saved: string): string => saved.replace(/\r\n?/g, '\n').replaceAll('\ufeff', '');

export const lineEndOf = (saved: string): string | undefined => /\r\n?|\n/.exec(saved)?.[0];

/** Pieces that hold at most one document each. YAML allows these markers at a line's start nowhere else. */
export function splitDocuments(saved: string): string[] {
  const markers = /^\ufeff*(?:(---)(?=\s|$)|\.\.\.(?=\s|$).*(?:\r\n?|\n)?)/gm;
  const cuts = [...saved.matchAll(markers)]
    .filter(({ index }) => index === 0 || /[\r\n]/.test(saved.charAt(index - 1)))
    .map(({ 0: marker, 1: opens, index }) => (opens ? index : index + marker.length));
  const starts = [...new Set([0, ...cuts])];
  return starts.map((start, index) => saved.slice(start, starts[index + 1]));
}

/** Replaces a span of the plain text. */
export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text?: string;
}

export const insertion = (at: number, text: string): Splice => ({ start: at, end: at, text });

/** Makes splices of `plainText(saved)` in `saved`. Deletions may overlap. */
export function spliced(saved: string, splices: readonly Splice[], lineEnd: string): string {
  let [plain, at] = [0, 0];
  const advance = (to: number): number => {
    for (; plain < to; plain++) {
      while (saved[at] === '\ufeff') at++;
      at += saved.startsWith('\r\n', at) ? 2 : 1;
    }
    return at;
  };
  const parts: string[] = [];
  for (const { start, end, text = '' } of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    const from = at;
    advance(start);
    while (saved[at] === '\ufeff') at++;
    parts.push(saved.slice(from, at), text.replaceAll('\n', lineEnd));
    advance(end);
  }
  return parts.join('') + saved.slice(at);
}

export const lineStart = (text: string, offset: number): number =>
  offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;

/** The offset of the line's break, or the end of the text. */
export function lineEnd(text: string, offset: number): number {
  const end = text.indexOf('\n', offset);
  return end === -1 ? text.length : end;
}

/** Whether only spaces come before `offset` on its line. */
export function startsLine(text: string, offset: number): boolean {
  let at = offset;
  while (text[at - 1] === ' ') at--;
  return at === 0 || text[at - 1] === '\n';
}

export const indentAt = (text: string, offset: number): string =>
  ' '.repeat(offset - lineStart(text, offset));

export const wholeLines = (text: string, start: number, end: number): Splice => ({
  start: lineStart(text, start),
  end: Math.min(lineEnd(text, end) + 1, text.length),
});

/** New lines below the one that holds `offset`. */
export const linesBelow = (text: string, offset: number, lines: readonly string[]): Splice =>
  insertion(lineEnd(text, offset), lines.map((line) => `\n${line}`).join(''));
