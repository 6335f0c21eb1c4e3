import { existsSync, rmSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { findManifestFiles } from '../manifests/discover.js';
import { loadManifests } from '../manifests/load.js';
import type { ReadScope } from '../model/backend.js';
import { counted, listed } from '../model/names.js';
import { hasErrors, type Diagnostic } from '../model/problems.js';
import type { State } from '../model/state.js';
import type { System } from '../model/system.js';
import { resolvePeople } from '../people/resolve.js';
import { withBackend } from '../project/backend.js';
import { writeNewFiles } from '../project/files.js';
import { readPeople } from '../project/people.js';
import { forEachTarget, projectPath, todayIn, type Project, type Target } from '../project/project.js';
import { diffStates } from '../reconcile/diff.js';
import { omissionsOf } from '../reconcile/export.js';
import { filesOf, layOut } from './importing/layout.js';
import { overwriting } from './importing/overwrite.js';
import { uneditedSamples } from './starting/samples.js';
import { desiredFor } from './validate.js';

export interface Imported {
  readonly name: string;
  readonly folder: string;
  readonly objects: number;
  /** The names of the files of `init`'s sample that a server's own objects replaced. */
  readonly removed: readonly string[];
}

/** Every field of every object, those that cost a request each included. */
const wholeScope = ({ kinds }: System): ReadScope =>
  Object.fromEntries(kinds.filter(({ onDemand }) => onDemand).map(({ name }) => [name, ['*']]));

/** A server may hold what no manifest can say. Reading the folder back shows that now, not at the first plan. */
async function readBack(
  project: Project,
  target: Target,
  state: State,
  folder: string,
): Promise<Diagnostic[]> {
  const { system } = target;
  const shared = await readPeople(project);
  const own = await loadManifests(findManifestFiles([folder], [project.file, ...shared.files]), system);
  const place = { target: target.name, targets: Object.keys(project.config.targets), kinds: system.kinds };
  const resolved = resolvePeople({ ...place, day: todayIn(project), shared, own });
  const desired = desiredFor(target, { ...own, ...resolved, state });
  const found = [...own.diagnostics, ...resolved.diagnostics, ...desired.diagnostics];
  if (hasErrors(found))
    return found.map((one) =>
      one.severity === 'error'
        ? { ...one, severity: 'warning', message: `mend this before planning: ${one.message}` }
        : one,
    );
  const changed = diffStates(system, desired.current, desired.next, desired).map(
    ({ kind, name }) => `${kind} "${name}"`,
  );
  const message = `a plan of ${folder} would still change ${counted(changed.length, 'object')}: ${listed(changed)}. Read that plan before applying it.`;
  return changed.length > 0 ? [...found, { severity: 'warning', message }] : found;
}

/** Manifests in a folder that only another target reads would be taken for that target's. */
function misplacement({ root, config }: Project, { name }: Target, folder: string): string[] {
  const readers = Object.entries(config.targets)
    .filter(([, { manifests = [] }]) =>
      manifests.some((path) => (folder + sep).startsWith(projectPath(root, path) + sep)),
    )
    .map(([target]) => target);
  if (readers.length === 0 || readers.includes(name)) return [];
  return [
    `the manifests of ${name} are now in ${folder}, where the target ${listed(readers)} reads its own. Remove them, and import one target at a time, with --target.`,
  ];
}

/** Writes manifests for what the targets hold. With several targets, each gets a folder of its name. */
export async function importTargets(project: Project, out: string, force: boolean): Promise<Imported[]> {
  const imports = await forEachTarget(project.targets, async (target) => {
    const { state } = await withBackend(project, target, {}, (backend) =>
      backend.read(wholeScope(target.system)),
    );
    const folder = project.targets.length > 1 ? join(out, target.name) : out;
    const exports = layOut(target, state, folder);
    // The sample's made-up people and objects would clash with a server's, or be created on it.
    const samples = state.account === undefined ? [] : uneditedSamples(folder, target.system.name);
    const written =
      force && existsSync(folder)
        ? await overwriting(project, target, state, folder, exports, samples)
        : { files: filesOf(exports), warnings: [] };
    return { target, state, folder, samples, objects: exports.length, ...written };
  });
  writeNewFiles(new Map(imports.flatMap(({ files }) => [...files])), force);
  for (const { target, state, folder, samples, warnings } of imports) {
    for (const file of samples) rmSync(file);
    const remarks = [
      ...misplacement(project, target, folder),
      ...omissionsOf(target.system, target.config, state),
    ].map((message): Diagnostic => ({
      severity: 'warning',
      message,
    }));
    project.onWarnings([...warnings, ...remarks, ...(await readBack(project, target, state, folder))]);
  }
  return imports.map(({ target, folder, objects, samples }) => ({
    name: target.name,
    folder,
    objects,
    removed: samples.map((file) => basename(file)),
  }));
}
