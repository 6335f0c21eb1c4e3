import type { Change } from './change.js';
import { equal, type JsonObject } from './json.js';

export type Spec = JsonObject;

/** One object of a phone system: a role, a group, a class of service. */
export interface Resource<S = Spec> {
  readonly name: string;
  /** In the manifest's own fields and words, without the kind's `inputs`. */
  readonly spec: S;
  /** Installed by the vendor: never deleted, and renamed only where its kind says so. */
  readonly builtIn?: boolean;
  /** The vendor's name for a built-in object that has been renamed. */
  readonly installedAs?: string;
}

/**
 * What a backend holds. Everything after reading relies on two rules: a reference is spelled exactly
 * like the object or directory entry it names, and a kind's lists are always present and sorted.
 */
export interface State {
  /** By kind, then by exact name. */
  readonly objects: ReadonlyMap<string, ReadonlyMap<string, Resource>>;
  /**
   * Names of things that ringfence only refers to, by namespace (`application user`). Any name is
   * taken to exist in a namespace that is absent here.
   */
  readonly directory: Readonly<Record<string, readonly string[]>>;
  /** What else a system knows, such as the server's own catalogue. No secrets, nothing that changes on its own. */
  readonly facts: JsonObject;
  /** The account that read a live server. Absent on the stored backend. */
  readonly account?: string;
  /** That server's address. */
  readonly url?: string;
}

/** How a system keeps what an earlier release saved working, when it reads more or its factory has grown. */
export interface Upgrades {
  /** Brings a stored state, snapshot or baseline up to date, on every load. It must be idempotent. */
  upgrade?(state: State): State;
  /** A live read, cut down to what the first release would have read. A plan that it saved has that hash. */
  asFirstRead?(state: State): State;
  /** A saved or logged change's sides, with what its release did not read. Idempotent; undefined leaves it alone. */
  upgradeSides?(change: Change, state: State): Pick<Change, 'before' | 'after'> | undefined;
  /** The hash in a plan that the first release saved for a stored backend with no state file. */
  readonly firstFactoryFingerprint?: string;
  /** The permissions that a plan of the first release worded otherwise, or left out. */
  readonly reworded?: readonly string[];
  /** The inputs of a creation that it did not have. Each only repeats what another change does. */
  readonly newInputs?: readonly string[];
}

const nothing = new Map<string, never>();

/** `S` is the kind's spec type, which its schema has already enforced. */
export function objectsOf<S = Spec>(state: State, kind: string): ReadonlyMap<string, Resource<S>> {
  return (state.objects.get(kind) ?? nothing) as ReadonlyMap<string, Resource<S>>;
}

export function createState(
  objects: Readonly<Record<string, Iterable<Resource>>>,
  rest: Partial<Omit<State, 'objects'>> = {},
): State {
  function byName(resources: Iterable<Resource>): Map<string, Resource> {
    const named = new Map<string, Resource>();
    for (const resource of resources) named.set(resource.name, resource);
    return named;
  }
  const byKind = new Map(Object.entries(objects).map(([kind, resources]) => [kind, byName(resources)]));
  return { directory: {}, facts: {}, ...rest, objects: byKind };
}

/** A state under construction. Resources are replaced, never edited, so the original stays as it was. */
export interface Draft extends State {
  put(kind: string, resource: Resource): void;
  remove(kind: string, name: string): void;
}

export function draftOf(state: State): Draft {
  const objects = new Map([...state.objects].map(([kind, resources]) => [kind, new Map(resources)]));
  return {
    ...state,
    objects,
    put(kind, resource) {
      const resources = objects.get(kind) ?? new Map<string, Resource>();
      objects.set(kind, resources.set(resource.name, resource));
    },
    remove(kind, name) {
      objects.get(kind)?.delete(name);
    },
  };
}

/** The state with these objects in it. A large state is not copied for those that it has already. */
export function withObjects(state: State, objects: readonly (readonly [kind: string, Resource])[]): State {
  const differing = objects.filter(([kind, resource]) => {
    const held = objectsOf(state, kind).get(resource.name);
    return !held || !equal({ ...held }, { ...resource });
  });
  if (differing.length === 0) return state;
  const draft = draftOf(state);
  for (const [kind, resource] of differing) draft.put(kind, resource);
  return draft;
}
