import type { Locate, Path } from './problems.js';
import type { Schema } from './schema.js';
import type { Resource, Spec, State } from './state.js';

/** One YAML document, or one CSV row, that its schema has accepted. */
export interface Manifest<S = Spec> {
  readonly kind: string;
  readonly name: string;
  readonly previousNames: readonly string[];
  readonly additive: readonly string[];
  readonly spec: S;
  /** A rollback made it, so what it leaves out was not there. */
  readonly restores?: true;
  readonly locate: Locate;
}

/** A top-level field that carries access. It is exact: what a manifest does not list is removed. */
export interface AccessList {
  /** `set`: `[a, b]`. `map`: `{ a: level }`. `sets`: `{ a: [b, c] }`. */
  readonly shape: 'set' | 'map' | 'sets';
  /** A map's values from least to most access, so that a step up counts as a grant. */
  readonly levels?: readonly string[];
  /** It lists the people who get what the object gives. */
  readonly members?: boolean;
  /** What an evaluation adds to a member's name, where a member of another list could have the same. */
  readonly suffix?: string;
  /** Whether this object's members are people, where they may be something else, such as phones. */
  readonly ofPeople?: (spec: Spec) => boolean;
  /** An entry only leaves by joining another object's list, which the system's `settle` arranges. */
  readonly moves?: boolean;
  /** With `moves`: the field by which a person's own manifest may name the object, in place of an entry. */
  readonly statedBy?: string;
}

export interface Reference {
  /** Dotted; `*` stands for every key or item. It ends at a name or a list of names. `""` names nothing. */
  readonly path: string;
  /** A kind, or a namespace of the state's directory. */
  readonly to: string | ((spec: Spec) => string);
}

export interface Preparation<S = Spec> {
  /** The object as the backend has it; undefined when the plan creates it. */
  readonly existing: Resource<S> | undefined;
  /** The backend's state with the manifests of earlier kinds, and this object's `source`, applied. */
  readonly state: State;
  /** The backend's spelling of a name in a kind or directory namespace; undefined when there is none. */
  readonly spell: (namespace: string, name: string) => string | undefined;
  /** The target's manifest for an object. Those of later kinds are still as typed. */
  readonly declared: (kind: string, name: string) => Manifest | undefined;
  /** Whether the target ignores an object. A plan that would change one is refused. */
  readonly ignored: (kind: string, name: string) => boolean;
  /** The path starts inside `spec`. */
  readonly error: (path: Path, message: string) => void;
  readonly warn: (path: Path, message: string) => void;
  /** An error that rests on the backend lacking something. It only warns while a live target has no snapshot. */
  readonly missing: (path: Path, message: string) => void;
}

/**
 * Describes a kind to the one generic differ. Outside its `lists`, objects merge key by key, a setting
 * left out is left alone, and an array is one ordered value.
 */
export interface Kind<S = Spec> {
  readonly name: string;
  /** Of `spec`. Its `$id` is `<system>/<Kind>.json`. */
  readonly schema: Schema;
  readonly lists?: Readonly<Record<string, AccessList>>;
  /** Top-level settings that, like a list of privileges, say what the object's members get. */
  readonly giving?: readonly string[];
  readonly references?: readonly Reference[];
  /** Top-level fields that cannot change once the object exists. */
  readonly immutable?: readonly string[];
  /** Why the vendor cannot rename this kind. */
  readonly fixedName?: string;
  /** The vendor lets its built-in objects be renamed. */
  readonly renamesBuiltIn?: boolean;
  readonly maxNameLength?: number;
  /** Other spellings of built-in names, beyond case, spacing and dashes. */
  readonly aliases?: Readonly<Record<string, string>>;
  /** Top-level fields that only feed creation or `prepare`, and are no part of the state. */
  readonly inputs?: readonly string[];
  /** The input that names an object of the same kind to start from. That one is worked out first. */
  readonly source?: string;
  /** Dotted paths whose value names an environment variable. They are no part of the state. */
  readonly secrets?: readonly string[];
  /** Top-level fields that cost a request per object, and are read only where a manifest sets them. */
  readonly onDemand?: readonly string[];
  /**
   * People: on the stored backend any name is taken to exist, they are pruned only when `prune` names
   * the kind, and deleting one takes them out of undeclared objects' lists.
   */
  readonly people?: boolean;
  /** Like people, it is pruned only when `prune` names it. Otherwise it does not count as unmanaged. */
  readonly prunedByName?: boolean;
  /**
   * Every server has objects of this kind, so a state with none has not read it: the snapshot is old, or the
   * account may not. A manifest of the kind is then an error that ends with this fix, and references go unchecked.
   */
  readonly unread?: string;
  /** Never created or deleted: a manifest only edits one. Where it is taken to exist, it has the defaults. */
  readonly editOnly?: boolean;
  /** Checks a manifest against the vendor's rules, and returns its spec in the form the state uses. */
  prepare?(manifest: Manifest<S>, context: Preparation<S>): S;
  /** What the vendor gives a new object before `stated` is laid over it. Default: the schema's defaults. */
  initial?(stated: S, state: State, declared: Preparation['declared']): Spec;
  /** The fix for a reference to a name that no object of this kind has, where the kind knows better than its spelling. */
  meantBy?(name: string, state: State): string | undefined;
  /** The spec that `import` writes; undefined leaves the object out, and keeps `prune` off it. Default: all of it. */
  exported?(resource: Resource<S>, state: State): S | undefined;
  /** The parts of an object that `import` cannot write, such as `the pattern "a@b"`. It names each in a warning. */
  unexported?(resource: Resource<S>, state: State): readonly string[];
}

/** A manifest whose `spec.file` names a CSV file. Each row becomes a manifest of `kind`. */
export interface Table {
  readonly name: string;
  /** Properties other than `file` are the kind's own fields, and fill cells that are empty or missing. */
  readonly schema: Schema;
  readonly kind: string;
  /** Headings of the column that holds the name; the first is the usual one. */
  readonly nameHeadings: readonly string[];
  /** Other headings for the kind's fields. Case, spaces, dashes and underscores never matter. */
  readonly headings?: Readonly<Record<string, string>>;
}
