// Access lists other than those of people. What a plan would add, pull removes, and the reverse.
import type { ListChange } from '../../model/change.js';
import { isObject, own, type Json } from '../../model/json.js';
import type { AccessList, Kind, Manifest } from '../../model/kind.js';
import { entryOf } from '../../model/memo.js';
import { caseless, listed, loose, sortedSet } from '../../model/names.js';
import { namespaceOf } from '../../reconcile/people-lists.js';
import { stepIn, type Step, type View } from './view.js';

type Names = readonly string[];

const wordKey = (name: string): string => loose(name).replaceAll('_', '');

/** Returns a function that finds how a manifest spells one of the backend's names. */
function spellings(written: Names, respell: (typed: string) => string = String): (name: string) => Names {
  const indexes = [caseless, wordKey].map((key) => {
    const index = new Map<string, string[]>();
    for (const typed of written) entryOf(index, key(respell(typed)), () => []).push(typed);
    return (name: string) => index.get(key(name));
  });
  return (name) => indexes[0]?.(name) ?? indexes[1]?.(name) ?? [];
}

/** Adding comes first, so that a list keeps its style when all of its items are replaced. */
function setSteps(manifest: Manifest, path: string[], adds: Names, removes: Names): Step[] {
  const label = path.join('.');
  const gone = new Set(removes);
  const matches = (item: unknown): boolean => typeof item === 'string' && gone.has(item.trim().normalize());
  return [
    ...(adds.length > 0
      ? [stepIn(manifest, { action: 'add', path, items: adds }, `add ${listed(adds)} to ${label}`)]
      : []),
    ...(gone.size > 0
      ? [
          stepIn(
            manifest,
            { action: 'remove', path, matches },
            `remove ${listed(removes)} from ${label}`,
            removes,
          ),
        ]
      : []),
  ];
}

function levelSteps(kind: Kind, manifest: Manifest, path: string[], level: Json | undefined): Step[] {
  const [field = '', key = ''] = path;
  const label = path.join('.');
  const written = manifest.spec[field];
  if (level === undefined && isObject(written) && own(written, key) !== undefined)
    return [stepIn(manifest, { action: 'delete', path }, `delete ${label}`)];
  // What comes from the object that this one copies can only be overruled.
  const isCopy = kind.source !== undefined && manifest.spec[kind.source] !== undefined;
  const value = (level as string | undefined) ?? (isCopy ? 'none' : undefined);
  return value === undefined
    ? []
    : [stepIn(manifest, { action: 'set', path, value }, `set ${label} to ${value}`)];
}

export function listSteps(
  view: View,
  kind: Kind,
  manifest: Manifest,
  { shape }: AccessList,
  { path: field, added, removed }: ListChange,
): Step[] {
  const to = namespaceOf(kind, field, manifest.spec);
  const namespace = to === undefined ? undefined : view.namespaces(to);
  const typedIn = (list: Json | undefined, names: Json | undefined): Names =>
    ((names ?? []) as Names).flatMap(
      spellings((list ?? []) as Names, (typed) => namespace?.find(typed) ?? typed),
    );
  const written = manifest.spec[field];
  if (shape === 'set') return setSteps(manifest, [field], removed as Names, typedIn(written, added));

  const [stated = {}, surplus = {}, found = {}] = [written, added, removed].map((list) =>
    isObject(list) ? list : {},
  );
  const keysFor = spellings(Object.keys(stated));
  const steps = sortedSet([...Object.keys(surplus), ...Object.keys(found)]).flatMap((name) => {
    const [key = name] = keysFor(name);
    const path = [field, key];
    if (shape === 'map') return levelSteps(kind, manifest, path, own(found, name));
    const [adds, removes] = [
      (own(found, name) ?? []) as Names,
      typedIn(own(stated, key), own(surplus, name)),
    ];
    const isEmptied = adds.length === 0 && removes.length === (own(stated, key) as Names | undefined)?.length;
    return isEmptied
      ? [stepIn(manifest, { action: 'delete', path }, `delete ${path.join('.')}`)]
      : setSteps(manifest, path, adds, removes);
  });
  const deletes = (step: Step): number => Number('edit' in step && step.edit.action === 'delete');
  return steps.sort((a, b) => deletes(a) - deletes(b));
}
