import type { TargetConfig } from '../generated/config.js';
import type { Kind, Manifest } from '../model/kind.js';
import { loose } from '../model/names.js';
import type { Diagnostic, Position } from '../model/problems.js';
import { draftOf, objectsOf, withObjects, type Resource, type State } from '../model/state.js';
import { kindNamed, type Place, type System } from '../model/system.js';
import { identify } from './identify.js';
import { ignoreBreaches } from './ignored-changes.js';
import { defaultSpec, merge, type MergeContext } from './merge.js';
import { sourcesFirst } from './order.js';
import { ignoredBy, isCustom, isUnread, prunes } from './ownership.js';
import { checkDeletions, prune } from './prune.js';
import { reclaim, renamedGiven, type Given } from './reclaim.js';
import { renamed, type Rename } from './renames.js';
import { createReporter } from './reporter.js';
import { namespacesOf } from './spelling.js';
import {
  leaversIn,
  removeLeavers,
  withdraw,
  withoutAbsent,
  type Optional,
  type Withdrawal,
  type Withdrawing,
} from './withdrawals.js';

export interface DesiredInput {
  readonly system: System;
  readonly config: TargetConfig;
  readonly state: State;
  readonly manifests: readonly Manifest[];
  /** Where a fault is shown when no manifest declares its object. */
  readonly position: () => Position;
  /** Documents too faulty to use. Names that occur in them are not reported as unknown, or pruned. */
  readonly unreadable?: readonly string[];
  /** The state is only the factory's, standing in for a server that was never read. */
  readonly blind?: boolean;
  /** Which undeclared custom objects to delete. Default: those of the kinds that the target prunes. */
  readonly deletes?: (kind: Kind, name: string) => boolean;
  /** People whose names stay in lists when their object is deleted, as the stored backend allows. */
  readonly staysListed?: (name: string) => boolean;
  readonly withdrawals?: readonly Withdrawal[];
  /** Accounts that are to be in no list of any object. The backend need not have them. */
  readonly leavers?: readonly string[];
  readonly optional?: Optional;
  /** What applies gave. Where no manifest declares it, it is reclaimed or warned of. */
  readonly given?: Given;
}

export interface Desired {
  /** The backend's state with `renames` applied. */
  readonly current: State;
  readonly next: State;
  readonly renames: readonly Rename[];
  /** By kind and name, prepared and respelled. */
  readonly declared: ReadonlyMap<string, ReadonlyMap<string, Manifest>>;
  /** What the mass-removal guard weighs the plan against, where that is not `declared`. */
  readonly managed?: Desired['declared'];
  /** The addresses of the objects that lose entries to `reclaim`. */
  readonly reclaimed: ReadonlySet<string>;
  /** How many custom objects stay although no manifest declares them. */
  readonly unmanaged: number;
  readonly diagnostics: readonly Diagnostic[];
}

/** The built-in object that had this name before the site renamed it. */
const installedUnder = (state: State, kind: string, name: string): Resource | undefined =>
  [...objectsOf(state, kind).values()].find(
    ({ installedAs }) => installedAs && loose(installedAs) === loose(name),
  );

