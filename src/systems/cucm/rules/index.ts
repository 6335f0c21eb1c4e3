import { equal } from '../../../model/json.js';
import { listed } from '../../../model/names.js';
import type { Projection } from '../../../model/system.js';
import { catalogueOf } from '../catalogue/resources.js';
import { isSuperUsers } from '../catalogue/standard.js';
import { groupsOf, rolesOf, type RoleSpec } from '../cluster.js';
import { privilegeFields, privilegesOf } from '../privileges.js';
import { checkRanks } from './ranks.js';
import { warnOfIdleRoles } from './warnings.js';

/** A role's application follows from its resources, so one that loses them all loses that too. */
function settleRoles({ current, next, declared, error }: Projection): void {
  const catalogue = catalogueOf(next);
  const [before, roles] = [rolesOf(current), rolesOf(next)];
  const fieldsOf = (...specs: RoleSpec[]): RoleSpec =>
    privilegeFields(specs.flatMap((spec) => privilegesOf(spec, catalogue)));
  for (const role of roles.values()) {
    if (role.builtIn) continue;
    const stated: RoleSpec = declared('Role', role.name)?.spec ?? {};
    const { copyOf } = stated;
    if (copyOf !== undefined && !roles.has(copyOf)) {
      const message = `"${copyOf}" is copied here, and this plan would delete it. Declare that role, or list its privileges here.`;
      error({ kind: 'Role', name: role.name, path: ['copyOf'] }, message);
    }
    const old = before.get(role.name);
    if (role === old) continue;
    const fields = fieldsOf(role.spec, stated);
    // The stored backend may hold other spellings of the same privileges, and respelling them is no change.
    const kept = old && equal(fields, fieldsOf(old.spec)) ? old.spec : fields;
    next.put('Role', { name: role.name, spec: { ...kept, description: role.spec.description ?? '' } });
  }
}

function checkSuperUsers({ current, next, error }: Projection): void {
  const group = [...groupsOf(next).values()].find(isSuperUsers);
  const had = groupsOf(current).get(group?.name ?? '')?.spec.applicationUsers ?? [];
  if (!group || group.spec.applicationUsers.length > 0 || had.length === 0) return;
  const message = `CUCM refuses to leave "${group.name}" without an application user. Keep one under applicationUsers: it has ${listed(had)}.`;
  error({ kind: 'UserGroup', name: group.name, path: ['applicationUsers'] }, message);
}

export function settle(projection: Projection): void {
  settleRoles(projection);
  checkSuperUsers(projection);
  checkRanks(projection);
  warnOfIdleRoles(projection);
}
