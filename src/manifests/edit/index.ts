// Edits manifests as a careful person would: only the lines concerned change, and either every file does or none.
import { accessSync, constants, existsSync, mkdirSync, realpathSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { entryOf } from '../../model/memo.js';
import { RingfenceError, messageOf, type Diagnostic } from '../../model/problems.js';
import { readBytes, startOf } from '../decode.js';
import { editText, type Edit } from './file.js';
import { sourceOf } from './source.js';

export type { DocumentName, Edit } from './file.js';

/** No bytes means no file. */
export interface FileChange {
  readonly file: string;
  readonly before?: Buffer;
  readonly after?: Buffer;
}

/** What the edits would make of each file that they change. It writes nothing. */
export function planEdits(edits: readonly Edit[]): FileChange[] {
  const byFile = new Map<string, { file: string; edits: Edit[] }>();
  for (const edit of edits) {
    const { file } = edit;
    entryOf(byFile, existsSync(file) ? realpathSync(file) : file, () => ({ file, edits: [] })).edits.push(
      edit,
    );
  }
  const changes: FileChange[] = [];
  let faults: Diagnostic[] = [];
  for (const { file, edits: own } of byFile.values()) {
    try {
      const before = existsSync(file) ? readBytes(file) : undefined;
      const source = sourceOf(before ?? Buffer.alloc(0), file);
      const text = editText(file, source.text, own);
      if (text !== source.text)
        changes.push({ file, before, after: text.trim() === '' ? undefined : source.encode(text) });
    } catch (error) {
      if (!(error instanceof RingfenceError)) throw error;
      faults = faults.concat(error.diagnostics);
    }
  }
  if (faults.length > 0) throw new RingfenceError(faults);
  return changes;
}

function checkUnchanged({ file, before }: FileChange): void {
  const now = existsSync(file) ? readBytes(file) : undefined;
  if (now && before ? !now.equals(before) : now !== before)
    throw new Error('something else changed it meanwhile');
  // Replacing a file needs no right to write it, and would pass over a read-only mark.
  if (now) accessSync(file, constants.W_OK);
}

/** Writes every file, or puts back those already written. Each is replaced whole, through any link to it. */
export async function writeChanges(changes: readonly FileChange[]): Promise<void> {
  const { default: writeFileAtomic } = await import('write-file-atomic');
  const put = (file: string, bytes: Buffer | undefined): void =>
    bytes ? writeFileAtomic.sync(file, bytes) : rmSync(file, { force: true });
  const undo: (() => void)[] = [];
  let current = '';
  try {
    for (const change of changes) {
      current = change.file;
      checkUnchanged(change);
    }
    for (const { file, before, after } of changes) {
      current = file;
      const folder = mkdirSync(dirname(file), { recursive: true });
      if (folder !== undefined) undo.push(() => rmSync(folder, { recursive: true }));
      put(file, after);
      undo.push(() => put(file, before));
    }
  } catch (error) {
    for (const step of undo.reverse()) step();
    throw new RingfenceError(
      `no file was changed, because this one cannot be written: ${messageOf(error)}. Close or unlock it, and try again.`,
      startOf(current),
    );
  }
}

/** Makes the edits, and returns the files that changed. */
export async function editFiles(edits: readonly Edit[]): Promise<string[]> {
  const changes = planEdits(edits);
  await writeChanges(changes);
  return changes.map(({ file }) => file);
}
