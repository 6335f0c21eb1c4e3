// Rules that hold for the changes that result, whatever the manifests look like.
import { describe, expect, test } from 'vitest';
import { objectsIn, refused } from '../audit/reading.js';
import { declare, liveLab, storedLab, systems } from '../backends/systems.js';
import { group, helpDesk } from '../cucm/documents.js';
import { allGuards, site } from '../support/project.js';
import * as d from '../unity/documents.js';
import { applied, numbered, summary } from './sites.js';

const additive = { additive: ['members'] };
const ana = d.user('ana', { extension: '100' });
const tableOf = (name) => systems.find(([system]) => system === name)[1];
const labOf = async (system, backend) =>
  backend === 'live' ? (await liveLab(system, tableOf(system))).lab : storedLab(system, tableOf(system));

async function unityAfter(before, after, target = {}) {
  const lab = site('unity', before);
  await lab.ok('apply', '--auto-approve');
  lab.write('ringfence.yaml', [
    { targets: { lab: { system: 'unity', manifests: ['manifests'], ...target } } },
  ]);
  return declare(lab, after);
}

describe('ignore', () => {
  const sales = (members) => d.cos('Sales', { members });
  const desk = d.role('Desk', { privileges: [d.PASSWORDS], members: ['ana'] });

  test.for([
    [
      'a move out of the class',
      [ana],
      [ana, sales(['ana'])],
      `ClassOfService/${d.VOICEMAIL}`,
      'take ana out of',
    ],
    ["a template's class", [sales([])], [ana], `ClassOfService/${d.VOICEMAIL}`, 'add ana to'],
    ['a deleted member', [ana, desk], [sales([])], 'Role/Desk', 'take ana out of'],
    ['a move of the person', [ana], [sales(['ana'])], 'User/ana', 'would move them out of'],
    [
      'a rename onto the name',
      [sales([])],
      [d.cos('Theirs', {}, { previousNames: ['Sales'] })],
      '*/Theirs',
      'which the target ignores',
    ],
  ])('refuses %s', async ([, before, after, pattern, message]) => {
    const lab = await unityAfter(before, after, { ignore: [pattern], prune: ['User'] });
    expect(await refused(lab, 'plan')).toContain(message);
  });

  test('holds for a plan that was saved before it was set', async () => {
    const lab = site('cucm', helpDesk);
    await lab.ok('plan', '--out', 'plan.json');
    const target = { system: 'cucm', manifests: ['manifests'], ignore: ['Role/Help*'] };
    lab.write('ringfence.yaml', [{ targets: { lab: target } }]);
    expect(await refused(lab, 'apply', 'plan.json')).toContain('ignores Role "Help Desk"');
  });
});

describe('mass removal is not diluted', () => {
  const staff = group('Staff', { members: numbered('staff', 200) });
  const agents = (count) => group('Agents', { members: numbered('agent', count) });
  const guards = async (lab) => (await lab.plan()).guards.map(({ message }) => message);

  test('by the rest of an additive list', async () => {
    const lab = await applied(
      [staff, agents(20)],
      [group('Staff', { members: ['staff1'] }, additive), agents(0)],
    );
    expect(await guards(lab)).toEqual(['This plan removes 20 of 21 access entries.']);
  });

  test('by ignored people', async () => {
    const lab = await applied([staff, agents(20)], [group('Staff', {}), agents(0)], {
      ignore: ['User/staff*'],
    });
    expect(await guards(lab)).toEqual(['This plan removes 20 of 20 access entries.']);
  });

  test('in a rollback', async () => {
    const lab = await applied([staff], [group('Staff', { members: numbered('agent', 20) }, additive)]);
    await lab.ok('apply', '--auto-approve');
    expect(await refused(lab, 'rollback', '--auto-approve')).toContain('removes 20 of 20 access entries');
  });
});

