import { isListChange, type FieldChange } from '../model/change.js';
import { equal, isObject, own, valueAt } from '../model/json.js';
import type { Kind, Manifest } from '../model/kind.js';
import { listed } from '../model/names.js';
import type { Locate } from '../model/problems.js';
import { draftOf, objectsOf, type Spec, type State } from '../model/state.js';
import type { System } from '../model/system.js';
import type { Desired } from '../reconcile/desired.js';
import { diffFields } from '../reconcile/diff.js';
import { entriesIn, shared, without } from '../reconcile/lists.js';
import { address } from '../reconcile/renames.js';
import type { Restoration } from './inverse.js';

function sharedPart(now: Spec, before: Spec): Spec {
  const entries = Object.entries(now).flatMap(([key, value]) => {
    const old = own(before, key);
    return old === undefined
      ? []
      : [[key, isObject(value) && isObject(old) ? sharedPart(value, old) : value] as const];
  });
  return Object.fromEntries(entries);
}

/** A manifest moves nobody out of such a list unless another lists them, and before the run none may have. */
function withoutJoiners({ kind, spec, change }: Restoration, now: Spec): Spec {
  const left = Object.entries(kind.lists ?? {}).flatMap(([field, rule]) =>
    rule.moves
      ? [[field, without(rule, now[field], without(rule, change.after?.[field], spec?.[field]))] as const]
      : [],
  );
  return { ...now, ...Object.fromEntries(left) };
}

/** The state without the settings and places that were not there before the run, which a manifest would leave alone. */
export function withoutNewSettings(state: State, restorations: readonly Restoration[]): State {
  const draft = draftOf(state);
  for (const restoration of restorations) {
    const { kind, name, renamedTo, spec } = restoration;
    const now = objectsOf(state, kind.name).get(renamedTo ?? name);
    if (now)
      draft.put(kind.name, {
        ...now,
        spec: withoutJoiners(restoration, spec ? sharedPart(now.spec, spec) : now.spec),
      });
  }
  return draft;
}

/** A manifest leaves unlisted entries of a page alone, unless its kind has `without` to name them in. */
function removalsOf({ schema }: Kind, now: Spec | undefined, spec: Spec): Spec {
  const pages = Object.keys(schema.properties?.without?.properties ?? {}).flatMap((page) => {
    const added = Object.keys(now?.[page] ?? {}).filter((key) => valueAt(spec, [page, key]) === undefined);
    return added.length > 0 ? [[page, added] as const] : [];
  });
  return pages.length > 0 ? { without: Object.fromEntries(pages) } : {};
}

/** The manifest that an administrator would write to put the object back. */
export function manifestOf(
  { kind, name, renamedTo, spec }: Omit<Restoration, 'change'>,
  state: State,
  locate: Locate,
): Manifest[] {
  if (spec === undefined) return [];
  const now = objectsOf(state, kind.name).get(renamedTo ?? name);
  return [
    {
      kind: kind.name,
      name,
      previousNames: renamedTo === undefined ? [] : [renamedTo],
      additive: [],
      restores: true,
      spec: {
        ...(kind.exported?.({ ...now, name, spec }, state) ?? spec),
        ...removalsOf(kind, now?.spec, spec),
      },
      locate,
    },
  ];
}

/**
 * The objects that the run left alone, and that would gain entries because an account is created anew from a
 * template. Each is to keep what it has.
 */
export function bystanders(
  system: System,
  restorations: readonly Restoration[],
  { current, next }: Desired,
): Omit<Restoration, 'change'>[] {
  const restored = new Set(restorations.map(({ kind, name }) => address(kind.name, name)));
  return system.kinds.flatMap((kind) =>
    [...objectsOf(current, kind.name).values()].flatMap(({ name, spec: now }) => {
      const planned = objectsOf(next, kind.name).get(name)?.spec ?? now;
      if (planned === now || restored.has(address(kind.name, name))) return [];
      const spec = { ...planned };
      for (const [field, rule] of Object.entries(kind.lists ?? {}))
        if (!rule.moves) spec[field] = shared(rule, now[field], planned[field]);
      return equal(spec, planned) ? [] : { kind, name, spec };
    }),
  );
}

function shortfallOf(label: string, field: FieldChange): string {
  if (!isListChange(field)) {
    return field.after === undefined
      ? `${field.path} of ${label} had no value before the run, and a rollback cannot unset it. It stays ${JSON.stringify(field.before)}.`
      : `${field.path} of ${label} cannot go back to exactly what it was.`;
  }
  const [lacking, extra] = [entriesIn(field.added), entriesIn(field.removed)];
  const how = [
    lacking.length > 0 ? `lacks ${listed(lacking, 20)}` : [],
    extra.length > 0 ? `keeps ${listed(extra, 20)}` : [],
  ];
  return `${field.path} of ${label} cannot go back to exactly what it was: it ${how.flat().join(', and ')}.`;
}

/** What the state that a rollback leaves still lacks of the one before the run. */
export function lossesOf({ kind, name, spec, change }: Restoration, state: State, next: State): string[] {
  const label = `${kind.name} "${name}"`;
  const result = objectsOf(next, kind.name).get(name)?.spec;
  if (spec === undefined) return result ? [`${label} stays, because ringfence may not delete it.`] : [];
  if (result === undefined) return [`${label} cannot come back, because the target ignores it.`];

  const losses = diffFields(kind, result, spec).map((field) => shortfallOf(label, field));
  if (change.action === 'delete' && !objectsOf(state, kind.name).has(name)) {
    const lost = [
      ...(kind.people && spec.mailbox !== false ? ["its mailbox's messages and greetings"] : []),
      ...(kind.secrets ? ['its PIN and password'] : []),
      'anything else that ringfence does not manage',
    ];
    losses.push(`${label} is created anew. What cannot come back: ${lost.join('; ')}.`);
  } else if (change.secrets)
    losses.push(
      `The run set a secret of ${label} (${Object.keys(change.secrets).join(', ')}). The earlier one cannot come back.`,
    );
  return losses;
}
