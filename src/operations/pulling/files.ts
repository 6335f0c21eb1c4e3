// Which targets read a file, and where a new manifest goes.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { findManifestFiles } from '../../manifests/discover.js';
import { fileStems } from '../../manifests/write.js';
import type { Kind } from '../../model/kind.js';
import { remembered } from '../../model/memo.js';
import { projectPath, type Project } from '../../project/project.js';
import type { View } from './view.js';

export const realPath = (file: string): string =>
  existsSync(file) ? realpathSync(file) : join(realpathSync(dirname(file)), basename(file));

/** The targets, selected or not, that read a file as YAML, or would once it exists. None reads a CSV file so. */
export type Readers = (file: string) => readonly string[];

export function readersIn({ root, config }: Project): Readers {
  const targets = Object.entries(config.targets).map(([name, { manifests = [] }]) => {
    const roots = manifests.map((path) => projectPath(root, path)).filter(existsSync);
    const files = new Set(findManifestFiles(roots, []).map(realPath));
    return { name, files, folders: roots.map((folder) => realPath(folder) + sep) };
  });
  return remembered((file: string) => {
    const real = realPath(file);
    return targets
      .filter(({ files, folders }) =>
        existsSync(file) ? files.has(real) : folders.some((folder) => real.startsWith(folder)),
      )
      .map(({ name }) => name);
  });
}

/**
 * Returns a function that gives a new object's file: beside others of its kind, and for its target alone where that
 * can be. People, who may be very many, share a file.
 */
export function homesFor(
  { root }: Project,
  { target, loaded }: View,
  readers: Readers,
): (kind: Kind, name: string) => string {
  const roots = target.config.manifests.map((path) => projectPath(root, path));
  const folders = roots.filter((path) => statSync(path).isDirectory());
  const stemOf = fileStems();
  const fileIn = (folder: string, name: string): string => {
    const file = join(folder, `${stemOf(name)}.yaml`);
    return existsSync(file) ? fileIn(folder, name) : file;
  };
  const isOwn = (path: string): boolean =>
    readers(folders.includes(path) || !roots.includes(path) ? join(path, '.new') : path).join() ===
    target.name;
  const placeOf = remembered((kind: Kind): string => {
    const sibling = loaded.manifests.find((manifest) => manifest.kind === kind.name);
    const places = [...(sibling ? [dirname(sibling.locate([]).file)] : []), ...folders, ...roots];
    const place = places.find(isOwn) ?? roots[0] ?? root;
    return kind.people && statSync(place).isDirectory() ? fileIn(place, `${kind.name}s`) : place;
  });
  return (kind, name) => {
    const place = placeOf(kind);
    return statSync(place, { throwIfNoEntry: false })?.isDirectory() ? fileIn(place, name) : place;
  };
}
