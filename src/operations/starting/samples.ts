import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '../../manifests/decode.js';
import { RingfenceError } from '../../model/problems.js';
import { packagePath } from './package.js';

const withoutModeline = (text: string): string => text.replace(/^# yaml-language-server:.*\n/, '');

/** The sample manifests that `init` wrote into a system's folder, where they are still as it wrote them. */
export function uneditedSamples(folder: string, system: string): string[] {
  try {
    const samples = packagePath('templates', system);
    const isUnedited = (name: string): boolean =>
      withoutModeline(readText(join(folder, name))) ===
      readFileSync(join(samples, name), 'utf8').replaceAll('\r', '');
    return readdirSync(samples)
      .filter(isUnedited)
      .map((name) => join(folder, name));
  } catch (error) {
    // A file that is missing or unreadable is no sample.
    if (error instanceof RingfenceError) return [];
    throw error;
  }
}
