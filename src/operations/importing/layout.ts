import { join } from 'node:path';
import { fileStems, manifestText } from '../../manifests/write.js';
import type { State } from '../../model/state.js';
import { kindNamed } from '../../model/system.js';
import type { Target } from '../../project/project.js';
import { exportedObjects } from '../../reconcile/export.js';

/** One object's manifest, and where it goes. */
export interface Export {
  readonly kind: string;
  readonly name: string;
  readonly file: string;
  readonly text: string;
}

const peoplePerFile = 5000;

/** A folder for each kind and a file for each object. People, who may be very many, share files. */
export function layOut({ system, config }: Target, state: State, folder: string): Export[] {
  return [...exportedObjects(system, config, state)].flatMap(([name, resources]) => {
    const kind = kindNamed(system, name);
    const kindFolder = join(folder, name.replace(/\B[A-Z]/g, '-$&').toLowerCase());
    const stemOf = fileStems();
    let file = '';
    return resources.map((resource, index): Export => {
      if (!kind.people || index % peoplePerFile === 0)
        file = join(kindFolder, `${stemOf(kind.people ? 'all' : resource.name)}.yaml`);
      return { kind: name, name: resource.name, file, text: manifestText(system.name, kind, resource) };
    });
  });
}

export function filesOf(exports: Iterable<Export>): Map<string, string> {
  const files = new Map<string, string>();
  for (const { file, text } of exports)
    files.set(file, files.has(file) ? `${files.get(file)}---\n${text}` : text);
  return files;
}
