import schemaFile from '../../../schemas/ucware/Group.json' with { type: 'json' };
import type { Kind, Manifest, Preparation } from '../../model/kind.js';
import { caseless, didYouMean } from '../../model/names.js';
import { loadSchema } from '../../model/schema.js';
import { findWord, permissions, retired } from './catalogue.js';
import { factsOf, idIn, isAutomatic, memberWithId, targetsOf, type Group } from './groups.js';
import { namesByTitle } from './slips.js';

type Stated = Partial<Group>;

export const groupTypes: readonly string[] = schemaFile.properties.type.enum;

function prepareMembers(
  { name, spec }: Manifest<Stated>,
  type: string,
  { existing, state, error }: Preparation<Stated>,
): readonly string[] {
  const { members = [] } = spec;
  if (existing && isAutomatic(state, existing.name)) {
    if (members.length > 0) {
      error(
        ['members'],
        `UCware fills "${name}" on its own, so its members cannot be edited. Remove this list.`,
      );
    }
    return existing.spec.members ?? [];
  }
  if (type === 'user') return members;
  const named = Object.keys(factsOf(state).memberIds?.[type] ?? {});
  return members.map((member) => {
    const id = idIn(member);
    if (id !== undefined) return memberWithId(factsOf(state), type, id);
    return named.find((other) => caseless(other) === caseless(member)) ?? member;
  });
}

/** Retired and unknown permissions come from the backend alone. A manifest may repeat them, or leave them out. */
function prepareGrants(
  { spec }: Manifest<Stated>,
  type: string,
  context: Preparation<Stated>,
): Group['grants'] {
  const { existing, error, warn } = context;
  const found = existing?.spec as Group | undefined;
  const grants = new Map(Object.entries(found?.grants ?? {}).filter(([name]) => !permissions.has(name)));
  const words = [...permissions.keys(), ...retired, ...grants.keys()];
  for (const [typed, targets] of Object.entries(spec.grants ?? {})) {
    const name = findWord(typed, words) ?? typed;
    const path = ['grants', typed];
    const held = new Set(targetsOf(found, name).map(caseless));
    const adds = targets.some((target) => !held.has(caseless(target)));
    const permission = permissions.get(name);
    if (permission) {
      if (adds && !permission.holders.includes(type)) {
        const holders = permission.holders.join(' or ');
        error(
          path,
          `${name} is held by ${holders} groups, and this group's type is ${type}. Grant it to a ${holders} group.`,
        );
      } else if (targets.length > 0) grants.set(name, [...(grants.get(name) ?? []), ...targets]);
    } else if (!retired.has(name) && held.size === 0) {
      const fix = didYouMean(name, permissions.keys(), 'docs/ucware.md lists the permissions.');
      error(path, `Unknown permission "${name}". ${fix}`);
    } else {
      const why = retired.has(name) ? `UCware has retired ${name}` : `ringfence does not know ${name}`;
      if (adds) error(path, `${why}, so it stays as it is found and cannot be granted. Remove it here.`);
      else if (targets.length < held.size)
        warn(path, `${why}, so it stays as it is found and is not revoked.`);
    }
  }
  return Object.fromEntries(grants);
}

export const groupKind: Kind<Stated> = {
  name: 'Group',
  schema: loadSchema(schemaFile),
  lists: {
    members: { shape: 'set', members: true, ofPeople: ({ type = 'user' }) => type === 'user' },
    grants: { shape: 'sets' },
  },
  references: [
    { path: 'members', to: ({ type }) => (typeof type === 'string' ? type : 'user') },
    { path: 'grants.*', to: 'Group' },
  ],
  immutable: ['type'],
  fixedName: "UCware fixes a group's name when it is created. Change its title, or declare a new group.",

  prepare(manifest, context) {
    const { name, spec } = manifest;
    const type = spec.type ?? context.existing?.spec.type ?? 'user';
    return {
      ...(context.existing ? {} : { title: name }),
      ...spec,
      type,
      members: prepareMembers(manifest, type, context),
      grants: prepareGrants(manifest, type, context),
    };
  },

  meantBy(name, state) {
    const meant = namesByTitle(state)(name);
    return meant && `Did you mean "${meant}"? A grant takes a group's name, not its title.`;
  },

  unexported({ spec }) {
    const frozen = Object.keys(spec.grants ?? {}).filter((name) => !permissions.has(name));
    return frozen.length > 0 ? [`the retired or unknown permissions (${frozen.sort().join(', ')})`] : [];
  },

  exported({ name, spec }, state) {
    const { type, title, members, grants } = spec as Group;
    if (!groupTypes.includes(type)) return undefined;
    const current = Object.entries(grants).filter(([permission]) => permissions.has(permission));
    return {
      type,
      title,
      ...(isAutomatic(state, name) ? {} : { members }),
      ...(current.length > 0 ? { grants: Object.fromEntries(current) } : {}),
    };
  },
};
