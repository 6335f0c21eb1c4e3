import { gzipSync } from 'node:zlib';
import { compare } from '../../model/names.js';

const block = 512;
const octal = (value: number, width: number): string => value.toString(8).padStart(width - 1, '0');

/** A POSIX ustar header. Owner and time are zero, so that the same files give the same bytes. */
function header(path: string, size: number): Buffer {
  // A name has 100 bytes; the folders before it go in a prefix of 155.
  const cut = path.length > 100 ? path.indexOf('/', path.length - 101) : -1;
  const fields: [offset: number, text: string][] = [
    [0, path.slice(cut + 1)],
    [100, octal(0o644, 8)],
    [108, octal(0, 8)],
    [116, octal(0, 8)],
    [124, octal(size, 12)],
    [136, octal(0, 12)],
    [148, ' '.repeat(8)],
    [156, '0'],
    [257, 'ustar'],
    [263, '00'],
    [345, path.slice(0, Math.max(cut, 0))],
  ];
  const bytes = Buffer.alloc(block);
  for (const [offset, text] of fields) bytes.write(text, offset);
  const checksum = bytes.reduce((sum, byte) => sum + byte, 0);
  bytes.write(`${octal(checksum, 7)}\0`, 148);
  return bytes;
}

/** Written here rather than by `npm pack`, so that `init` needs no other program. */
export function tarball(files: ReadonlyMap<string, Buffer>): Buffer {
  const entries = [...files]
    .sort(([a], [b]) => compare(a, b))
    .flatMap(([path, content]) => [
      header(path, content.length),
      content,
      Buffer.alloc((block - (content.length % block)) % block),
    ]);
  return gzipSync(Buffer.concat([...entries, Buffer.alloc(2 * block)]));
}
