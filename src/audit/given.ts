// Which access ringfence's applies gave, worked out from the runs in the log.
import { isListChange, type ListChange } from '../model/change.js';
import { own, type Json } from '../model/json.js';
import type { AccessList, Kind } from '../model/kind.js';
import { objectsOf, type Spec, type State } from '../model/state.js';
import { kindNamed, type System } from '../model/system.js';
import { impliedBy, type Implied } from '../reconcile/implied.js';
import { dropped, entryCount, listsOf, shared, union, without } from '../reconcile/lists.js';
import { renamedGiven, type Given, type GivenObject } from '../reconcile/reclaim.js';
import { address, renamesIn } from '../reconcile/renames.js';
import type { LoggedChange, Run } from './runs.js';

type Ledger = Map<string, GivenObject>;
type Parts = Pick<GivenObject, 'lists' | 'implied' | 'replaced'>;

const ledgerOf = (given: Given): Ledger =>
  new Map(Array.from(given, (one) => [address(one.kind, one.name), one]));

/** What `spec` still shows of it. An entry that is seen to be gone is not ringfence's when it comes back. */
function stillIn(kind: Kind, object: GivenObject, spec: Spec | undefined): GivenObject | undefined {
  const parts: Record<keyof Parts, Record<string, Json>> = { lists: {}, implied: {}, replaced: {} };
  for (const [field, rule] of listsOf(kind)) {
    if (object.lists[field] === undefined) continue;
    const entries = shared(rule, object.lists[field], spec?.[field]);
    const [implied, replaced] = [object.implied?.[field], object.replaced?.[field]];
    const kept = {
      lists: entries,
      implied: implied && shared(rule, implied, entries),
      replaced: replaced && without(rule, without(rule, replaced, dropped(rule, replaced, entries)), entries),
    };
    for (const part of ['lists', 'implied', 'replaced'] as const)
      if (kept[part] && entryCount(kept[part]) > 0) parts[part][field] = kept[part];
  }
  const ifAny = (part: Spec): Spec | undefined => (Object.keys(part).length > 0 ? part : undefined);
  const { lists, implied, replaced } = parts;
  return (
    ifAny(lists) && {
      kind: object.kind,
      name: object.name,
      lists,
      implied: ifAny(implied),
      replaced: ifAny(replaced),
    }
  );
}

export function seenIn(system: System, given: Given, state: State): Given {
  return [...given].flatMap(
    (one) => stillIn(kindNamed(system, one.kind), one, objectsOf(state, one.kind).get(one.name)?.spec) ?? [],
  );
}

export interface Folding {
  readonly system: System;
  /** The backend at present. It settles a rename whose result is unknown, and has the templates. */
  readonly state: State;
  /** The backend as it was read right after a run that failed, which shows how far a failed step got. */
  readonly afterFailure?: { readonly run: string; readonly state: State };
  /** What had been given before a run that a rollback undoes. */
  readonly before: (run: string) => Given;
}

/** The entries that a change may have added, and those that it is known to have removed. */
function listChanges(kind: Kind, change: LoggedChange, trustsFailed: boolean): ListChange[] {
  const { action, result, steps, fields = [], after } = change;
  const sent = steps.filter((step) => step.result !== 'failed' || trustsFailed);
  if (action === 'create') {
    const paths = result === 'done' || sent.length > 0 ? Object.keys(kind.lists ?? {}) : [];
    return paths.map((path) => ({ path, added: after?.[path] ?? [], removed: [] }));
  }
  if (result === 'done') return fields.filter(isListChange);
  return sent.flatMap((step) =>
    (step.fields ?? [])
      .filter(isListChange)
      .map((field) => (step.result === 'done' ? field : { ...field, removed: [] })),
  );
}

const at = (part: Spec | undefined, field: string, value: Json): Spec => ({ ...part, [field]: value });

/** A level that is lowered was there before, and one that is raised goes back to what was there before. */
function withLevels(
  rule: AccessList,
  parts: Parts,
  { path, added }: ListChange,
  before: Json | undefined,
): Parts {
  const ours = parts.lists[path];
  const theirs = union(rule, without(rule, before, ours), parts.replaced?.[path]);
  const raised = dropped(rule, added, theirs);
  const touched = Object.keys(added ?? {});
  const others = Object.fromEntries(
    Object.entries(ours ?? {}).filter(([key]) => !touched.includes(key)),
  ) as Json;
  return {
    ...parts,
    lists: at(parts.lists, path, union(rule, others, raised)),
    replaced: at(parts.replaced, path, theirs),
  };
}

