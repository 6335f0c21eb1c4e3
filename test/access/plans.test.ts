import { describe, expect, test } from 'vitest';
import { group as userGroup, helpDesk, LOGIN, overlap, PHONES, role, USERS } from '../cucm/documents.js';
import { documents } from '../support/project.js';
import { agents, callCentre, group, leads, queues } from '../ucware/documents.js';
import { edited, numbered } from './sites.js';

const unity = documents('unity');
const planAs = async (lab, format) => (await lab.ok('plan', '--format', format)).stdout;

/** The lines under the access heading of a text plan. */
async function accessLines(lab) {
  const lines = (await planAs(lab, 'text')).split('\n');
  const start = lines.indexOf('  Access gained (+) and lost (-)') + 1;
  expect(start).toBeGreaterThan(0);
  return lines.slice(start, lines.indexOf('', start)).map((line) => line.slice(4));
}

describe('people with the same outcome are listed together, sensitive access first', () => {
  const change = () =>
    edited(
      'ucware',
      [...callCentre, group('callers', { members: ['abe'], grants: { private_call: ['hosts'] } })],
      [
        ...callCentre,
        group('callers', { members: ['al', 'amy'], grants: { private_call: ['hosts'] } }),
        group('recorders', { members: ['zoe'], grants: { record_call: ['hosts'], set_privacy: ['hosts'] } }),
        group('staff', { members: ['abe'] }),
      ],
    );

  test('in text', async () => {
    expect(await accessLines(await change())).toEqual([
      'zoe',
      '  + record_call  [sensitive]',
      '  + set_privacy',
      'al, amy',
      '  + private_call',
      'abe',
      '  - private_call',
    ]);
  });

  test('in Markdown, ahead of the folded changes', async () => {
    expect(await planAs(await change(), 'markdown')).toContain(`#### Sensitive access

- \`zoe\`
  - **gains** \`record_call\`

#### Other access

- \`al, amy\`
  - **gain** \`private_call\`
- \`zoe\`
  - **gains** \`set_privacy\`
- \`abe\`
  - **loses** \`private_call\`

<details>`);
  });

  test('in JSON', async () => {
    expect((await (await change()).plan()).access).toEqual([
      { subjects: ['zoe'], permission: 'record_call', change: 'gain', sensitive: true },
      { subjects: ['al', 'amy'], permission: 'private_call', change: 'gain', sensitive: false },
      { subjects: ['zoe'], permission: 'set_privacy', change: 'gain', sensitive: false },
      { subjects: ['abe'], permission: 'private_call', change: 'loss', sensitive: false },
    ]);
  });

  test('a crowd is counted in text, and named in full in JSON', async () => {
    const members = numbered(5000);
    const lab = await edited(
      'ucware',
      [group('staff', { members })],
      [group('staff', { members, grants: { spy_calls: ['users'] } })],
    );
    expect(await accessLines(lab)).toEqual([
      expect.stringMatching(/^5,000 people: user00000, .* and 4,960 more$/),
      expect.stringMatching(
        /^ {2}\+ spy_calls over supervisor, .* and 4,991 more \(in users\) {2}\[sensitive\]$/,
      ),
    ]);
    expect((await lab.plan()).access).toMatchObject([{ subjects: members }]);
  });
});

describe('a plan shows the effect on people whom the change does not name', () => {
  test('editing a role', async () => {
    const lab = await edited('cucm', helpDesk, [
      role('Help Desk', { [PHONES]: 'read', [USERS]: 'update' }),
      helpDesk[1],
    ]);
    expect(await accessLines(lab)).toEqual(['ana, bo', `  - update on ${PHONES}`]);
  });

  test('switching the overlap parameter', async () => {
    const viewers = [
      role('View', { [PHONES]: 'read', [USERS]: 'update' }),
      userGroup('Viewers', { roles: ['View'], members: ['bo'] }),
    ];
    const lab = await edited(
      'cucm',
      [...helpDesk, ...viewers],
      [...helpDesk, ...viewers, overlap('minimum')],
    );
    expect(
      (await lab.plan()).access.filter(({ unconfirmed, people }) => !unconfirmed && people !== false),
    ).toMatchObject([{ subjects: ['bo'], change: 'loss', permission: 'update', object: PHONES }]);
  });

  test('joining a target group', async () => {
    const lab = await edited('ucware', callCentre, [queues, agents(['bo', 'supervisor']), leads()]);
    expect(await accessLines(lab)).toEqual([
      'ana',
      '  + spy_calls over supervisor (in support-agents)  [sensitive]',
    ]);
  });

  test('moving to another class of service, or editing one', async () => {
    const classes = (basic, full, liveReply = 'none') => [
      unity('ClassOfService', 'Basic', { members: basic, liveReply }),
      unity('ClassOfService', 'Full', { members: full, liveReply: 'users' }),
    ];
    const lab = await edited('unity', classes(['ana', 'bo'], []), classes(['bo'], ['ana']));
    expect(await accessLines(lab)).toEqual(['ana', '  + liveReply to users']);
    lab.write('manifests/site.yaml', classes(['ana', 'bo'], [], 'users'));
    expect(await accessLines(lab)).toEqual(['ana, bo', '  + liveReply to users']);
  });
});

