import { existsSync, lstatSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { listed } from '../model/names.js';
import { RingfenceError } from '../model/problems.js';

/** What even `force` does not remove. */
function obstacleTo(file: string): string | undefined {
  let folder = dirname(file);
  while (!existsSync(folder) && dirname(folder) !== folder) folder = dirname(folder);
  if (!statSync(folder).isDirectory()) return `${folder} is a file where a folder is needed`;
  return lstatSync(file, { throwIfNoEntry: false })?.isDirectory()
    ? `${file} is a folder where a file is needed`
    : undefined;
}

/** Writes all of the files, or none if one would replace something else and `force` is not given. */
export function writeNewFiles(files: ReadonlyMap<string, string | Buffer>, force: boolean): void {
  for (const file of files.keys()) {
    const blocker = obstacleTo(file);
    if (blocker !== undefined)
      throw new RingfenceError(
        `nothing was written, because ${blocker}. Move it away, or choose another folder.`,
      );
  }
  const inTheWay = [...files].filter(([file, text]) => {
    const stats = lstatSync(file, { throwIfNoEntry: false });
    if (stats === undefined) return false;
    const bytes = Buffer.from(text);
    return !(stats.isFile() && stats.size === bytes.length && readFileSync(file).equals(bytes));
  });
  if (inTheWay.length > 0 && !force) {
    throw new RingfenceError(
      `nothing was written, because it would overwrite ${listed(
        inTheWay.map(([file]) => file),
        3,
      )}. Choose another folder, or add --force.`,
    );
  }
  // Removing first replaces a link itself, not the file it leads to.
  for (const [file] of inTheWay) rmSync(file);
  for (const [file, text] of files) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  }
}
