import { structuredPatch, type StructuredPatchHunk } from 'diff';
import { decodeUnicode } from '../../manifests/decode.js';
import { planEdits, writeChanges, type Edit, type FileChange } from '../../manifests/edit/index.js';
import { remembered } from '../../model/memo.js';
import type { Diagnostic } from '../../model/problems.js';
import { realPath } from './files.js';

/** Edits in several rounds that can be taken back as one. */
export interface Journal {
  /** Whether any file changed. */
  write(edits: readonly Edit[]): Promise<boolean>;
  changes(): FileChange[];
  /** Puts every file back, and returns the faults with the lines that they have then. */
  undo(faults: readonly Diagnostic[]): Promise<Diagnostic[]>;
}

/** Comparing takes the square of the lines that differ. */
const mostLines = 5000;

/** Undefined when too many lines differ. */
export function hunksOf(
  { file, before, after }: FileChange,
  context: number,
): StructuredPatchHunk[] | undefined {
  const [old = '', now = ''] = [before, after].map((bytes) => bytes && decodeUnicode(bytes, file));
  return structuredPatch(file, file, old, now, '', '', { context, maxEditLength: mostLines })?.hunks;
}

export function openJournal(): Journal {
  const files = new Map<string, FileChange>();
  const changes = (): FileChange[] => [...files.values()];
  return {
    changes,
    async write(edits) {
      const planned = planEdits(edits).map((change) => [realPath(change.file), change] as const);
      await writeChanges(planned.map(([, change]) => change));
      for (const [real, change] of planned)
        files.set(real, { ...(files.get(real) ?? change), after: change.after });
      return planned.length > 0;
    },
    async undo(faults) {
      await writeChanges(
        changes().map(({ file, before, after }) => ({ file, before: after, after: before })),
      );
      const hunksIn = remembered((file: string) =>
        changes()
          .filter((one) => one.file === file)
          .flatMap((one) => hunksOf(one, 0) ?? []),
      );
      return faults.map(({ position, ...fault }) => {
        if (position === undefined) return fault;
        const above = hunksIn(position.file).filter(
          ({ newStart, newLines }) => newStart + newLines <= position.line,
        );
        const line = above.reduce((at, { oldLines, newLines }) => at + oldLines - newLines, position.line);
        return { ...fault, position: { ...position, line } };
      });
    },
  };
}
