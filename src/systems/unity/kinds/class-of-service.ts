import file from '../../../../schemas/unity/ClassOfService.json' with { type: 'json' };
import type { ClassOfServiceSpec } from '../../../generated/unity/ClassOfService.js';
import { equal, isObject, overlay, type JsonObject } from '../../../model/json.js';
import type { Kind } from '../../../model/kind.js';
import { defaultsOf } from '../../../model/schema.js';
import type { State } from '../../../model/state.js';
import { factoryObject } from '../installed.js';
import { classesOf, isLive, systemClass, usersOf } from '../objects.js';
import { describedBy } from '../wire.js';

/** The switches and limits that no class of a server has: its release lacks them. */
function lackedFields(state: State): string[] {
  if (!isLive(state)) return [];
  const classes: JsonObject[] = [...classesOf(state).values()].map(({ spec }) => spec);
  return Object.keys(defaultsOf(classOfService.schema)).filter(
    (field) => field !== 'restrictionTables' && classes.every((spec) => spec[field] === undefined),
  );
}

function withoutFields(spec: JsonObject, fields: readonly string[]): JsonObject {
  return Object.fromEntries(Object.entries(spec).filter(([field]) => !fields.includes(field)));
}

/** Cisco's defaults, with each factory table under the name that `nameOf` gives it, or left out. */
export function classDefaults(nameOf: (table: string) => string | undefined): JsonObject {
  const defaults = defaultsOf(classOfService.schema);
  const tables = Object.entries(defaults.restrictionTables as Record<string, string>);
  const present = tables.map(([use, table]) => [use, nameOf(table)] as const).filter(([, name]) => name);
  return { ...defaults, restrictionTables: Object.fromEntries(present) };
}

export const classOfService: Kind<ClassOfServiceSpec> = {
  name: 'ClassOfService',
  ...describedBy(file),
  maxNameLength: 64,
  lists: { members: { shape: 'set', moves: true, statedBy: 'classOfService' } },
  prepare({ spec: stated }, { existing, state, error, warn }) {
    const lacked = lackedFields(state).filter((field) => field in stated);
    for (const field of lacked)
      warn([field], `this server's classes of service have no ${field}, so it is not sent. Remove it.`);
    const spec: ClassOfServiceSpec = withoutFields(stated, lacked);
    if (!existing?.builtIn || existing.name !== systemClass) return spec;
    const before: JsonObject = existing.spec;
    for (const [field, value] of Object.entries(spec)) {
      const old = before[field];
      const next = isObject(old) && isObject(value) ? overlay(old, value) : value;
      if (field !== 'members' && !equal(old, next))
        error(
          [field],
          `the System class of service is read-only. Remove ${field}, or set it in another class.`,
        );
    }
    return spec;
  },
  initial(_, state) {
    const defaults = classDefaults((table) => factoryObject(state, 'RestrictionTable', table)?.name);
    return { ...withoutFields(defaults, lackedFields(state)), members: [] };
  },
  // The System class cannot be edited, and the server's own mailboxes are not the site's to move.
  exported({ name, builtIn, spec }, state) {
    if (builtIn && name === systemClass) return undefined;
    return { ...spec, members: spec.members?.filter((member) => !usersOf(state).get(member)?.builtIn) };
  },
};
