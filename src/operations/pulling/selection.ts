import type { Change } from '../../model/change.js';
import { caseless, didYouMean, loose } from '../../model/names.js';
import { RingfenceError } from '../../model/problems.js';
import { objectsOf } from '../../model/state.js';
import { ignoredBy } from '../../reconcile/ownership.js';
import { address } from '../../reconcile/renames.js';
import type { View } from './view.js';

type Named = Pick<Change, 'kind' | 'name'>;

function objectsIn({ target, desired }: View): Named[] {
  const ignored = ignoredBy(target.config);
  return target.system.kinds.flatMap(({ name: kind }) => {
    const names = new Set(
      [desired.current, desired.next].flatMap((state) => [...objectsOf(state, kind).keys()]),
    );
    return [...names].filter((name) => !ignored(kind, name)).map((name) => ({ kind, name }));
  });
}

const keyOf = (typed: string): string =>
  typed.replace(/^([^/]*)(.*)$/s, (_, kind: string, name: string) => loose(kind) + caseless(name));

/** Returns a function that gives the changes to pull: all of a view's, or those of the objects named `Kind/NAME`. */
export function selecting(
  views: readonly View[],
  objects: readonly string[],
): (view: View) => readonly Change[] {
  if (objects.length === 0) return ({ changes }) => changes;
  const written = ({ kind, name }: Named): string => `${kind}/${name}`;
  const known = views.flatMap(objectsIn).map(written);
  const keys = new Set(known.map(keyOf));
  for (const typed of objects.filter((one) => !keys.has(keyOf(one)))) {
    const fix = didYouMean(typed, known, 'Write a kind, a slash and a name, as in UserGroup/Sales.');
    throw new RingfenceError(`--object: no selected target manages or has "${typed}". ${fix}`);
  }
  const wanted = new Set(objects.map(keyOf));
  return (view) => {
    const changes = new Map(view.changes.map((change) => [address(change.kind, change.name), change]));
    // Naming an object that no manifest declares adopts it, as if the target pruned it.
    return objectsIn(view)
      .filter((object) => wanted.has(keyOf(written(object))))
      .flatMap(({ kind, name }): Change | Change[] => {
        if (view.manifestOf(kind, name)) return changes.get(address(kind, name)) ?? [];
        return objectsOf(view.desired.current, kind).has(name) ? { action: 'delete', kind, name } : [];
      });
  };
}
