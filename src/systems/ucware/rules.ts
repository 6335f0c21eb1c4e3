import type { Change } from '../../model/change.js';
import type { Projection } from '../../model/system.js';
import { permissions } from './catalogue.js';
import { groupsOf, targetsOf, type Group } from './groups.js';
import { layoutFaults } from './live/layouts.js';
import { warnOfSlips } from './slips.js';

export function settle(projection: Projection): void {
  const { current, next, config, error } = projection;
  warnOfSlips(projection);
  const groups = groupsOf(next);
  for (const { name, spec } of groups.values()) {
    const found = groupsOf(current).get(name)?.spec;
    if (spec === found) continue;
    for (const [permission, targets] of Object.entries(spec.grants)) {
      const allowed = permissions.get(permission)?.targets;
      const held = new Set(targetsOf(found, permission));
      for (const target of targets) {
        const type = groups.get(target)?.spec.type;
        if (!allowed || type === undefined || allowed.includes(type) || held.has(target)) continue;
        const fix = allowed.includes('host')
          ? 'Use "hosts", which has every host.'
          : 'Name a group of that type.';
        error(
          { kind: 'Group', name, path: ['grants', permission, target] },
          `${permission} is held over ${allowed.join(' or ')} groups, and "${target}" has the type ${type}. ${fix}`,
        );
      }
    }
  }
  for (const fault of layoutFaults(config.backend?.methods)) error(undefined, fault);
}

const deletionNotes = new Map([
  ['user', 'User groups also structure the phonebook that people see.'],
  ['phone', 'A phone group may decide which provisioning profile its phones get while nobody is logged in.'],
]);

export function notes({ action, before }: Change): string[] {
  if (action !== 'delete') return [];
  const { type, grants } = before as Group;
  const frozen = Object.keys(grants).filter((permission) => !permissions.has(permission));
  return [
    deletionNotes.get(type) ?? [],
    frozen.length > 0 ? `Its retired or unknown permissions go with it: ${frozen.join(', ')}.` : [],
  ].flat();
}
