import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const range = (count) => Array.from({ length: count }, (_, index) => index);
export const list = (names) => names.map((name) => `\n    - ${name}`).join('');
export const manifest = (system, kind, name, spec) =>
  `apiVersion: ${system}/v1\nkind: ${kind}\nmetadata:\n  name: ${name}\nspec:\n${spec}\n`;

export const people = (count) => range(count).map((index) => `user${index}`);

/** Writes a project with one target, a hundred documents to a file. */
export function writeProject(dir, system, documents, target = {}) {
  mkdirSync(join(dir, 'manifests'), { recursive: true });
  writeFileSync(
    join(dir, 'ringfence.yaml'),
    JSON.stringify({ targets: { site: { system, manifests: ['manifests'], ...target } } }),
  );
  for (let start = 0; start < documents.length; start += 100) {
    writeFileSync(join(dir, 'manifests', `${start}.yaml`), documents.slice(start, start + 100).join('---\n'));
  }
  return dir;
}

const resources = ['Phone web pages', 'User web pages', 'User and Phone add', 'Application User Web Pages'];

export function role(name, privileges) {
  const lines = privileges.map(([resource, level]) => `\n    ${resource}: ${level}`).join('');
  return manifest(
    'cucm',
    'Role',
    name,
    `  application: Cisco Call Manager Administration\n  description: Made by the benchmark\n  privileges:${lines}`,
  );
}

export const group = (name, roles, members) =>
  manifest(
    'cucm',
    'UserGroup',
    name,
    `  roles:${list([...roles, 'Standard CCM Admin Users'])}\n  members:${list(members)}`,
  );

const ownRole = (index) =>
  role(`Role ${index}`, [
    [resources[index % 3], 'read'],
    [resources[(index + 1) % 3], index % 2 ? 'read' : 'update'],
  ]);

/** Half roles with two privileges, half groups with two roles and three members. */
export function manyObjects(count) {
  return range(count / 2).flatMap((index) => [
    ownRole(index),
    group(
      `Group ${index}`,
      [`Role ${index}`],
      range(3).map((n) => `user${index + n}`),
    ),
  ]);
}

/** Each user is in three groups, in nearly as many combinations as there are users. All groups share one role. */
export function manyMembers(users, groups, sharedLevel) {
  const members = range(groups).map(() => []);
  people(users).forEach((name, index) => {
    const round = Math.floor(index / groups);
    for (const offset of [0, 1 + (round % 200), 201 + ((round * 7 + index) % (groups - 201))])
      members[(index + offset) % groups].push(name);
  });
  const groupsAndRoles = members.flatMap((names, index) => [
    ownRole(index),
    group(`Group ${index}`, [`Role ${index}`, 'Shared'], names),
  ]);
  return [role('Shared', [[resources[3], sharedLevel]]), ...groupsAndRoles];
}

/** Everyone is in `staff`, which may or may not hold a permission over all users. */
export function everyoneOverEveryone(users, granted) {
  const grants = granted ? '\n  grants:\n    intercom_call: [users]' : '';
  return [manifest('ucware', 'Group', 'staff', `  type: user\n  members:${list(people(users))}${grants}`)];
}

/** One small declared object among the server's many people. */
export const liveManifests = {
  cucm: [group('Help Desk', ['Standard CCM Phone Management'], people(5))],
  unity: [
    manifest('unity', 'ClassOfService', 'Sales', `  maxMessageSeconds: 600\n  members:${list(people(5))}`),
  ],
  ucware: [
    manifest(
      'ucware',
      'Group',
      'admins',
      `  type: user\n  members:${list(['supervisor', 'ringfence', ...people(5)])}\n  grants:\n    admin: [hosts]`,
    ),
  ],
};
