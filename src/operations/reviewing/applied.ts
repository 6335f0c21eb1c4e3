import { logMark } from '../../audit/recent.js';
import type { AppliedFile } from '../../generated/applied.js';
import type { Project } from '../../project/project.js';
import type { View } from '../../store/store.js';
import { openVersioned } from '../../store/versioned.js';

const appliedPath = (target: string): string => `applied/${target}.json`;

/** The last commit that `apply-merged` brought a target up to. */
export async function lastApplied(store: View, target: string): Promise<AppliedFile | undefined> {
  const text = await store.read(appliedPath(target));
  if (text === undefined) return undefined;
  const format = { schema: 'applied.json', remedy: 'Restore it or delete it.' };
  return openVersioned<AppliedFile>(text, store.describe(appliedPath(target)), format);
}

/** From here on the reviews up to `commit` are used up: they cannot vouch for a later change. */
export async function recordApplied(
  project: Project,
  targets: readonly string[],
  commit: string,
): Promise<void> {
  if (targets.length === 0) return;
  await project.store.update(`Record ${commit} as applied`, async (view) => {
    const file: AppliedFile = {
      formatVersion: 1,
      commit,
      time: project.now().toISOString(),
      log: await logMark(view),
    };
    const writes = new Map<string, string>();
    for (const target of targets) {
      if ((await lastApplied(view, target))?.commit !== commit)
        writes.set(appliedPath(target), `${JSON.stringify(file)}\n`);
    }
    return writes;
  });
}
