import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { RingfenceError, codeOf, messageOf, type Position } from '../model/problems.js';
import { limits } from './limits.js';

export function startOf(file: string): Position {
  return { file, line: 1, column: 1 };
}

export function readBytes(file: string): Buffer {
  let problem: string;
  try {
    const stats = statSync(file);
    if (stats.isFile() && stats.size <= limits.fileBytes) return readFileSync(file);
    problem = stats.isFile()
      ? `the file is larger than the limit of ${limits.fileBytes / 2 ** 20} MiB. Split it into several files.`
      : 'this is not an ordinary file. Name a file, or remove it.';
  } catch (error) {
    problem =
      codeOf(error) === 'ENOENT'
        ? 'there is no such file. Check the path, and where it leads if it is a link.'
        : `cannot read the file: ${messageOf(error)}`;
  }
  throw new RingfenceError(problem, startOf(file));
}

export function markedEncoding(bytes: Buffer): string | undefined {
  const head = bytes.subarray(0, 4).toString('hex');
  if (/^(fffe0000|0000feff|..000000|000000..)$/.test(head)) return 'utf-32';
  if (/^(fffe|..00)/.test(head)) return 'utf-16le';
  if (/^(feff|00)/.test(head)) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : undefined;
}

export function decodeAs(bytes: Buffer, encoding: string): string {
  const decoder = new TextDecoder(encoding, { fatal: true });
  // Outside streaming mode, some Node.js releases read Windows-1252 as Latin-1 and lose € and Š.
  const text =
    encoding === 'utf-8' ? decoder.decode(bytes) : decoder.decode(bytes, { stream: true }) + decoder.decode();
  const unix = text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  // Joining files leaves their byte-order marks inside, and `copy` ends the result with Ctrl-Z.
  const joined = unix.replaceAll('\ufeff', '');
  return joined.endsWith('\x1a') ? joined.slice(0, -1) : joined;
}

/** The text of a Unicode file with plain line ends, or undefined for a legacy code page. */
export function decodeUnicode(bytes: Buffer, file: string): string | undefined {
  const encoding = markedEncoding(bytes);
  if (encoding === undefined) return undefined;
  try {
    const text = decodeAs(bytes, encoding);
    if (!text.includes('\0')) return text;
  } catch {
    // Reported below.
  }
  const what = encoding === 'utf-32' ? 'is in UTF-32' : 'is damaged, or is not text';
  throw new RingfenceError(`the file ${what}. Save it as UTF-8.`, startOf(file));
}

export function positionIn(text: string, offset: number, file: string): Position {
  let [line, start] = [1, 0];
  for (let end = text.indexOf('\n'); end !== -1 && end < offset; end = text.indexOf('\n', start)) {
    [line, start] = [line + 1, end + 1];
  }
  return { file, line, column: offset - start + 1 };
}

export function firstNonUnicode(bytes: Buffer, file: string): Position {
  const text = bytes.toString('utf8');
  return positionIn(text, text.indexOf('\ufffd'), file);
}

export function notUnicode(bytes: Buffer, file: string): RingfenceError {
  return new RingfenceError(
    'the file is not UTF-8 here. It is in a legacy code page, such as Windows-1252 or Shift JIS, and which one cannot be told for sure. Save it as UTF-8.',
    firstNonUnicode(bytes, file),
  );
}

export function readText(file: string): string {
  const bytes = readBytes(file);
  const text = decodeUnicode(bytes, file);
  if (text === undefined) throw notUnicode(bytes, file);
  return text;
}
