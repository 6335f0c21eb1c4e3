import { RingfenceError } from '../model/problems.js';

const mebibyte = 1024 * 1024;

/** A file is read as one string, and Node.js has none longer than 512 MiB. */
export const largeFile = 400 * mebibyte;
const smallFile = mebibyte;

/** The most bytes that a file of the store may have. */
export const limitOf = (path: string): number =>
  /^(locks\/|applied\/|log\/head\.json$|ringfence-store\.json$)/.test(path) ? smallFile : largeFile;

/** It was refused by its size, without being read. */
export class TooLarge extends RingfenceError {
  constructor(
    label: string,
    limit: number,
    remedy = 'ringfence did not write it so. Restore it from a backup or from Git.',
  ) {
    super(`${label} is larger than the limit of ${limit / mebibyte} MiB. ${remedy}`);
  }
}

/** Nothing is written that could not be read again. */
export function checkWritable(label: string, text: string, limit: number): void {
  if (Buffer.byteLength(text) > limit)
    throw new TooLarge(
      label,
      limit,
      'It was not written. Manage fewer objects in one target, or make fewer changes at once.',
    );
}
