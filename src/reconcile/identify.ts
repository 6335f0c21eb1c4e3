import { basename } from 'node:path';
import type { Kind, Manifest } from '../model/kind.js';
import { lazy } from '../model/memo.js';
import { compare, nearMisses } from '../model/names.js';
import type { Position } from '../model/problems.js';
import { objectsOf } from '../model/state.js';
import { findRenames, type Claim, type Naming } from './previous-names.js';
import type { Rename } from './renames.js';
import type { Reporter } from './reporter.js';

const nameOf = (manifest: Manifest): Position => manifest.locate(['metadata', 'name']);

export function reportDuplicate(first: Manifest, second: Manifest, reporter: Reporter): void {
  const say = (here: Manifest, there: Position): void =>
    reporter.error(
      nameOf(here),
      `${here.kind} "${here.name}" is declared twice: here and at ${basename(there.file)}:${there.line}. Keep one, or give them different names.`,
    );
  say(second, nameOf(first));
  say(first, nameOf(second));
}

/** Returns a function that reports what is amiss with a name that the backend lacks. */
function newNameCheck(kind: Kind, { state, namespace, reporter }: Naming): (manifest: Manifest) => void {
  // Most plans create nothing, so the objects are searched only for a new name.
  const nearMiss = lazy(() =>
    nearMisses(
      [...objectsOf(state, kind.name).values()].filter(({ builtIn }) => builtIn).map(({ name }) => name),
    ),
  );
  return (manifest) => {
    const { name } = manifest;
    if (kind.editOnly) {
      const fix = reporter.suggest(name, namespace.names, 'Check the name.');
      const message = `there is no ${kind.name} "${name}", and ringfence cannot create one. ${fix}`;
      return reporter.missing(nameOf(manifest), message);
    }
    const like = manifest.previousNames.length > 0 && kind.renamesBuiltIn ? undefined : nearMiss()(name);
    if (like !== undefined)
      reporter.warn(
        nameOf(manifest),
        `"${name}" will be a new ${kind.name}. Did you mean the built-in "${like}"?`,
      );
  };
}

/** Matches one kind's manifests to the backend's objects. They come back in name order, in its spelling. */
export function identify(
  kind: Kind,
  manifests: readonly Manifest[],
  context: Naming,
): { declared: Map<string, Manifest>; renames: Rename[] } {
  const { namespace, ignored, reporter } = context;
  const checkNewName = newNameCheck(kind, context);
  const sorted = manifests.toSorted((a, b) => compare(a.name, b.name));
  const claims = sorted
    .filter(({ previousNames }) => previousNames.length > 0)
    .map((manifest): Claim => ({ manifest, known: namespace.find(manifest.name) }));
  const declared = new Map<string, Manifest>();
  for (const manifest of sorted) {
    const known = namespace.spell(manifest.name);
    const name = known ?? manifest.name;
    const twin = declared.get(name);
    if (twin) reportDuplicate(twin, manifest, reporter);
    else if (ignored(kind.name, name)) {
      reporter.warn(
        nameOf(manifest),
        `${kind.name} "${name}" matches the target's ignore list, so this manifest has no effect.`,
      );
    } else {
      if (known === undefined) {
        checkNewName(manifest);
        namespace.add(name);
      }
      declared.set(name, name === manifest.name ? manifest : { ...manifest, name });
    }
  }

  const renames = findRenames(kind, claims, declared.keys(), context);
  for (const { name, previousName } of renames) {
    namespace.remove(previousName);
    // Where only the spelling changes, the manifest was filed under the old one.
    const manifest = declared.get(previousName);
    if (manifest === undefined) continue;
    namespace.add(name);
    declared.delete(previousName);
    declared.set(name, { ...manifest, name });
  }
  return { declared, renames };
}