function withAdded(
  rule: AccessList,
  parts: Parts,
  field: ListChange,
  change: LoggedChange,
  implied?: Implied,
): Parts {
  const { path } = field;
  if (rule.shape === 'map') return withLevels(rule, parts, field, change.before?.[path]);
  const listed = new Set(change.listed);
  const brought =
    implied && (rule.members || rule.moves)
      ? (field.added as string[]).filter(
          (name) => !listed.has(name) && implied(change.kind, change.name, name),
        )
      : [];
  // Where everyone needs a place, the one that a template picks is nothing to take back.
  const added = rule.moves ? without(rule, field.added, brought) : field.added;
  return {
    ...parts,
    lists: at(parts.lists, path, union(rule, parts.lists[path], added)),
    ...(brought.length > 0 && {
      implied: at(parts.implied, path, union(rule, parts.implied?.[path], brought)),
    }),
  };
}

/** A rollback gives nothing of its own: what it puts back is whose it was. */
function withRestored(rule: AccessList, parts: Parts, { path, added }: ListChange, earlier?: Parts): Parts {
  const back = shared(rule, added, earlier?.lists[path]);
  const joined = (part: 'implied' | 'replaced'): Spec =>
    at(parts[part], path, union(rule, parts[part]?.[path], earlier?.[part]?.[path]));
  return {
    lists: at(parts.lists, path, union(rule, parts.lists[path], back)),
    implied: joined('implied'),
    replaced: joined('replaced'),
  };
}

function foldChange(
  ledger: Ledger,
  change: LoggedChange,
  { kind, implied, earlier, seen }: { kind: Kind; implied?: Implied; earlier?: Ledger; seen?: State },
): void {
  const { name, action, result, before, readBack } = change;
  const key = address(kind.name, name);
  if (action === 'delete') return void (result === 'done' && ledger.delete(key));
  const known = ledger.get(key);
  let parts: Parts = (known && stillIn(kind, known, before)) ?? { lists: {} };
  for (const field of listChanges(kind, change, seen !== undefined)) {
    const rule = own(kind.lists, field.path);
    if (rule === undefined || entryCount(field.added) + entryCount(field.removed) === 0) continue;
    const added = earlier
      ? withRestored(rule, parts, field, earlier.get(key))
      : withAdded(rule, parts, field, change, implied);
    const left = without(rule, added.lists[field.path], field.removed);
    parts = { lists: at(added.lists, field.path, left), implied: added.implied, replaced: added.replaced };
  }
  const shown = seen
    ? objectsOf(seen, kind.name).get(name)?.spec
    : result === 'manual'
      ? undefined
      : readBack;
  const object = stillIn(kind, { kind: kind.name, name, ...parts }, seen || shown ? shown : parts.lists);
  if (object) ledger.set(key, object);
  else ledger.delete(key);
}

/** An object as it was when a run ended: as the next run to touch it found it, or else as it is. */
function specsAfter(
  runs: readonly Run[],
  index: number,
  state: State,
): (kind: string, name: string) => Spec | undefined {
  return (kind, name) => {
    for (const run of runs.slice(index)) {
      const change = run.changes.find(
        (one) => one.kind === kind && [one.name, one.previousName].includes(name),
      );
      if (change) return run === runs[index] ? change.after : change.before;
    }
    return objectsOf(state, kind).get(name)?.spec;
  };
}

/** What has been given once these runs, all of one backend, have followed `given`. */
export function afterRuns(
  given: Given,
  runs: readonly Run[],
  folding: Folding,
  onRun?: (run: Run, before: () => Given) => void,
): GivenObject[] {
  const { system, state, afterFailure } = folding;
  let ledger = ledgerOf(given);
  for (const [index, run] of runs.entries()) {
    onRun?.(run, () => [...ledger.values()]);
    const started = run.changes.filter(({ result, steps }) => result === 'done' || steps.length > 0);
    const renames = renamesIn(
      started.filter(
        ({ kind, previousName = '', result, steps }) =>
          result === 'done' || steps[0]?.result === 'done' || !objectsOf(state, kind).has(previousName),
      ),
    );
    if (renames.length > 0) ledger = ledgerOf(renamedGiven(system, [...ledger.values()], renames));
    const implied = impliedBy(system, run.changes, specsAfter(runs, index, state));
    const earlier = run.undoes === undefined ? undefined : ledgerOf(folding.before(run.undoes));
    const seen = afterFailure?.run === run.run ? afterFailure.state : undefined;
    const renamed = new Set(renames.map(({ name }) => name));
    for (const change of started) {
      const kind = kindNamed(system, change.kind);
      const isRenamed = change.previousName === undefined || renamed.has(change.name);
      if (kind.lists && isRenamed) foldChange(ledger, change, { kind, implied, earlier, seen });
    }
  }
  return [...ledger.values()];
}

/** For each run that one of these undoes, what had been given before it. They must be the backend's whole history. */
export function beforeUndone(runs: readonly Run[], folding: Omit<Folding, 'before'>): Folding['before'] {
  const undone = new Set(runs.map(({ undoes }) => undoes));
  const found = new Map<string, Given>();
  const before: Folding['before'] = (run) => found.get(run) ?? [];
  afterRuns([], runs, { ...folding, before }, ({ run }, given) => undone.has(run) && found.set(run, given()));
  return before;
}
