import type { RoleSpec } from '../../../generated/unity/Role.js';
import { equal } from '../../../model/json.js';
import { listed } from '../../../model/names.js';
import { RingfenceError, messageOf } from '../../../model/problems.js';
import { ownPrivileges } from '../catalogue.js';
import { role } from '../kinds/role.js';
import { xmlOf } from './cupi.js';
import { idOf, type Site } from './site.js';
import { changedPart, encodeRow } from './translate.js';

/** `path` is the role list of a user or template. A repeat is an error, and a removal takes the assignment's id. */
export async function writeAssignments(
  { cupi }: Site,
  path: string,
  give: readonly string[],
  take: (role: string) => boolean,
): Promise<void> {
  const held = (await cupi.list(path)).filter((row) => !row.TargetHandlerObjectId);
  for (const RoleObjectId of give) {
    if (!held.some((row) => row.RoleObjectId === RoleObjectId)) await cupi.post(path, { RoleObjectId });
  }
  for (const row of held) if (take(row.RoleObjectId ?? '')) await cupi.remove(`${path}/${idOf(row)}`);
}

/**
 * Runs `copy` while a template is without some roles. A new account gets its template's roles in the request that
 * creates it, so taking them away afterwards would leave it an administrator if the run stopped in between.
 */
export async function withoutRoles<T>(
  site: Site,
  template: string,
  names: readonly string[],
  copy: () => Promise<T>,
): Promise<T> {
  if (names.length === 0) return copy();
  const path = `usertemplates/${site.ids.idOf('UserTemplate', template)}/usertemplateroles`;
  const given = new Set((await site.cupi.list(path)).map((row) => row.RoleObjectId));
  const roles = names.map((name) => site.ids.idOf('Role', name)).filter((id) => given.has(id));
  // Each is safe to repeat, as it looks at what is there first.
  const twice = (give: readonly string[], take: readonly string[]): Promise<void> => {
    const write = (): Promise<void> => writeAssignments(site, path, give, (id) => take.includes(id));
    return write().catch(write);
  };
  const restore = (): Promise<void> =>
    twice(roles, []).catch((error: unknown) => {
      throw new RingfenceError(
        `${messageOf(error)} The template "${template}" is left without ${listed(names)}: list that under its roles, or put it back in the administration pages.`,
      );
    });
  try {
    await twice([], roles);
    return await copy();
  } finally {
    await restore();
  }
}

function privilegeList({ ids }: Site, element: string, names: readonly string[]): string {
  const items = names.map((name) => `<PrivilegeObjectId>${ids.idOf('privilege', name)}</PrivilegeObjectId>`);
  return items.length === 0 ? '' : xmlOf(element, {}, items.join(''));
}

/** The server takes a delta. It is worked out from the server's list, as a new parent can uncover old privileges. */
async function writePrivileges(
  site: Site,
  id: string,
  { inherits, privileges = [] }: RoleSpec,
): Promise<void> {
  const { cupi, ids } = site;
  const heldBy = async (holder: string): Promise<string[]> =>
    (await cupi.list(`roles/${holder}/privileges`)).flatMap(
      (row) => ids.nameOf('privilege', idOf(row)) ?? [],
    );
  const inherited = inherits ? await heldBy(ids.idOf('Role', inherits)) : [];
  const [present, wanted] = [
    ownPrivileges(await heldBy(id), inherited),
    ownPrivileges(privileges, inherited),
  ];
  const added = wanted.filter((name) => !present.includes(name));
  const removed = present.filter((name) => !wanted.includes(name));
  const delta =
    privilegeList(site, 'AssignPrivileges', added) + privilegeList(site, 'RemovePrivileges', removed);
  if (delta !== '') await cupi.put(`customroles/${id}`, xmlOf('Role', {}, delta));
}

async function createRole(
  site: Site,
  RoleName: string,
  { description = '', inherits, privileges = [] }: RoleSpec,
): Promise<void> {
  const { cupi, ids } = site;
  const parent = inherits ? `?systemRoleToInherit=${ids.idOf('Role', inherits)}` : '';
  // Cisco calls read access mandatory, without saying that the server adds it.
  const read = ids.names('privilege').filter((name) => ownPrivileges([name], []).length === 0);
  const body = xmlOf(
    'Role',
    { RoleName, RoleDescription: description },
    privilegeList(site, 'AssignPrivileges', [...read, ...privileges]),
  );
  ids.add('Role', await cupi.post(`customroles${parent}`, body), RoleName);
}

/** Only XML is documented for writing custom roles. */
export async function writeRole(
  site: Site,
  name: string,
  before: RoleSpec | undefined,
  after: RoleSpec,
): Promise<void> {
  const { cupi, ids } = site;
  if (before === undefined) await createRole(site, name, after);
  const id = ids.idOf('Role', name);
  if (before !== undefined) {
    const fields = encodeRow(role.schema, changedPart(before, after), ids);
    if (Object.keys(fields).length > 0) await cupi.put(`customroles/${id}`, xmlOf('Role', fields));
    if (before.inherits !== after.inherits || !equal(before.privileges, after.privileges))
      await writePrivileges(site, id, after);
  }

  const [had, has] = [new Set(before?.members), new Set(after.members)];
  for (const member of new Set([...has, ...had])) {
    if (had.has(member) === has.has(member)) continue;
    // Someone whom this plan has deleted already holds nothing.
    const user = has.has(member) ? ids.idOf('User', member) : ids.find('User', member);
    if (user === undefined) continue;
    site.progress(`Assigning the role ${name}: ${member}`);
    if (has.has(member)) site.reassigned.add(user);
    await writeAssignments(
      site,
      `users/${user}/userroles`,
      has.has(member) ? [id] : [],
      (held) => held === id && !has.has(member),
    );
  }
}
