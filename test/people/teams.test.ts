import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { resolvePeople } from '../../src/people/resolve.js';
import { nestingLimit } from '../../src/people/teams.js';
import { writeTeamSite } from '../bench/teams.js';
import { documents, project, tempFolder } from '../support/project.js';
import { additive, group, itIs, person, policy, staffed, stored, team } from './sites.js';

const [cucm, unity] = [documents('cucm'), documents('unity')];
const entries = ['ana', { name: 'bo', until: '2027-01-31' }, { team: 'Night' }];

test.each([
  ['cucm', cucm('UserGroup', 'Desk', { members: entries }), 'members'],
  ['cucm', cucm('UserGroup', 'Desk', { applicationUsers: entries }), 'applicationUsers'],
  ['unity', unity('Role', 'Desk', { members: entries }), 'members'],
  ['ucware', group('desk', entries), 'members'],
])('a list of people on %s takes names, end dates and teams', async (system, manifest, field) => {
  itIs('2027-01-31');
  const lab = staffed(
    system,
    [team('night', ['cy', { team: 'late' }]), team('late', ['dee', 'ANA'])],
    [manifest],
  );
  const members = () =>
    stored(lab, manifest.kind, manifest.metadata.name, field)
      .map((name) => name.toLowerCase())
      .sort();
  await lab.converge();
  expect(members()).toEqual(['ana', 'bo', 'cy', 'dee']);
  itIs('2027-02-01');
  await lab.converge();
  expect(members()).toEqual(['ana', 'cy', 'dee']);
});

test('targets share their groups and differ in people and accounts', async () => {
  const target = (own) => ({ system: 'ucware', manifests: ['groups', own] });
  const site = project({
    'ringfence.yaml': [{ people: ['people'], targets: { lab: target('lab'), prod: target('prod') } }],
    'people/ana.yaml': [person('ana', { accounts: { prod: 'aibanez' } })],
    'groups/all.yaml': [
      group('desk', [{ team: 'desk' }]),
      group('lines', ['ana'], {}, { type: 'queue', grants: {} }),
    ],
    'lab/teams.yaml': [team('desk', ['ana', 'tester'])],
    'prod/teams.yaml': [team('desk', ['Ana', 'bo'])],
  });
  await site.converge();
  expect(stored(site, 'Group', 'desk')).toEqual(['ana', 'tester']);
  expect(stored(site, 'Group', 'desk', 'members', 'prod')).toEqual(['aibanez', 'bo']);
  expect(stored(site, 'Group', 'lines', 'members', 'prod')).toEqual(['ana']);
});

test("a policy's only takes a team, for as long as someone is in it", async () => {
  itIs('2027-01-31');
  const only = policy('leads', { permission: 'spy_calls', only: [{ team: 'leads' }] });
  const lab = staffed(
    'ucware',
    [team('leads', ['ana', { name: 'bo', until: '2027-01-31' }])],
    [group('spies', ['ana', 'bo']), only],
  );
  await lab.ok('plan');
  const { code, stderr } = await lab.run('plan', '--as-of', '2027-02-01');
  expect([code, stderr]).toEqual([1, expect.stringMatching(/Policy "leads" fails.*bo/s)]);
});

test('the plan and the log name the team, the end date and the reason', async () => {
  itIs('2027-01-24');
  const people = [
    team('desk', [{ team: 'night' }]),
    team('night', [{ name: 'bo', until: '2027-01-31', reason: 'Cover' }]),
  ];
  const lab = staffed('ucware', people, [group('spies', ['ana', { team: 'desk' }], additive)]);
  expect(await lab.plan()).toMatchObject({
    validUntil: '2027-01-31',
    changes: [
      {
        memberships: [
          { change: 'added', names: ['bo'], teams: ['night', 'desk'], until: '2027-01-31', reason: 'Cover' },
        ],
      },
    ],
  });
  await lab.converge();
  itIs('2027-02-01');
  await lab.converge();
  const { stdout } = await lab.ok('log');
  expect(stdout).toContain('bo added: team night → team desk, until 2027-01-31 (Cover)');
  expect(stdout).toContain('bo removed: team night → team desk, ended 2027-01-31 (Cover)');
});