describe('a rename', () => {
  const was = (name, ...previousNames) => group(name, {}, { previousNames });
  const three = ['A', 'B', 'C'].map((name) => group(name, {}));

  test.for([
    ['swap', [was('A', 'B'), was('B', 'A')]],
    ['cycle', [was('A', 'B'), was('B', 'C'), was('C', 'a')]],
  ])('that is a %s is refused', async ([, documents]) => {
    expect(await refused(await applied(three, documents), 'plan')).toContain('Rename one to a spare name');
  });

  test.for([
    ['undeclared', [was('B', 'A')]],
    ['declared', [was('B', 'A'), three[0]]],
  ])('onto a name in use is reported while the old one is %s', async ([, documents]) => {
    const { changes, warnings } = await (await applied(three, documents)).plan();
    expect(changes).toEqual([]);
    expect(warnings).toContainEqual(expect.stringContaining('"A" is not renamed, because "B" exists too'));
  });

  test('onto someone whom a list names is refused', async () => {
    const admins = d.role(d.ADMINISTRATOR, { members: ['boss'] });
    const lab = await unityAfter(
      [admins, ana],
      [admins, d.user('Boss', ana.spec, { previousNames: ['ana'] })],
    );
    expect(await refused(lab, 'plan')).toContain('lists already name someone called that');
  });

  describe.each(['stored', 'live'])('of letter case alone, %s,', (backend) => {
    const lower = (name) => (name === name.toLowerCase() ? {} : { previousNames: [name.toLowerCase()] });
    test.for([
      ['cucm', (name) => [group(name, { members: ['ana'] }, lower(name))]],
      [
        'unity',
        (name) => [d.user(name, ana.spec, lower(name)), d.cos(name, { members: [name] }, lower(name))],
      ],
    ])('is made and undone on %s', async ([system, named]) => {
      const lab = await labOf(system, backend);
      await declare(lab, named('desk')).ok('apply', '--auto-approve');
      const before = await objectsIn(lab);
      const { changes, access } = await declare(lab, named('Desk')).plan();
      expect(changes.map(({ previousName, name }) => [previousName, name])).toEqual(
        named('').map(() => ['desk', 'Desk']),
      );
      expect(access).toEqual([]);
      await lab.converge();
      await lab.ok('rollback', '--auto-approve');
      expect(await objectsIn(lab)).toEqual(before);
    });
  });

  test('of letter case is not asked for without previousNames', async () => {
    expect(await summary(await applied(three, [group('a', {})]))).toEqual([]);
  });
});

describe('a rollback', () => {
  test.for(['stored', 'live'])("brings an account back without its template's roles, %s", async (backend) => {
    const lab = await labOf('unity', backend);
    const target = lab.read('ringfence.yaml').replace('prune: true', 'prune: [User]');
    const admins = d.role(d.ADMINISTRATOR, { members: ['admin'] });
    const desk = (members) => d.role('Help Desk Administrator', { members });
    declare(lab.write('ringfence.yaml', target), [
      admins,
      desk(['temp']),
      d.user('temp', { mailbox: false }),
    ]);
    await lab.ok('apply', '--auto-approve');
    const before = await objectsIn(lab);
    await declare(lab, [admins, desk([])]).ok('apply', '--auto-approve', ...allGuards);
    await lab.ok('rollback', '--auto-approve');
    expect(await objectsIn(lab)).toEqual(before);
  });

  test('keeps the roles of someone whom the stored backend listed before they had a manifest', async () => {
    const desk = d.role('Desk', { privileges: [d.PASSWORDS], members: ['ana'] });
    const lab = await unityAfter([desk], [desk, ana]);
    const before = await objectsIn(lab);
    await lab.ok('apply', '--auto-approve');
    await lab.ok('rollback', '--auto-approve', ...allGuards);
    expect(await objectsIn(lab)).toEqual(before);
  });

  test('names a member whom the server has lost since, and restores the rest', async () => {
    const { simulator, lab } = await liveLab('ucware', tableOf('ucware'));
    const agents = (members) => ({ ...group('agents', { members }), apiVersion: 'ucware/v1', kind: 'Group' });
    for (const members of [['ana', 'bo'], []])
      await declare(lab, [agents(members)]).ok('apply', '--auto-approve');
    simulator.deleteUser('bo');
    const { stdout } = await lab.ok('rollback', '--auto-approve');
    expect(stdout).toContain('cannot go back to exactly what it was: it lacks bo.');
    expect(simulator.group('agents').members).toEqual(['ana']);
  });
});

test('a table that allows the longest numbers can be planned', async () => {
  const documents = [
    d.table('Open', ['*'], { maxDigits: 300 }),
    d.cos('Sales', { members: ['ana'], restrictionTables: { transfer: 'Open' } }),
  ];
  expect(JSON.stringify((await site('unity', documents).plan()).access)).toContain('up to 300 digits');
});
