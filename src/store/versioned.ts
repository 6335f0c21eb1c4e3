import { createHash } from 'node:crypto';
import { validatorFor } from '../manifests/check.js';
import { decodeUnicode } from '../manifests/decode.js';
import { isObject } from '../model/json.js';
import { RingfenceError } from '../model/problems.js';

export function checksumOf(content: unknown): string {
  return createHash('sha256').update(JSON.stringify(content)).digest('hex');
}

/** A stored file's text, however Git or an editor saved it. What is not text is left for its reader to refuse. */
export function storedText(bytes: Buffer): string {
  try {
    return decodeUnicode(bytes, '') ?? bytes.toString();
  } catch {
    return bytes.toString();
  }
}

/** A later release wrote the file, so it may be perfectly sound. */
export class NewerFormat extends RingfenceError {}

export interface Format {
  readonly schema: string;
  /** The key that the file's `checksum` covers, if it has one. */
  readonly covered?: string;
  /** What to do about a damaged file. */
  readonly remedy: string;
}

/** So many characters of a large file are worked on at once. */
const piece = 65_536;

/**
 * Whether the text itself has the checksum, as it does while the file is as it was written: compact JSON, but for
 * line breaks. That spares writing a large file's content out again.
 */
function isAsWritten(text: string, covered: string, checksum: unknown): boolean {
  const head = new RegExp(`^\\{"formatVersion":1,"checksum":"\\w+",\n?"${covered}":`).exec(text)?.[0];
  if (head === undefined || !text.endsWith('}\n')) return false;
  const hash = createHash('sha256');
  const end = text.length - 2;
  for (let start = head.length; start < end;) {
    // In pieces that end with a line, so that no character is split.
    const stop = Math.min(text.indexOf('\n', Math.min(start + piece, end)), end);
    hash.update(text.slice(start, stop).replaceAll('\n', ''));
    start = stop;
  }
  return hash.digest('hex') === checksum;
}

/** Opens a JSON file that ringfence wrote, and refuses one that is damaged or from a later release. */
export function openVersioned<T>(text: string, label: string, { schema, covered, remedy }: Format): T {
  const damaged = (how: string): RingfenceError =>
    new RingfenceError(`${label} is damaged: ${how}. ${remedy}`);
  let file: unknown;
  try {
    file = JSON.parse(text);
  } catch {
    throw damaged(/^<{7} /m.test(text) ? 'it has merge-conflict markers' : 'it is not complete JSON');
  }
  if (!isObject(file)) throw damaged('it is not a JSON object');
  if (typeof file.formatVersion === 'number' && file.formatVersion > 1) {
    throw new NewerFormat(
      `${label} has format version ${file.formatVersion}, from a later release. Upgrade ringfence.`,
    );
  }
  if (validatorFor(schema)(file) !== true) throw damaged(`it does not match schemas/${schema}`);
  if (covered === undefined) return file as T;
  const { checksum, [covered]: content } = file as Record<string, unknown>;
  if (!isAsWritten(text, covered, checksum) && checksum !== checksumOf(content))
    throw damaged('its content does not match its checksum');
  return file as T;
}

/**
 * Opens a file whose content ends with a list of `objects`, one to a line. While it is as it was written, they are read a
 * few at a time whenever they are gone through, so that they are never all in memory.
 */
export function openListing<T extends { content: { objects: Iterable<unknown> } }>(
  text: string,
  label: string,
  { schema, remedy }: Format,
): T {
  const [head, checksum] = /^\{"formatVersion":1,"checksum":"(\w+)",[^\n]*"objects":\[\n/.exec(text) ?? [];
  const tail = ']}}\n';
  if (head === undefined || !text.endsWith(tail) || !isAsWritten(text, 'content', checksum))
    return openVersioned<T>(text, label, { schema, covered: 'content', remedy });
  const withOnly = (rows: string): T => openVersioned<T>(head + rows + tail, label, { schema, remedy });
  const end = text.length - tail.length;
  const file = withOnly('');
  file.content.objects = {
    *[Symbol.iterator]() {
      for (let start = head.length; start < end;) {
        const next = text.indexOf(',\n', start + piece);
        yield* withOnly(text.slice(start, next === -1 ? end : next)).content.objects;
        start = next === -1 ? end : next + 1;
      }
    },
  };
  return file;
}
