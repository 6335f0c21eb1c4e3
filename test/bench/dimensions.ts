// Sites that grow in one dimension. Each is planned before its first apply, so the access diff and the checks see all of it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { list, manifest, manyMembers, manyObjects, people, range, writeProject } from './inputs.js';
import { writeTeamSite } from './teams.js';

/** Deals `users` people out to `count` lists. */
function dealt(users, count) {
  const lists = range(count).map(() => []);
  people(users).forEach((name, index) => lists[index % count].push(name));
  return lists;
}

/** Each team may call those that `targets` names for it. */
const ucwareTeams = (users, teams, targets) =>
  dealt(users, teams).map((members, index) =>
    manifest(
      'ucware',
      'Group',
      `team${index}`,
      `  members:${list(members)}\n  grants:\n    intercom_call: [${targets(index).join(', ')}]`,
    ),
  );

/** Each class has a table of its own. Half of a table's patterns block by prefix, and half by ending. */
const unityClasses = (users, classes, patterns) =>
  dealt(users, classes).flatMap((members, index) => {
    const name = `Site ${index}`;
    const blocked = range(patterns).map((n) =>
      n % 2 ? `*${1_000_000 + (((n + index) * 7_919_313) % 9_000_000)}` : `9${2000 + index}${100 + n}*`,
    );
    const rows = [
      ...blocked.map((pattern) => ({ pattern, blocked: true })),
      { pattern: '*', blocked: false },
    ];
    const tables = `{ transfer: ${name}, outcall: ${name}, fax: ${name} }`;
    return [
      manifest('unity', 'ClassOfService', name, `  restrictionTables: ${tables}\n  members:${list(members)}`),
      manifest(
        'unity',
        'RestrictionTable',
        name,
        `  patterns:${list(rows.map((one) => JSON.stringify(one)))}`,
      ),
    ];
  });

/** 40,000 people in 1,000 teams. One person may listen to them all, and each policy is about one team. */
export const policySite = (policies) => [
  manifest('ucware', 'Group', 'leads', '  members: [ana]\n  grants: { spy_calls: [users] }'),
  ...ucwareTeams(40_000, 1000, (index) => [`team${index}`]),
  ...range(policies).map((index) =>
    manifest(
      'ringfence',
      'Policy',
      `p${index}`,
      `  permission: spy_calls\n  object: team${index}\n  only: [ana]`,
    ),
  ),
];

function writeTargets(dir, count) {
  writeProject(dir, 'cucm', manyObjects(100));
  const targets = range(count).map((index) => [`site${index}`, { system: 'cucm', manifests: ['manifests'] }]);
  writeFileSync(join(dir, 'ringfence.yaml'), JSON.stringify({ targets: Object.fromEntries(targets) }));
  return dir;
}

const site = (system, documents) => (dir, size) => writeProject(dir, system, documents(size));
const itself = (index) => [`team${index}`];

/** By name: what grows, its smaller size, and a function that writes the site. */
export const dimensions = {
  people: [
    ['CUCM people, each in 3 of 500 groups', 10_000, site('cucm', (size) => manyMembers(size, 500, 'read'))],
    ['Unity people in 20 classes', 10_000, site('unity', (size) => unityClasses(size, 20, 4))],
    ['UCware people in 200 groups', 10_000, site('ucware', (size) => ucwareTeams(size, 200, itself))],
  ],
  groups: [
    ['CUCM groups, each with a role', 500, site('cucm', (size) => manyObjects(size * 2))],
    [
      'UCware groups of ten, each over all users',
      500,
      site('ucware', (size) => ucwareTeams(size * 10, size, () => ['users'])),
    ],
  ],
  teams: [['teams of ten', 1000, (dir, teams) => writeTeamSite(dir, { users: teams * 10, teams })]],
  grants: [
    [
      'UCware grants among 200 groups',
      2000,
      site('ucware', (size) =>
        ucwareTeams(5000, 200, (index) => range(size / 200).map((n) => `team${(index + n) % 200}`)),
      ),
    ],
  ],
  tables: [['Unity tables, each with a class', 20, site('unity', (size) => unityClasses(5000, size, 4))]],
  patterns: [
    ['patterns in each of 10 Unity tables', 10, site('unity', (size) => unityClasses(1000, 10, size))],
  ],
  policies: [['policies over 40,000 people', 100, site('ucware', policySite)]],
  targets: [['targets of 100 objects', 10, writeTargets]],
};
