import type { Change, FieldChange } from '../model/change.js';
import { equal, isObject, own, sortKeys, valueAt, type Json } from '../model/json.js';
import type { Kind, Manifest } from '../model/kind.js';
import { sortedSet } from '../model/names.js';
import { objectsOf, type Draft, type Spec, type State } from '../model/state.js';
import type { System } from '../model/system.js';
import { entryCount, without } from './lists.js';
import { withoutSecrets } from './merge.js';
import { sourcesFirst } from './order.js';
import { address, renamed, renamesIn, type Rename } from './renames.js';

function diffSettings(path: string, before: Json | undefined, after: Json | undefined): FieldChange[] {
  if (equal(before, after)) return [];
  if (!isObject(after) || (before !== undefined && !isObject(before))) return [{ path, before, after }];
  const keys = sortedSet([...Object.keys(before ?? {}), ...Object.keys(after)]);
  return keys.flatMap((key) => diffSettings(`${path}.${key}`, own(before, key), own(after, key)));
}

export function diffFields(kind: Kind, before: Spec, after: Spec): FieldChange[] {
  return sortedSet([...Object.keys(before), ...Object.keys(after)]).flatMap((path) => {
    const rule = own(kind.lists, path);
    if (rule === undefined) return diffSettings(path, before[path], after[path]);
    const [added, removed] = [
      without(rule, after[path], before[path]),
      without(rule, before[path], after[path]),
    ];
    return entryCount(added) + entryCount(removed) > 0 ? [{ path, added, removed }] : [];
  });
}

function secretsOf(kind: Kind, manifest: Manifest | undefined): Pick<Change, 'secrets'> {
  const named = (kind.secrets ?? [])
    .map((path) => [path, valueAt(manifest?.spec, path.split('.'))])
    .filter(([, name]) => name);
  return named.length > 0 ? { secrets: Object.fromEntries(named) as Record<string, string> } : {};
}

function creation(kind: Kind, name: string, after: Spec, manifest: Manifest | undefined): Change {
  const stated = { ...(manifest ? withoutSecrets(kind, manifest.spec) : after) };
  for (const field of Object.keys(kind.lists ?? {})) stated[field] = after[field];
  return {
    action: 'create',
    kind: kind.name,
    name,
    after: sortKeys(after),
    stated: sortKeys(stated),
    ...secretsOf(kind, manifest),
  };
}

export interface DiffOptions {
  /** Already applied to `before`. */
  readonly renames?: readonly Rename[];
  readonly declared?: ReadonlyMap<string, ReadonlyMap<string, Manifest>>;
  /** Whether an object that exists is sent its secrets again. */
  readonly resends?: (kind: string, name: string) => boolean;
}

/** The one differ. Creations and updates go down the kinds' dependency order, and deletions come back up. */
export function diffStates(system: System, before: State, after: State, options: DiffOptions = {}): Change[] {
  const previousNames = new Map(
    options.renames?.map(({ kind, name, previousName }) => [address(kind, name), previousName]),
  );
  const written = system.kinds.flatMap((kind) => {
    const [olds, news] = [objectsOf(before, kind.name), objectsOf(after, kind.name)];
    const changes = new Map<string, Change>();
    for (const [name, { spec }] of news) {
      const old = olds.get(name)?.spec;
      if (old === spec && previousNames.size === 0 && !options.resends?.(kind.name, name)) continue;
      const manifest = options.declared?.get(kind.name)?.get(name);
      if (old === undefined) {
        changes.set(name, creation(kind, name, spec, manifest));
        continue;
      }
      const fields = old === spec ? [] : diffFields(kind, old, spec);
      const previousName = previousNames.size > 0 ? previousNames.get(address(kind.name, name)) : undefined;
      const secrets = options.resends?.(kind.name, name) ? secretsOf(kind, manifest) : {};
      if (fields.length === 0 && previousName === undefined && !secrets.secrets) continue;
      const sides = { before: sortKeys(old), after: sortKeys(spec), fields: sortKeys(fields) };
      changes.set(name, { action: 'update', kind: kind.name, name, previousName, ...sides, ...secrets });
    }
    const byName = [...changes.keys()].sort().map((name) => changes.get(name) as Change);
    const { source } = kind;
    return source === undefined
      ? byName
      : sourcesFirst(byName, ({ stated }) => changes.get(stated?.[source] as string));
  });
  const deleted = system.kinds.toReversed().flatMap((kind) => {
    const [olds, news] = [objectsOf(before, kind.name), objectsOf(after, kind.name)];
    const names = [...olds.keys()].filter((name) => !news.has(name)).sort();
    return names.map((name): Change => ({
      action: 'delete',
      kind: kind.name,
      name,
      before: sortKeys(olds.get(name)?.spec),
    }));
  });
  return [...written, ...deleted];
}

/** The state that `changes` leave. */
export function withChanges(system: System, state: State, changes: readonly Change[]): Draft {
  const draft = renamed(system, state, renamesIn(changes));
  for (const { kind, name, after } of changes) {
    if (after === undefined) draft.remove(kind, name);
    else draft.put(kind, { ...objectsOf(draft, kind).get(name), name, spec: after });
  }
  return draft;
}
