import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { readGiven } from '../../src/project/given.js';
import { folderStore } from '../../src/store/folder.js';
import { cucm } from '../../src/systems/cucm/index.js';
import { objectsIn } from '../audit/reading.js';
import { group, helpDesk, PHONES, role, SUPER_USERS, USERS } from '../cucm/documents.js';
import { start } from '../cucm/scenarios.js';
import { allGuards, liveSite, project, site } from '../support/project.js';
import * as ucware from '../ucware/documents.js';
import * as unity from '../unity/documents.js';

const additive = { additive: ['members'] };
const other = group('Other', {});
const supers = (members) => group(SUPER_USERS, { members }, additive);
const declare = (lab, ...documents) => lab.write('manifests/site.yaml', documents);
const apply = (lab, ...documents) => declare(lab, ...documents).converge(...allGuards);

/** What a plan of these manifests takes out of lists, as `Kind/name field`. */
async function reclaimed(lab, ...documents) {
  const { changes } = await declare(lab, ...documents).plan();
  return Object.fromEntries(
    changes.flatMap(({ name, fields = [] }) =>
      fields.map(({ path, removed }) => [`${name} ${path}`, removed]),
    ),
  );
}

async function server() {
  const simulator = await start();
  onTestFinished(simulator.close);
  return { simulator, lab: liveSite('cucm', simulator, [other], { reclaim: true }) };
}

