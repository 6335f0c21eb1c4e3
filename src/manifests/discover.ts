import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { counted } from '../model/names.js';
import { RingfenceError, codeOf } from '../model/problems.js';
import { limits } from './limits.js';

const isYaml = (name: string): boolean => /\.ya?ml$/i.test(name);

/**
 * The YAML files at or below `roots`, each once however many links lead to it. Hidden entries are left
 * out: editors, Git and macOS keep their own files there.
 */
export function findManifestFiles(roots: readonly string[], except: readonly string[]): string[] {
  const seen = new Set(except.map((path) => realpathSync.native(path)));
  const files: string[] = [];
  let [entries, bytes] = [0, 0];
  const tooMuch = (path: string, limit: string): RingfenceError =>
    new RingfenceError(
      `with ${path}, the manifests pass the limit of ${limit}. Check that ringfence.yaml names the right folders, or split the target.`,
    );
  const visit = (path: string, named: boolean): void => {
    let real: string;
    try {
      real = realpathSync.native(path);
    } catch (error) {
      // A link that only loops hides nothing. A broken one may have led to manifests.
      if (codeOf(error) !== 'ELOOP') throw error;
      return;
    }
    if (seen.has(real)) return;
    const stats = statSync(real);
    if (stats.isDirectory()) {
      seen.add(real);
      const names = readdirSync(path);
      if ((entries += names.length) > limits.entries)
        throw tooMuch(path, `${counted(limits.entries, 'file')} and folders`);
      for (const name of names.sort()) {
        if (!name.startsWith('.') && name !== 'node_modules') visit(join(path, name), false);
      }
    } else if (named || isYaml(path)) {
      seen.add(real);
      files.push(path);
      // A file that is too large by itself has an error of its own.
      if (stats.size <= limits.fileBytes) bytes += stats.size;
      if (bytes > limits.totalBytes) throw tooMuch(path, `${limits.totalBytes / 2 ** 20} MiB in all`);
    }
  };
  for (const root of roots) visit(root, true);
  return files;
}
