import { existsSync, statSync } from 'node:fs';
import { findManifestFiles } from '../manifests/discover.js';
import { loadManifests, type LoadedManifests } from '../manifests/load.js';
import { RingfenceError, type Diagnostic } from '../model/problems.js';
import { projectPath, type Project } from './project.js';

export interface SharedPeople extends LoadedManifests {
  readonly files: readonly string[];
}

const known = new WeakMap<Project, { readonly stamp: string; readonly people: SharedPeople }>();

function stampOf(file: string): string {
  const { ino, size, ctimeNs } = statSync(file, { bigint: true });
  return [file, ino, size, ctimeNs].join(' ');
}

/**
 * The teams and people that every target sees. They are parsed once for all targets, and again when a file changes.
 * A missing folder is an error: those who have left would return without it.
 */
export async function readPeople(project: Project): Promise<SharedPeople> {
  const { root, config, locate } = project;
  const paths = config.people ?? [];
  const missing = paths.flatMap((path, index): Diagnostic[] => {
    if (existsSync(projectPath(root, path))) return [];
    const message = `there is no file or folder "${path}" next to ringfence.yaml. Correct the path, or create it. Git keeps no empty folder.`;
    return [{ severity: 'error', message, position: locate(['people', index]) }];
  });
  if (missing.length > 0) throw new RingfenceError(missing);

  const files = findManifestFiles(
    paths.map((path) => projectPath(root, path)),
    [project.file],
  );
  const stamp = files.map(stampOf).join('\n');
  const last = known.get(project);
  if (last?.stamp === stamp) return last.people;
  const people = { ...(await loadManifests(files)), files };
  known.set(project, { stamp, people });
  return people;
}