describe('without reclaim', () => {
  test('a plan changes nothing, and names whom a deleted file leaves with access', async () => {
    const lab = site('cucm', []);
    await apply(lab, supers(['dagny']), ...helpDesk);
    const { changes, warnings } = await declare(lab, helpDesk[1]).plan();
    expect(changes).toEqual([]);
    expect(warnings).toEqual([
      expect.stringMatching(
        /^Role "Help Desk" keeps .*privileges \(Phone web pages: update, .*It reaches ana, bo\./,
      ),
      expect.stringMatching(/^UserGroup "Standard CCM Super Users" keeps .*members \(dagny\).*reclaim: true/),
    ]);
  });

  test('what the target ignores is neither named nor taken back', async () => {
    const lab = site('cucm', []);
    await apply(lab, supers(['dagny', 'svc']), ...helpDesk);
    const target = {
      system: 'cucm',
      manifests: ['manifests'],
      reclaim: true,
      ignore: ['*/Help Desk', 'User/svc'],
    };
    lab.write('ringfence.yaml', [{ targets: { lab: target } }]);
    expect(await reclaimed(lab, other)).toEqual({ [`${SUPER_USERS} members`]: ['dagny'] });
  });
});

describe('with reclaim', () => {
  test('UCware grants go, and those that were installed stay', async () => {
    const lab = site('ucware', [], { reclaim: true });
    const everyone = (grants) => ucware.group('users', { grants }, { additive: ['grants'] });
    await apply(lab, everyone({ spy_calls: ['users'], login: ['hosts'] }));
    expect(await reclaimed(lab, ucware.agents())).toEqual({ 'users grants': { spy_calls: ['users'] } });
  });

  test("a template's role lasts as long as the account's manifest, and a listed one as long as the list", async () => {
    const lab = site('unity', [], { reclaim: true });
    const [boss, temp] = ['boss', 'temp'].map((name) => unity.user(name, { mailbox: false }));
    const admins = unity.role(unity.ADMINISTRATOR, { members: ['boss'] }, additive);
    await apply(lab, boss, temp, admins);
    const key = `${unity.ADMINISTRATOR} members`;
    expect(await reclaimed(lab, boss, temp)).toEqual({ [key]: ['boss'] });
    expect(await reclaimed(lab, boss, admins)).toEqual({ [key]: ['temp'] });
  });

  test('a class of service cannot be left, so the plan only warns', async () => {
    const lab = site('unity', [], { reclaim: true });
    const people = [unity.user('ana', { extension: '100' }), unity.user('bo', { extension: '101' })];
    await apply(lab, ...people, unity.cos('Abroad', { members: ['ana'] }));
    const { changes, warnings } = await declare(lab, ...people).plan();
    expect([changes, warnings]).toEqual([[], [expect.stringContaining('"Abroad" keeps ana')]]);
  });

  test('it follows renames of the object, of what it names and of people', async () => {
    const lab = site('unity', [], { reclaim: true });
    const desk = (name, members, previousNames = []) =>
      unity.role(name, { privileges: [unity.PASSWORDS], members }, { ...additive, previousNames });
    const bo = unity.user('bo', { extension: '100' }, { previousNames: ['ana'] });
    await apply(lab, unity.user('ana', { extension: '100' }), desk('Desk', ['ana']));
    expect(await reclaimed(lab, bo, desk('Front', [], ['Desk']))).toEqual({ 'Front members': ['bo'] });
    await apply(lab, bo, desk('Front', ['bo'], ['Desk']));
    expect(await reclaimed(lab, bo, desk('Front', []))).toEqual({ 'Front members': ['bo'] });
  });

  test('a raised privilege goes back to the level that the server had, and a lowered one stays', async () => {
    const { simulator, lab } = await server();
    simulator.addRole('Desk', { privileges: { [PHONES]: 1, [USERS]: 3 } });
    await apply(lab, role('Desk', { [PHONES]: 'update', [USERS]: 'read' }));
    await apply(lab, other);
    expect((await objectsIn(lab))['Role/Desk'].privileges).toEqual({ [PHONES]: 'read', [USERS]: 'read' });
  });

  test('what the server had before, or got by hand, stays', async () => {
    const { simulator, lab } = await server();
    simulator.addToGroup(SUPER_USERS, { members: ['ana'] });
    await apply(lab, supers(['ana', 'bo', 'cy']));
    await apply(lab, supers(['ana', 'bo']));
    simulator.addToGroup(SUPER_USERS, { members: ['cy', 'twin'] });
    expect(await reclaimed(lab, other)).toEqual({ [`${SUPER_USERS} members`]: ['bo'] });
  });

  test.for([['snapshot'], ['apply', '--auto-approve']])(
    'what %s saw removed by hand is not taken back when it is given again',
    async (command) => {
      const { simulator, lab } = await server();
      await apply(lab, other, supers(['ana']));
      simulator.removeFromGroup(SUPER_USERS, { members: ['ana'] });
      await declare(lab, other).ok(...command);
      simulator.addToGroup(SUPER_USERS, { members: ['ana'] });
      expect(await reclaimed(lab, other)).toEqual({});
    },
  );

  test('what a rollback puts back is whose it was', async () => {
    const { simulator, lab } = await server();
    simulator.addGroup('Staff', { members: ['ana'] });
    await apply(lab, group('Staff', { members: ['ana', 'bo'] }));
    await apply(lab, group('Staff', { members: ['cy'] }));
    await lab.ok('rollback', '--auto-approve');
    expect(await reclaimed(lab, other)).toEqual({ 'Staff members': ['bo'] });
    await lab.ok('rollback', '--auto-approve');
    expect(await reclaimed(lab, other)).toEqual({ 'Staff members': ['cy'] });
  });

  test('a run that failed gave what it reached, and no more', async () => {
    const { simulator, lab } = await server();
    for (const name of ['A', 'B', 'C']) simulator.addGroup(name);
    simulator.inject({ type: 'reply', status: 500, at: 2, when: ({ isWrite }) => isWrite });
    const groups = ['A', 'B', 'C'].map((name) => group(name, { members: ['ana'] }));
    expect((await declare(lab, ...groups).run('apply', '--auto-approve')).code).toBe(1);
    for (const name of ['B', 'C']) simulator.addToGroup(name, { members: ['ana'] });
    expect(await reclaimed(lab, other)).toEqual({ 'A members': ['ana'] });
  });
});

describe('the record of what was given', () => {
  test('is worked out from the log of a store that has none', async () => {
    const lab = project({});
    cpSync(join(import.meta.dirname, '../fixtures/v1'), lab.dir, { recursive: true });
    lab.write('ringfence.yaml', lab.read('ringfence.yaml').replaceAll('prune: true', 'prune: false'));
    const { warnings } = await lab.write('ucware.yaml', [ucware.group('other')]).plan('--target', 'ucware');
    expect(warnings).toContainEqual(
      expect.stringContaining('declares: members (ana), grants (spy_calls: users)'),
    );
  });

  test('is the same when it is moved away, and a damaged one is refused', async () => {
    const lab = site('cucm', [], { reclaim: true });
    await apply(lab, supers(['ana', 'bo']), ...helpDesk);
    await apply(lab, supers(['ana']), ...helpDesk);
    await lab.ok('rollback', '--auto-approve');
    const expected = await reclaimed(lab, other);
    expect(expected[`${SUPER_USERS} members`]).toEqual(['ana', 'bo']);
    lab.write('.ringfence/given/lab.json', lab.read('.ringfence/given/lab.json').replace('"bo"', '"cy"'));
    expect((await lab.run('plan')).stderr).toMatch(/lab\.json is damaged.*move it away/);
    lab.remove('.ringfence/given/lab.json');
    expect(await reclaimed(lab, other)).toEqual(expected);
  });

  test("spares a plan the log's entries, whichever target made them", async () => {
    const target = { system: 'cucm', manifests: ['site.yaml'] };
    const lab = project({
      'ringfence.yaml': [{ targets: { a: target, b: target, c: target } }],
      'site.yaml': helpDesk,
    });
    for (const name of ['a', 'b']) await lab.ok('apply', '--auto-approve', '--target', name);
    const store = await folderStore(join(lab.dir, '.ringfence')).view();
    const paths = [];
    const view = { ...store, read: (path) => (paths.push(path), store.read(path)) };
    const given = (name) => readGiven(view, { name, system: cucm, config: target }, cucm.factory());
    expect([[...(await given('a'))].length, [...(await given('c'))].length]).toEqual([2, 0]);
    expect(paths.filter((path) => path.endsWith('.jsonl'))).toEqual([]);
  });
});
