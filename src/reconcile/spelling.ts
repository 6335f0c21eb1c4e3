import { own } from '../model/json.js';
import { loose } from '../model/names.js';
import { objectsOf, type State } from '../model/state.js';
import type { System } from '../model/system.js';
import { isUnread } from './ownership.js';
import { eachReference } from './references.js';

/** The names of one kind or directory namespace, and the one spelling that each has. */
export interface Namespace {
  /** Whether any name is taken to exist. */
  readonly open: boolean;
  readonly names: ReadonlySet<string>;
  find(name: string): string | undefined;
  /** As `find`, but an open namespace adopts a new name, so that later spellings follow the first. */
  spell(name: string): string | undefined;
  add(name: string): void;
  /** Even an open namespace does not take the name back. */
  remove(name: string): void;
}

function namesInUse(system: System, state: State, namespace: string, names: Set<string>): void {
  for (const kind of system.kinds) {
    const references = kind.references?.filter(({ to }) => typeof to !== 'string' || to === namespace) ?? [];
    if (references.length === 0) continue;
    const narrowed = { ...kind, references };
    for (const { spec } of objectsOf(state, kind.name).values()) {
      eachReference(narrowed, spec, (name, to) => to === namespace && names.add(name));
    }
  }
}

function createNamespace(system: System, state: State, namespace: string): Namespace {
  const kind = system.kinds.find(({ name }) => name === namespace);
  const objects = objectsOf(state, namespace);
  const directory = own(state.directory, namespace);
  const open = kind
    ? (kind.people === true && state.account === undefined) || isUnread(kind, state)
    : directory === undefined;
  const names = new Set(kind ? objects.keys() : directory);
  if (open) namesInUse(system, state, namespace, names);

  // Most names are typed exactly, so the other indexes are built only after a miss.
  let byKey: Map<string, string> | undefined;
  let vendorNames: Map<string, string> | undefined;
  const indexVendorNames = (): Map<string, string> => {
    const builtIn = kind?.people
      ? []
      : [...objects.values()].filter((resource) => resource.builtIn).map(({ name }) => name);
    const fixed = system.catalogues?.includes(namespace) ? (directory ?? []) : builtIn;
    const index = new Map(fixed.map((name) => [loose(name), name]));
    for (const [alias, name] of Object.entries(kind?.aliases ?? {})) {
      const spelled = index.get(loose(name));
      if (spelled !== undefined && !index.has(loose(alias))) index.set(loose(alias), spelled);
    }
    return index;
  };
  const find = (name: string): string | undefined => {
    if (names.has(name)) return name;
    byKey ??= new Map([...names].sort().map((known) => [system.key(known, namespace), known]));
    vendorNames ??= indexVendorNames();
    return (
      byKey.get(system.key(name, namespace)) ??
      (vendorNames.size > 0 ? vendorNames.get(loose(name)) : undefined)
    );
  };
  const removed = new Set<string>();
  const add = (name: string): void => {
    names.add(name);
    byKey?.set(system.key(name, namespace), name);
  };
  return {
    open,
    names,
    find,
    add,
    spell(name) {
      const found = find(name);
      if (found !== undefined || !open || removed.has(system.key(name, namespace))) return found;
      add(name);
      return name;
    },
    remove(name) {
      names.delete(name);
      removed.add(system.key(name, namespace));
      byKey?.delete(system.key(name, namespace));
    },
  };
}

export type Namespaces = (namespace: string) => Namespace;

export function namespacesOf(system: System, state: State): Namespaces {
  const built = new Map<string, Namespace>();
  return (name) => {
    let namespace = built.get(name);
    if (namespace === undefined) built.set(name, (namespace = createNamespace(system, state, name)));
    return namespace;
  };
}
