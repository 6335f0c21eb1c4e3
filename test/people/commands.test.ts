import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { documents, project, site } from '../support/project.js';
import { group, itIs, person, staffed, stored, team } from './sites.js';

describe('offboard', () => {
  test('gives a project without people a place for them, and takes effect at once', async () => {
    itIs('2027-03-01');
    const lab = site('ucware', [group('g', ['ana', 'bo'])]);
    await lab.converge();
    const [config, manifests] = [lab.read('ringfence.yaml'), lab.read('manifests/site.yaml')];
    const { stdout } = await lab.ok('offboard', 'ANA');
    expect(stdout).toMatch(/spy_calls.*ana's last day is 2027-02-28/s);
    expect(lab.read('ringfence.yaml')).toBe(`${config}people: [people]\n`);
    expect(lab.read('people/ana.yaml')).toBe(
      'apiVersion: ringfence/v1\nkind: Person\nmetadata:\n  name: ana\nspec:\n  left: 2027-02-28\n',
    );
    expect([lab.read('manifests/site.yaml'), stored(lab, 'Group', 'g')]).toEqual([manifests, ['ana', 'bo']]);
    await lab.converge();
    expect(stored(lab, 'Group', 'g')).toEqual(['bo']);
    expect((await lab.ok('show', 'ana')).stdout).toContain('lab: nothing lists ana;');
  });

  test('adds one line to a Person, who keeps access through the last day', async () => {
    itIs('2027-03-01');
    const text =
      'apiVersion: ringfence/v1\r\nkind: Person\r\nmetadata: { name: ana }\r\nspec:\r\n  accounts: { lab: aib } # old\r\n';
    const lab = staffed('ucware', text, [group('g', ['ana'])]);
    await lab.converge();
    const result = JSON.parse(
      (await lab.ok('offboard', 'aib', '--on', '2027-03-31', '--format', 'json')).stdout,
    );
    expect(result).toMatchObject({
      person: 'ana',
      left: '2027-03-31',
      due: false,
      files: ['people/all.yaml'],
      plan: { targets: [{ asOf: '2027-04-01' }] },
    });
    expect(result.plan.targets[0].access).toContainEqual(
      expect.objectContaining({ change: 'loss', subjects: ['aib'], permission: 'spy_calls' }),
    );
    expect(lab.read('people/all.yaml')).toBe(`${text}  left: 2027-03-31\r\n`);
    expect((await lab.plan('--as-of', '2027-03-31')).changes).toEqual([]);
    expect((await lab.plan('--as-of', '2027-04-01')).changes).toHaveLength(1);
  });

  test.each([
    [['anna'], 'Did you mean "ana"?'],
    [['ana', '--on', '03/04/2027'], 'could be read two ways'],
    [['bo', '--on', '2027-06-30'], 'would give their access back'],
  ])('%j changes no file', async (args, message) => {
    itIs('2027-03-01');
    const lab = staffed('ucware', [person('bo', { left: '2027-01-31' })], [group('g', ['ana'])]);
    const before = lab.read('people/all.yaml');
    expect(await lab.run('offboard', ...args)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(message),
    });
    expect((await lab.ok('offboard', 'bo')).stdout).toContain("already say that bo's last day is 2027-01-31");
    expect([readdirSync(`${lab.dir}/people`), lab.read('people/all.yaml')]).toEqual([['all.yaml'], before]);
  });
});

test('show names the line that gives each access, or that none does, and when it ends', async () => {
  itIs('2027-01-24');
  const people = [team('desk', ['ana', { name: 'bo', until: '2027-01-31', reason: 'Cover' }])];
  const lab = staffed('ucware', people, [group('spies', [{ team: 'desk' }]), group('stray', ['bo'])]);
  await lab.converge();
  lab.write('manifests/site.yaml', [group('spies', [{ team: 'desk' }])]);
  const { stdout } = await lab.ok('show', 'Bo');
  expect(stdout).toMatch(
    /Group "spies": through team desk, people\/all.yaml:8, until 2027-01-31 \(Cover\)\n +spy_calls over users/,
  );
  expect(stdout).toContain('Group "stray": no manifest gives this');
  const groups = async (...args) =>
    JSON.parse((await lab.ok('show', 'bo', '--format', 'json', ...args)).stdout).targets[0].access.map(
      (place) => place.group?.name,
    );
  expect(await groups('--planned', '--as-of', '2027-01-31')).toContain('spies');
  expect(await groups('--planned', '--as-of', '2027-02-01')).not.toContain('spies');
  itIs('2027-02-01');
  expect((await lab.ok('show', 'bo')).stdout).toContain('ended 2027-01-31 and not yet removed');
  expect(await lab.run('show', 'anna')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Did you mean "ana"?'),
  });
});

test('show tells an end user from the application user of that name', async () => {
  const entry = (until) => [{ name: 'twin', until }];
  const spec = { members: entry('2999-01-01'), applicationUsers: entry('2999-02-02') };
  const lab = staffed('cucm', [], [documents('cucm')('UserGroup', 'g', spec)]);
  expect((await lab.converge()).stdout).toMatch(
    /twin added: until 2999-01-01.*twin added: until 2999-02-02/s,
  );
  const { targets } = JSON.parse((await lab.ok('show', 'twin', '--format', 'json')).stdout);
  expect(targets.map(({ account, access }) => [account, access[0].until])).toEqual([
    ['twin', '2999-01-01'],
    ['twin (application user)', '2999-02-02'],
  ]);
});

test("show names the line of a mailbox's own class of service", async () => {
  const unity = documents('unity');
  const lab = site('unity', [
    unity('User', 'bo', { extension: '100', classOfService: 'home' }),
    unity('ClassOfService', 'Home'),
  ]);
  expect((await lab.ok('show', 'bo', '--planned')).stdout).toContain(
    'ClassOfService "Home": manifests/site.yaml:7',
  );
});

describe("the name of one person's account", () => {
  function twoTargets(members) {
    const target = (name) => ({ system: 'ucware', manifests: [name] });
    return project({
      'ringfence.yaml': [{ people: ['people'], targets: { one: target('one'), two: target('two') } }],
      'people/all.yaml': [person('ana', { accounts: { one: 'chen' } })],
      'one/site.yaml': [group('g', ['ana'])],
      'two/site.yaml': [group('g', members)],
    });
  }

  test.each([['offboard'], ['offboard', '--target', 'two'], ['show']])(
    'is refused where another target has someone else by it: %s %s',
    async (command, ...flags) => {
      const lab = twoTargets(['chen']);
      expect((await lab.run(command, 'chen', ...flags)).stderr).toContain('could be two people');
      expect(readdirSync(`${lab.dir}/people`)).toEqual(['all.yaml']);
      expect(lab.read('people/all.yaml')).not.toContain('left');
    },
  );

  test('stands for them when its target is not selected', async () => {
    const { stdout } = await twoTargets(['ana']).ok('offboard', 'chen', '--target', 'two');
    expect(stdout).toContain("ana's last day is");
  });
});
