import { describe, expect, test } from 'vitest';
import { documents } from '../support/project.js';
import { additive, group, itIs, person, policy, staffed, stored, team } from './sites.js';

const unity = documents('unity');
const cover = { name: 'bo', until: '2027-01-31' };

/** A site that was applied while the cover lasted, on the day after it. */
async function afterCover(...site) {
  itIs('2027-01-24');
  const lab = staffed(...site);
  await lab.converge();
  itIs('2027-02-01');
  return lab;
}

test.each([
  [undefined, '2027-01-31T23:59:59Z', '2027-02-01T00:00:00Z'],
  ['Europe/Berlin', '2027-01-31T22:59:59Z', '2027-01-31T23:00:00Z'],
  ['Pacific/Honolulu', '2027-02-01T09:59:59Z', '2027-02-01T10:00:00Z'],
])('until includes its day in %s', async (timeZone, last, first) => {
  const lab = staffed('ucware', [], [group('g', [cover])], { timeZone });
  itIs(last);
  expect((await lab.plan()).changes[0].after.members).toEqual(['bo']);
  itIs(first);
  expect((await lab.plan()).changes[0].after.members).toEqual([]);
});

test('an ended entry leaves an additive list, unless another still gives it', async () => {
  const lab = await afterCover(
    'ucware',
    [team('t', ['cy', 'dee'])],
    [group('g', ['other', 'bo', 'cy', 'dee'])],
  );
  lab.write('manifests/site.yaml', [
    group('g', [cover, { team: 't', until: '2027-01-31' }, 'DEE'], additive),
  ]);
  await lab.converge();
  expect(stored(lab, 'Group', 'g')).toEqual(['dee', 'other']);
});

describe('a saved plan', () => {
  test('is refused once a date that it depends on has passed', async () => {
    itIs('2027-01-24');
    const lab = staffed(
      'ucware',
      [team('unused', [{ name: 'cy', until: '2027-01-25' }])],
      [group('g', [cover])],
    );
    await lab.ok('plan', '--out', 'plan.json');
    itIs('2027-02-01');
    expect(await lab.run('apply', 'plan.json')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('2027-01-31, which has passed'),
    });
    itIs('2027-01-31');
    await lab.ok('apply', 'plan.json');
  });

  test('made with --as-of cannot be applied', async () => {
    const lab = staffed('ucware', [], [group('g', ['ana'])]);
    await lab.ok('plan', '--as-of', '2027-02-01', '--out', 'plan.json');
    expect(await lab.run('apply', 'plan.json')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('only a preview'),
    });
    expect((await lab.run('plan', '--as-of', '03/04/2027')).stderr).toContain('could be read two ways');
    expect((await lab.run('show', 'ana', '--as-of', '2027-02-01')).stderr).toContain('Add --planned');
  });
});

