// A manifest under a name that no object has makes a new one. Where its author more likely meant a factory
// object, that would change nothing that they care about, so the plan says so.
import { closest, loose, nearMisses } from '../../../model/names.js';
import { objectsOf, type Resource, type State } from '../../../model/state.js';
import type { Projection } from '../../../model/system.js';
import { privilegesIn } from '../catalogue.js';
import { excludedExtensions, factoryTables, installedName } from '../installed.js';
import { kinds } from '../kinds/index.js';
import { rolesOf } from '../objects.js';

/** The words that the administration pages and guides put around a name. */
const titles =
  /\b(restriction|tables?|class of service|cos|user templates?|templates?|roles?|schedules?|authentication|rules?|recommended|the|account)\b/g;

function essence(name: string): string {
  const words = name
    .toLowerCase()
    // Aliases are written as one word.
    .replace(/\B(user)?template$/, ' template')
    .replace(/\bout ?call\b/g, 'outdial')
    .replace(/\badmin\b/g, 'administrator');
  return loose(words.replace(titles, '').replace(/[^\p{L}\p{N}]/gu, ''));
}

/** What Cisco's pages call a factory object, beyond its name. */
const otherNames: Readonly<Record<string, readonly string[]>> = {
  [factoryTables.systemTransfer]: ['System Transfer'],
  [factoryTables.alternateExtensions]: ['Alternate Extensions', 'User-Defined Alternate Extensions'],
};

function namesOf(resource: Resource): string[] {
  const { name, spec } = resource;
  const installed = installedName(resource) ?? name;
  const shown = typeof spec.displayName === 'string' ? [spec.displayName] : [];
  return [name, installed, ...shown, ...(otherNames[installed] ?? [])];
}

const things = kinds.filter(({ people }) => !people).map(({ name }) => name);

function builtIns(state: State, kind: string): Resource[] {
  return [...objectsOf(state, kind).values()].filter(({ builtIn }) => builtIn);
}

function suspicion(state: State, kind: string, name: string): string | undefined {
  const own = builtIns(state, kind);
  // A name that is a letter or two off is pointed out for every system.
  if (nearMisses(own.map((resource) => resource.name))(name) !== undefined) return undefined;
  const wanted = essence(name);
  const like = wanted && own.find((resource) => namesOf(resource).some((other) => essence(other) === wanted));
  if (like) {
    const renamed = like.installedAs === undefined ? '' : `, which was installed as "${like.installedAs}"`;
    return `Did you mean the built-in "${like.name}"${renamed}?`;
  }
  if (
    kind === 'RestrictionTable' &&
    [...Object.values(factoryTables), excludedExtensions].some((other) => essence(other) === wanted)
  )
    return 'It is not the predefined table of that name, which this target lacks or has renamed, and only a class of service that names it will use it.';
  for (const other of things.filter((other) => other !== kind)) {
    const twin = builtIns(state, other).find((resource) => loose(resource.name) === loose(name));
    if (twin) return `Did you mean the built-in ${other} "${twin.name}"? Then write "kind: ${other}".`;
  }
  return undefined;
}

/** A custom role without privileges gives read access only, so members are seldom meant to have just that. */
function emptyRoleHint(next: State, name: string): string | undefined {
  const { inherits, privileges = [], members = [] } = rolesOf(next).get(name)?.spec ?? {};
  const roles = builtIns(next, 'Role').map((role) => role.name);
  if (inherits || privileges.length > 0 || members.length === 0 || nearMisses(roles)(name)) return undefined;
  const [role, privilege] = [roles, privilegesIn(next)].map((names) => closest(name, names));
  if (role) return `It has no privileges. Did you mean the built-in "${role}"?`;
  return privilege && `It has no privileges. To give one of that name, add "privileges: ['${privilege}']".`;
}

export function warnOfSlips({ current, next, warn }: Projection): void {
  for (const kind of things) {
    for (const name of objectsOf(next, kind).keys()) {
      if (objectsOf(current, kind).has(name)) continue;
      const doubt =
        suspicion(current, kind, name) ?? (kind === 'Role' ? emptyRoleHint(next, name) : undefined);
      if (doubt !== undefined) warn({ kind, name }, `"${name}" will be a new ${kind}. ${doubt}`);
    }
  }
}
