import { join } from 'node:path';
import { findManifestFiles } from '../manifests/discover.js';
import { loadManifests } from '../manifests/load.js';
import { fileStems, manifestText } from '../manifests/write.js';
import { counted, listed } from '../model/names.js';
import type { Diagnostic } from '../model/problems.js';
import type { State } from '../model/state.js';
import { kindNamed } from '../model/system.js';
import { diffStates } from '../reconcile/diff.js';
import { exportedObjects } from '../reconcile/export.js';
import { withBackend } from '../project/backend.js';
import { writeNewFiles } from '../project/files.js';
import { forEachTarget, type Project, type Target } from '../project/project.js';
import { desiredFor } from './validate.js';

export interface Imported {
  readonly name: string;
  readonly folder: string;
  readonly objects: number;
}

/** A folder for each kind and a file for each object. People, who may be very many, share files. */
function layOut(
  { system, config }: Target,
  state: State,
  folder: string,
): { files: [string, string][]; objects: number } {
  const files: [string, string][] = [];
  let objects = 0;
  for (const [name, resources] of exportedObjects(system, config, state)) {
    const kind = kindNamed(system, name);
    const kindFolder = name.replace(/\B[A-Z]/g, '-$&').toLowerCase();
    const stemOf = fileStems();
    const perFile = kind.people ? 5000 : 1;
    objects += resources.length;
    for (let start = 0; start < resources.length; start += perFile) {
      const some = resources.slice(start, start + perFile);
      const stem = stemOf(kind.people ? 'all' : (some[0]?.name ?? ''));
      files.push([
        join(folder, kindFolder, `${stem}.yaml`),
        some.map((resource) => manifestText(system.name, kind, resource)).join('---\n'),
      ]);
    }
  }
  return { files, objects };
}

/** A server may hold what no manifest can say. Reading the folder back shows that now, not at the first plan. */
async function readBack(
  project: Project,
  target: Target,
  state: State,
  folder: string,
): Promise<Diagnostic[]> {
  const loaded = await loadManifests(findManifestFiles([folder], [project.file]), target.system);
  const desired = desiredFor(target, { ...loaded, state });
  const faults = [...loaded.diagnostics, ...desired.diagnostics].filter(
    ({ severity }) => severity === 'error',
  );
  if (faults.length > 0)
    return faults.map((fault) => ({
      ...fault,
      severity: 'warning',
      message: `mend this before planning: ${fault.message}`,
    }));
  const changed = diffStates(target.system, desired.current, desired.next, desired).map(
    ({ kind, name }) => `${kind} "${name}"`,
  );
  const message = `a plan of ${folder} would still change ${counted(changed.length, 'object')}: ${listed(changed)}. Read that plan before applying it.`;
  return changed.length > 0 ? [{ severity: 'warning', message }] : [];
}

/** Writes manifests for what the targets hold. With several targets, each gets a folder of its name. */
export async function importTargets(project: Project, out: string, force: boolean): Promise<Imported[]> {
  const imports = await forEachTarget(project.targets, async (target) => {
    const { state } = await withBackend(project, target, {}, (backend) => backend.read({}));
    const folder = project.targets.length > 1 ? join(out, target.name) : out;
    return { target, state, folder, ...layOut(target, state, folder) };
  });
  writeNewFiles(new Map(imports.flatMap(({ files }) => files)), force);
  for (const { target, state, folder } of imports)
    project.onWarnings(await readBack(project, target, state, folder));
  return imports.map(({ target, folder, objects }) => ({ name: target.name, folder, objects }));
}