describe('bad input names its line and the fix', () => {
  const head = (kind, name) =>
    `apiVersion: ringfence/v1\nkind: ${kind}\nmetadata: { name: ${name} }\nspec:\n`;
  const list = (name, ...items) =>
    `${head('Team', name)}  members:\n${items.map((item) => `    - ${item}\n`).join('')}`;
  const chain = (length) =>
    Array.from({ length }, (_, at) => list(`t${at}`, at + 1 < length ? `{ team: t${at + 1} }` : 'ana')).join(
      '---\n',
    );
  const account = (name, as) => `${head('Person', name)}  accounts: { lab: ${as} }\n`;

  test.each([
    [`${list('a', '{ team: b }')}---\n${list('b', 'bo', '{ team: A }')}`, 14, 'cycle: b → a → b. Remove one'],
    [list('a', '{ team: a }'), 6, 'cycle: a → a.'],
    [list('night', 'bo', '{ team: nigth }'), 7, 'no team "nigth". Did you mean "night"?'],
    [`${list('a', 'bo')}---\n${list('A', 'cy')}`, 10, 'declared twice: here and at all.yaml:3'],
    [
      list('a', '{ name: bo, until: 03/04/2027 }'),
      6,
      'two ways. Write it as year-month-day: 2027-03-04 or 2027-04-03.',
    ],
    [list('a', '{ name: bo, until: 31.1.2027 }'), 6, 'Write 2027-01-31.'],
    [list('a', '{ name: bo, until: 2027-02-29 }'), 6, 'not a day of the calendar'],
    [list('a', '{ name: bo, until: }'), 6, 'until has nothing after it'],
    [list('a', '{ until: 2027-01-31 }'), 6, 'either a person, as in'],
    [list('a', '{ name: bo, team: a }'), 6, 'either a person, as in'],
    [list('a', '{ name: bo, untill: 2027-01-31 }'), 6, 'Did you mean "until"?'],
    [`${head('Person', 'ana')}  left: 03/04/2027\n`, 5, 'could be read two ways'],
    [
      `${account('ana', 'x')}---\n${account('bo', 'X')}`,
      11,
      'bo and ana (all.yaml:5) would both be the account "X" on lab',
    ],
    [account('ana, previousNames: [ann]', 'x'), 3, 'previousNames would have no effect'],
    [`${account('ana', 'bo')}---\n${list('a', 'bo')}`, 5, 'ana and bo (all.yaml:12) would both be'],
    [`${head('Person', 'ana')}  accounts: { labs: x }\n`, 5, 'no target "labs". Did you mean "lab"?'],
    ['apiVersion: ucware/v1\nkind: Group\nmetadata: { name: g }\n', 2, 'hold only Team and Person'],
    [chain(nestingLimit + 1), 6, `deeper than the limit of ${nestingLimit} levels`],
  ])('%#', async (people, line, message) => {
    const { code, stderr } = await staffed('ucware', people, [group('g', [])]).run('plan');
    expect(code).toBe(1);
    expect(stderr.trim().split('\n')).toEqual([expect.stringContaining(message)]);
    expect(stderr).toMatch(new RegExp(`^people/all.yaml:${line}:`));
  });

  test('nesting up to the limit is fine', async () => {
    const lab = staffed('ucware', chain(nestingLimit), [group('g', [{ team: 't0' }])]);
    expect((await lab.plan()).changes[0].after.members).toEqual(['ana']);
  });

  test.each([
    [[group('g', [{ team: 'a' }], {}, { type: 'queue', grants: {} })], {}, 'are not people'],
    [[policy('p', { permission: 'spy_calls', only: [{ team: 'b' }] })], {}, 'there is no team "b"'],
    [[group('g', [])], { timeZone: 'Europe/Berln' }, 'Did you mean "Europe/Berlin"?'],
    [[group('g', [])], { manifests: undefined }, 'has no manifests. Write some with'],
  ])('elsewhere: %#', async (manifests, config, message) => {
    expect((await staffed('ucware', [team('a', [])], manifests, config).run('plan')).stderr).toContain(
      message,
    );
  });

  test('a missing people folder is an error, or leavers would return', async () => {
    const lab = staffed('ucware', [], [group('g', ['ana'])]);
    lab.remove('people');
    expect((await lab.run('plan')).stderr).toMatch(/^ringfence.yaml:2:.*no file or folder "people"/);
  });
});

test("the benchmark's site plans the same in teams as written out", async () => {
  const planOf = async (writtenOut) => {
    const { changes } = await project(
      {},
      {},
      writeTeamSite(tempFolder(), { writtenOut, users: 200, teams: 25 }),
    ).plan();
    return changes.map(({ name, after }) => ({ name, after }));
  };
  const changes = await planOf(false);
  expect(changes.flatMap(({ after }) => after.members)).toHaveLength(200);
  expect(changes).toEqual(await planOf(true));
});

test('members, withdrawals and end dates are those that following every path gives', () => {
  const days = ['2027-01-01', '2027-01-02', '2027-01-03'];
  const until = fc.constantFrom(undefined, undefined, ...days);
  const name = fc.constantFrom('ana', 'bo', 'cy', 'dee');
  // A team includes only later ones, so there is no cycle.
  const listAt = (level) => {
    const teams = [1, 2, 3, 4]
      .filter((inner) => inner > level)
      .map((inner) => fc.record({ team: fc.constant(`t${inner}`), until }));
    return fc.array(fc.oneof(name, fc.record({ name, until }), ...teams), { maxLength: 4 });
  };
  const manifest = (kind, name, members) => ({
    kind,
    name,
    spec: { members },
    previousNames: [],
    additive: [],
    locate: () => ({}),
  });
  const never = '9999-12-31';
  fc.assert(
    fc.property(fc.tuple(...[0, 1, 2, 3, 4].map(listAt)), fc.constantFrom(...days), (lists, day) => {
      const paths = (list, last) =>
        list.flatMap((entry) => {
          const end = [last, entry.until ?? never].sort()[0];
          return entry.team ? paths(lists[Number(entry.team[1])], end) : [[entry.name ?? entry, end]];
        });
      const ends = new Map(paths(lists[0], never).sort((a, b) => a[1].localeCompare(b[1])));
      const nobody = { teams: [], persons: [], unreadable: [] };
      const { manifests, withdrawals, people } = resolvePeople({
        target: 'lab',
        targets: ['lab'],
        kinds: [{ name: 'Group', lists: { members: { shape: 'set', members: true } } }],
        day,
        shared: {
          ...nobody,
          teams: [1, 2, 3, 4].map((level) => manifest('Team', `t${level}`, lists[level])),
        },
        own: { ...nobody, policies: [], manifests: [manifest('Group', 'g', lists[0])] },
      });
      const those = (lasts) =>
        new Set([...ends].filter(([, end]) => end >= day === lasts).map(([one]) => one));
      expect(new Set(manifests[0].spec.members)).toEqual(those(true));
      expect(new Set(withdrawals.flatMap((one) => one.entries))).toEqual(those(false));
      for (const [one, end] of ends) {
        expect(people.membership({ kind: 'Group', name: 'G' }, one).until ?? never).toBe(end);
        if (end >= day) expect((people.validUntil ?? never) <= end).toBe(true);
      }
    }),
    { seed: 13, numRuns: 300 },
  );
});