const resets = (name) => unity('Role', name, { privileges: ['Reset User Passwords'], members: ['ana'] });

test.each([
  [
    'cucm',
    helpDesk,
    [
      role('Phones', { [PHONES]: 'update' }),
      role('People', { [USERS]: 'update' }),
      userGroup('Desk', { roles: ['Phones', 'People', LOGIN], members: ['ana', 'bo'] }),
    ],
  ],
  ['unity', [resets('Old')], [resets('New')]],
  ['ucware', callCentre, [queues, agents(), group('coaches', leads().spec)]],
])("a %s refactoring says that nobody's access changes", async (system, before, after) => {
  const lab = await edited(system, before, after, { prune: true });
  const { changes, access, warnings } = await lab.plan();
  expect(changes.length).toBeGreaterThan(1);
  expect([access, warnings]).toEqual([[], []]);
  for (const format of ['text', 'markdown'])
    expect(await planAs(lab, format)).toContain("Nobody's access changes.");
});

test.each([
  [
    'cucm',
    (members) => [helpDesk[0], userGroup('Help Desk', { roles: ['Help Desk', LOGIN], members })],
    "can edit end users' groups",
  ],
  ['unity', (members) => [unity('Role', 'Remote Administrator', { members })], 'can'],
  [
    'unity',
    (members) => [
      unity('Role', 'Settings', { privileges: ['System Settings - Full Access'] }),
      unity('Role', 'Assigners', { privileges: ['Manage Users: Assign/Unassign Roles'], members }),
    ],
    'can assign custom roles, to themselves too: eve → role Assigners → Manage Users: Assign/Unassign Roles → takes the role Settings',
  ],
  [
    'unity',
    (members) => [unity('Role', 'Classes', { privileges: ['Class of Service - Full Access'], members })],
    'can edit classes of service and their members',
  ],
  [
    'ucware',
    (members) => [
      group('listeners', { members: ['lee'], grants: { spy_calls: ['admins'] } }),
      group('helpers', { members, grants: { sudo_user: ['listeners'] } }),
    ],
    'can impersonate other users: eve → helpers',
  ],
  [
    'ucware',
    (members) => [group('helpers', { members, grants: { sudo_user: ['admins'] } })],
    'can impersonate other users',
  ],
])('%s warns of a path to more access when it opens, and only then', async (system, manifests, path) => {
  const lab = await edited(system, manifests(['ana', 'bo']), manifests(['ana', 'eve']));
  const warning = `Opens a path to more access: eve ${path}`;
  expect((await lab.plan()).warnings).toEqual([expect.stringContaining(warning)]);
  expect(await planAs(lab, 'text')).toContain(`Warning: ${warning}`);
  expect(await planAs(lab, 'markdown')).toContain(`**Warning:** ${warning}`);
  expect((await lab.write('manifests/site.yaml', manifests(['ana'])).plan()).warnings).toEqual([]);
});

test('a path that rank alone stood in the way of is warned of once a group admits that rank', async () => {
  const cucm = documents('cucm');
  const groupOf = (name, role, members) =>
    cucm('UserGroup', name, { roles: [role, 'Standard CCM Admin Users'], members, minimumRank: 5 });
  const desk = [
    cucm('Role', 'Desk', {
      application: 'Cisco Call Manager Administration',
      privileges: { 'User web pages': 'update' },
    }),
    cucm('User', 'ana', { rank: 5 }),
    groupOf('Desk', 'Desk', ['ana']),
  ];
  const lab = await edited('cucm', desk, [...desk, groupOf('Full', 'Standard CCMADMIN Administration', [])]);
  expect((await lab.plan()).warnings).toEqual([
    expect.stringMatching(/^Opens a path.*: ana .* joins Full → /),
  ]);
});