/** Works out the state that the manifests ask for, and everything that is wrong with it. */
export function desiredState(input: DesiredInput): Desired {
  const { system, config, state, unreadable = [], deletes = (kind) => prunes(config, kind) } = input;
  const reporter = createReporter(input.blind === true);
  const namespaces = namespacesOf(system, state);
  const ignored = ignoredBy(config);
  const inUnreadable = (name: string): boolean => unreadable.some((text) => text.includes(name));
  const hasLeft = leaversIn(system, input.leavers ?? [], ignored);
  // A leaver's own manifest must not bring back an account that is gone.
  const isGone = (kind: Kind, { name, previousNames }: Manifest): boolean =>
    kind.people === true &&
    hasLeft?.(kind.name, name) === true &&
    ![name, ...previousNames].some((one) =>
      objectsOf(state, kind.name).has(namespaces(kind.name).find(one) ?? one),
    );

  const declaredByKind = new Map<string, Map<string, Manifest>>();
  let renames: Rename[] = [];
  for (const kind of system.kinds) {
    const manifests = input.manifests.filter(
      (manifest) => manifest.kind === kind.name && !isGone(kind, manifest),
    );
    if (manifests.length === 0) continue;
    if (isUnread(kind, state)) {
      for (const { name, locate } of manifests)
        reporter.error(
          locate(['kind']),
          `${kind.name} "${name}" cannot be planned, because no ${kind.name} was read from the server. ${kind.unread}`,
        );
      continue;
    }
    const found = identify(kind, manifests, { state, namespace: namespaces(kind.name), ignored, reporter });
    declaredByKind.set(kind.name, found.declared);
    renames = renames.concat(found.renames);
  }
  const declared = (kind: string, name: string): Manifest | undefined => declaredByKind.get(kind)?.get(name);

  const named = renames.length === 0 ? state : renamed(system, state, renames);
  const assumed = system.kinds
    .filter(({ editOnly }) => editOnly)
    .flatMap((kind) =>
      [...(declaredByKind.get(kind.name)?.keys() ?? [])]
        .filter((name) => !objectsOf(named, kind.name).has(name))
        .map((name) => [kind.name, { name, spec: defaultSpec(kind) }] as const),
    );
  const current = withObjects(named, assumed);
  const next = draftOf(current);
  const people = new Set(system.kinds.filter((kind) => kind.people).map(({ name }) => name));
  const context: MergeContext = {
    next,
    namespaces,
    reporter,
    declared,
    ignored,
    spared: config.ignore?.length ? (kind, name) => people.has(kind) && ignored(kind, name) : undefined,
    unknown(manifest, path, namespace, name) {
      if (inUnreadable(name)) return;
      const key = system.key(name, namespace);
      const rename = renames.find(
        ({ kind, previousName }) => kind === namespace && system.key(previousName, kind) === key,
      );
      const otherwise = system.catalogues?.includes(namespace)
        ? 'Check the name.'
        : 'Check the name. If it is gone, remove it here; if it is new, create it first.';
      const present = people.has(namespace) ? undefined : installedUnder(state, namespace, name);
      const fix = rename
        ? `This plan renames it: write "${rename.name}".`
        : present
          ? `It has been renamed: write "${present.name}".`
          : (system.kinds.find((kind) => kind.name === namespace)?.meantBy?.(name, next) ??
            reporter.suggest(name, namespaces(namespace).names, otherwise));
      reporter.missing(manifest.locate(['spec', ...path]), `there is no ${namespace} "${name}". ${fix}`);
    },
  };
  const withdrawing: Withdrawing = { system, next, namespaces, ignored, declared };
  const isPruned = (namespace: string, name: string): boolean => {
    const kind = people.has(namespace) ? kindNamed(system, namespace) : undefined;
    const resource = kind && objectsOf(current, namespace).get(name);
    if (!kind || !resource || !isCustom(kind, resource) || declared(namespace, name)) return false;
    return deletes(kind, name) && !ignored(namespace, name) && !inUnreadable(name);
  };
  const absent = { ...input, hasLeft, isPruned, reporter };
  for (const kind of system.kinds) {
    const manifests = declaredByKind.get(kind.name) ?? new Map<string, Manifest>();
    const { source = '' } = kind;
    const sourceOf = ({ name, spec: { [source]: from } }: Manifest): Manifest | undefined => {
      // What the vendor copies once, at creation, no longer matters to an object that exists.
      if (typeof from !== 'string' || (kind.initial && objectsOf(current, kind.name).has(name)))
        return undefined;
      return manifests.get(namespaces(kind.name).find(from) ?? from);
    };
    const ordered = sourcesFirst(manifests.values(), sourceOf, (manifest) =>
      reporter.error(
        manifest.locate(['spec', source]),
        `${source} goes in a circle back to ${kind.name} "${manifest.name}". Start from another ${kind.name}.`,
      ),
    );
    for (const manifest of ordered)
      manifests.set(manifest.name, merge(kind, withoutAbsent(kind, manifest, withdrawing, absent), context));
  }

  const { deleted, unmanaged } = prune(withdrawing, current, {
    deletes: (kind, name) => deletes(kind, name) && !inUnreadable(name),
    staysListed: input.staysListed,
  });

  const positionOf = (place: Place | undefined): Position =>
    (place && declared(place.kind, place.name)?.locate(['spec', ...(place.path ?? [])])) ?? input.position();
  const error = (place: Place | undefined, message: string): void =>
    reporter.error(positionOf(place), message);
  const warn = (place: Place | undefined, message: string): void => reporter.warn(positionOf(place), message);
  withdraw(input.withdrawals ?? [], withdrawing, warn);
  if (hasLeft) removeLeavers(hasLeft, withdrawing);
  const given = unreadable.length === 0 ? renamedGiven(system, input.given ?? [], renames) : [];
  const reclaimed = reclaim(given, config.reclaim === true, withdrawing, warn);
  system.settle({ current, next, config, declared, error, warn });
  const created = (kind: string, name: string): Manifest | undefined =>
    objectsOf(current, kind).has(name) ? undefined : declared(kind, name);
  checkDeletions(system, next, deleted, created, error);
  if (config.ignore?.length)
    for (const { place, message } of ignoreBreaches(system, ignored, current, next)) error(place, message);
  return {
    current,
    next,
    renames,
    declared: declaredByKind,
    reclaimed,
    unmanaged,
    diagnostics: reporter.diagnostics,
  };
}