test('a leaver goes from undeclared lists too, except where ignore holds, and the plan says what remains', async () => {
  const queue = group('lines', ['ana'], {}, { type: 'queue', grants: {} });
  const lab = await afterCover(
    'ucware',
    [],
    [group('a', ['ana', 'bo']), group('b', ['ana']), group('kept', ['ana']), queue],
  );
  lab.write('ringfence.yaml', lab.read('ringfence.yaml') + '    ignore: [Group/kept]\n');
  lab
    .write('manifests/site.yaml', [group('a', ['ana', 'bo'])])
    .write('people/all.yaml', [person('Ana', { left: '2027-01-31' })]);
  expect((await lab.plan()).warnings).toContainEqual(
    expect.stringMatching(/what remains of Ana .*Group "kept" \(spy_calls/),
  );
  await lab.converge();
  expect(['a', 'b', 'kept', 'lines'].map((name) => stored(lab, 'Group', name))).toEqual([
    ['bo'],
    [],
    ['ana'],
    ['ana'],
  ]);
});

describe('expire', () => {
  test('makes the removals that dates cause, and leaves all else pending', async () => {
    const people = [person('cy', { left: '2027-01-31' })];
    const before = [group('g', ['ana', cover, 'dee']), group('old', ['cy', 'dee'])];
    const lab = await afterCover('ucware', people, before, { prune: true, reclaim: true });
    const pending = policy('two', {
      permission: 'monitor_queues',
      object: 'new',
      atLeast: 1,
      onUnknown: 'fail',
    });
    lab.write('manifests/site.yaml', [
      group('g', [cover, 'dee', 'eve'], {}, { grants: { fax: ['nowhere'] } }),
      group('new', []),
      pending,
      policy('fax', { permission: 'fax', atLeast: 2 }),
    ]);
    await lab.ok('expire', '--auto-approve');
    expect([stored(lab, 'Group', 'g'), stored(lab, 'Group', 'old')]).toEqual([['ana', 'dee'], ['dee']]);
    expect(stored(lab, 'Group', 'g', 'grants')).toEqual({ spy_calls: ['users'] });
    expect((await lab.ok('log')).stdout).toMatch(/: expire on lab, done/);
    expect((await lab.ok('expire', '--auto-approve')).stdout).toContain('lab: nothing to apply.');
  });

  test('finds a group whose rename is pending', async () => {
    const desk = (name, metadata) =>
      documents('cucm')('UserGroup', name, { members: ['ana', cover] }, metadata);
    const lab = await afterCover('cucm', [], [desk('Desk')]);
    await lab
      .write('manifests/site.yaml', [desk('Service', { previousNames: ['Desk'] })])
      .ok('expire', '--auto-approve');
    expect(stored(lab, 'UserGroup', 'Desk')).toEqual(['ana']);
  });

  test('is stopped by a policy that the removal breaks', async () => {
    const lab = await afterCover(
      'ucware',
      [],
      [group('g', [cover]), policy('someone', { permission: 'spy_calls', atLeast: 1 })],
    );
    expect((await lab.run('expire', '--auto-approve')).stderr).toContain('Policy "someone" fails');
    expect(stored(lab, 'Group', 'g')).toEqual(['bo']);
  });

  test('weighs its removals against all that the manifests list', async () => {
    const names = (prefix, length) => Array.from({ length }, (_, at) => `${prefix}${at}`);
    const site = (staying) => [
      'ucware',
      [team('t', names('t', 8))],
      [group('g', [...names('s', staying), { team: 't', until: '2027-01-31' }])],
    ];
    await (await afterCover(...site(40))).ok('expire', '--auto-approve');
    expect((await (await afterCover(...site(4))).run('expire', '--auto-approve')).stderr).toContain(
      'mass-removal',
    );
  });

  const classes = (home, away, members = ['bo']) => [
    unity('User', 'bo', { extension: '100' }),
    unity('ClassOfService', 'Home', { ...home, members }),
    unity('ClassOfService', 'Away', { ...away, members: [cover] }),
  ];

  test('returns someone to the class of service that lists them', async () => {
    const lab = await afterCover('unity', [], classes({ webInbox: false }, { webInbox: true }));
    expect(stored(lab, 'ClassOfService', 'Away')).toEqual(['bo']);
    await lab.ok('expire', '--auto-approve');
    expect(stored(lab, 'ClassOfService', 'Home')).toEqual(['bo']);
    expect((await lab.plan()).changes).toEqual([]);
  });

  test('returns someone to a built-in class, however the manifest spells it', async () => {
    const [user, , away] = classes({}, { webInbox: true });
    const home = unity('ClassOfService', 'Voicemail User COS', { members: ['bo'] });
    const lab = await afterCover('unity', [], [user, home, away]);
    await lab.ok('expire', '--auto-approve');
    expect(stored(lab, 'ClassOfService', 'Voice Mail User COS')).toEqual(['bo']);
  });

  test.each(['expire', 'apply'])(
    '%s returns someone to the class that their own row names',
    async (command) => {
      itIs('2027-01-24');
      const lab = staffed(
        'unity',
        [],
        [
          unity('UserList', 'staff', { file: 'staff.csv' }),
          unity('ClassOfService', 'Home', { webInbox: false }),
          unity('ClassOfService', 'Away', { webInbox: true, members: [cover] }),
        ],
      ).write('manifests/staff.csv', 'alias,extension,classOfService\nBo,100,home\ncy,101,Home\n');
      expect((await lab.converge()).stderr).toBe('');
      expect(stored(lab, 'ClassOfService', 'Away')).toEqual(['Bo']);
      itIs('2027-02-01');
      expect((await lab.ok(command, '--auto-approve')).stderr).toBe('');
      expect(stored(lab, 'ClassOfService', 'Home')).toEqual(['Bo', 'cy']);
    },
  );

  test('refuses a return that would widen access', async () => {
    const lab = await afterCover('unity', [], classes({ webInbox: true }, { webInbox: false }));
    expect(await lab.run('expire', '--auto-approve')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('would also widen'),
    });
    expect(stored(lab, 'ClassOfService', 'Away')).toEqual(['bo']);
  });

  test('has nowhere to return someone whom no other class lists, and the plan says so beforehand', async () => {
    itIs('2027-01-24');
    expect((await staffed('unity', [], classes({}, {}, [])).plan()).warnings).toContainEqual(
      expect.stringContaining('bo would stay in ClassOfService "Away" after the end date'),
    );
  });
});

test.each([
  ['stays theirs', [], []],
  ['goes to a Person of the new name', [person('bo2', {})], ['bo2']],
])("a leaver's account that is renamed %s", async (_, others, kept) => {
  const site = (name, metadata = {}) => [
    unity('User', name, { extension: '100' }, metadata),
    unity('Role', 'Technician', { members: [name] }),
  ];
  const lab = await afterCover('unity', [person('bo', { left: '2027-01-31' }), ...others], site('bo'));
  await lab.write('manifests/site.yaml', site('bo2', { previousNames: ['bo'] })).converge();
  expect(stored(lab, 'Role', 'Technician')).toEqual(kept);
});

test('an ended entry that ignore keeps is named', async () => {
  const lab = await afterCover('cucm', [], [documents('cucm')('UserGroup', 'g', { members: [cover] })], {
    ignore: ['User/bo'],
  });
  expect((await lab.ok('expire')).stderr).toContain(
    'Group "g" keeps bo, although their place in it has ended',
  );
  expect(stored(lab, 'UserGroup', 'g')).toEqual(['bo']);
});

describe("a leaver's mailbox", () => {
  const user = unity('User', 'bo', { extension: '100' });
  const classes = [
    unity('ClassOfService', 'Home', { webInbox: false, members: ['bo'] }),
    unity('ClassOfService', 'Away', { webInbox: true, members: [cover] }),
  ];
  const left = [person('bo', { left: '2027-01-28' })];

  test('does not keep a class that was only lent', async () => {
    const lab = await afterCover('unity', left, [user, ...classes]);
    await lab.ok('expire', '--auto-approve');
    expect(stored(lab, 'ClassOfService', 'Home')).toEqual(['bo']);
    expect((await lab.plan()).changes).toEqual([]);
  });

  test('can be deleted while a class still lists them', async () => {
    const lab = await afterCover('unity', left, [user, classes[0]], { prune: ['User'] });
    await lab.write('manifests/site.yaml', [classes[0]]).converge('--allow', 'mailbox-deletion');
    expect(stored(lab, 'ClassOfService', 'Home')).toEqual([]);
    expect((await lab.plan()).warnings).toEqual([]);
  });
});
