import { describe, expect, test } from 'vitest';
import { declare, liveLab } from '../backends/systems.js';
import * as cucm from '../cucm/scenarios.js';
import { doc, group } from '../store/repositories.js';
import { documents, project, ringfence, site } from '../support/project.js';
import { lastRun, objectsIn, refused, runsOf } from './reading.js';

const yes = '--auto-approve';
const membersOf = async (lab, name) => (await objectsIn(lab))[`UserGroup/${name}`]?.members;

/** A stored site on which each stage was applied in turn. */
async function after(stages, system = 'cucm', prune: unknown = true, ...args) {
  const lab = site(system, [], { prune }, { RINGFENCE_COMMIT: 'c0ffee', PIN: '246813' });
  for (const stage of stages) await declare(lab, stage).converge(...args);
  return lab;
}

test('it undoes the last run, is logged, and says to revert the manifests', async () => {
  const lab = await after([[group('Desk', ['ana'])], [group('Desk', ['bo'])]]);
  const { run } = await lastRun(lab);
  const { stdout } = await lab.ok('rollback', yes);
  expect(stdout).toMatch(/\+ +- ana\n/);
  expect(stdout).toContain('Now revert the manifests too (the run applied commit c0ffee)');
  expect(await membersOf(lab, 'Desk')).toEqual(['ana']);
  expect(await lastRun(lab)).toMatchObject({ command: 'rollback', undoes: run, result: 'done' });

  expect((await lab.ok('rollback', run, yes)).stdout).toMatch(/lab: nothing to apply\.\n$/);
  await lab.ok('rollback', yes);
  expect(await membersOf(lab, 'Desk')).toEqual(['bo']);
});

test('it asks first, and refuses without a terminal', async () => {
  const lab = await after([[group('Desk', ['ana'])]]);
  const answer = (input) => ringfence(['rollback'], { cwd: lab.dir, input });
  expect(await refused(lab, 'rollback')).toContain('no terminal');
  expect((await answer('no\n')).code).toBe(1);
  expect(await membersOf(lab, 'Desk')).toEqual(['ana']);
  expect((await answer('yes\n')).code).toBe(0);
  expect(await membersOf(lab, 'Desk')).toBeUndefined();
});

test('an earlier run is undone without touching what later runs did elsewhere', async () => {
  const lab = await after([
    [group('Desk')],
    [group('Desk', ['ana'])],
    [group('Desk', ['ana']), group('Sales', ['bo'])],
  ]);
  await lab.ok('rollback', (await runsOf(lab))[1].run.slice(-6), yes);
  expect([await membersOf(lab, 'Desk'), await membersOf(lab, 'Sales')]).toEqual([[], ['bo']]);
});

test('a run over several targets is undone on all of them, or on those that are named', async () => {
  const target = { system: 'cucm', manifests: ['site.yaml'] };
  const lab = project({
    'ringfence.yaml': [{ targets: { a: target, b: target, c: target } }],
    'site.yaml': [group('Desk')],
  });
  await lab.converge();
  const { run } = await lastRun(lab);
  const deleted = async (...args) =>
    JSON.parse((await lab.ok('rollback', run, yes, '--format', 'json', ...args)).stdout).targets.map(
      ({ name, deleted }) => `${name} ${deleted}`,
    );
  expect(await deleted('--target', 'b')).toEqual(['b 1']);
  expect(await deleted()).toEqual(['a 1', 'b 0', 'c 1']);
});

describe('it refuses', () => {
  const renamed = group('Front', ['ana'], { previousNames: ['Desk'] });
  test.each([
    ['it differs in members', [group('Desk', ['ana', 'bo'])], [group('Desk', ['ana', 'bo', 'cy'])]],
    ['it has been deleted', [group('Desk', ['ana', 'bo'])], [group('Other')]],
    ['it exists again', [group('Other')], [group('Desk', ['cy'])]],
    ['the name "Desk" is in use again', [renamed], [group('Front', ['ana']), group('Desk')]],
  ])('where %s', async (message, second, third) => {
    const lab = await after([[group('Desk', ['ana'])], second, third]);
    const before = await objectsIn(lab);
    expect(await refused(lab, 'rollback', (await runsOf(lab))[1].run, yes)).toContain(message);
    expect(await objectsIn(lab)).toEqual(before);
    expect(await lastRun(lab)).toMatchObject({ command: 'rollback', result: 'refused' });
  });

  test('where an administrator has changed the server by hand', async () => {
    const { simulator, lab } = await liveLab('cucm', cucm);
    await declare(lab, [group('Desk', ['ana'])]).converge();
    simulator.addToGroup('Desk', { members: ['cy'] });
    expect(await refused(lab, 'rollback', yes)).toMatch(/UserGroup "Desk" has changed since run .*members/);
    expect(simulator.group('Desk').members).toEqual(['ana', 'cy']);
  });

  test('where someone was added by hand after a run had stopped half-way', async () => {
    const { simulator, lab } = await liveLab('cucm', cucm);
    await declare(lab, [group('Desk', ['ana'])]).converge();
    simulator.inject({ type: 'drop-before', at: 2, when: ({ isWrite }) => isWrite });
    await refused(declare(lab, [group('Desk', ['bo'])]), 'apply', yes);
    simulator.addToGroup('Desk', { members: ['cy'] });
    expect(await refused(lab, 'rollback', yes)).toContain('it differs in members');
  });

  test('to delete what a later run refers to', async () => {
    const role = doc('Role', 'Desk', { copyOf: 'Standard CCM Phone Management' });
    const lab = await after([[role], [role, doc('UserGroup', 'Staff', { roles: ['Desk'] })]]);
    expect(await refused(lab, 'rollback', (await runsOf(lab))[0].run, yes)).toContain(
      'still referred to by UserGroup "Staff"',
    );
  });

  test('a mass removal, until the guard is overridden', async () => {
    const lab = await after([[...'abcdefg'].map((name) => group(name))]);
    expect(await refused(lab, 'rollback', yes)).toContain('--allow mass-removal');
    await lab.ok('rollback', yes, '--allow', 'mass-removal');
    expect((await lastRun(lab)).overrides).toMatchObject([{ guard: 'mass-removal' }]);
  });

  test('a state that a policy forbids', async () => {
    const superUsers = (members) => group('Standard CCM Super Users', members);
    const policy = doc('Policy', 'few', { permission: 'super-user', only: ['ana', 'CCMAdministrator'] });
    const lab = await after([[superUsers(['ana', 'bo'])], [superUsers(['ana']), policy]]);
    expect(await refused(lab, 'rollback', yes)).toMatch(/Policy "few" fails.*bo/);
  });

  test('a log that was edited', async () => {
    const lab = await after([[group('Desk', ['ana'])], [group('Desk', ['bo'])]]);
    lab.write(
      '.ringfence/log/000001.jsonl',
      lab.read('.ringfence/log/000001.jsonl').replaceAll('"ana"', '"eve"'),
    );
    expect(await refused(lab, 'rollback', yes)).toContain('not intact');
  });

  test('a run of another backend', async () => {
    const { lab } = await liveLab('cucm', cucm);
    await declare(lab, [group('Desk', ['ana'])]).converge();
    lab.write('ringfence.yaml', site('cucm', []).read('ringfence.yaml'));
    expect(await refused(lab, 'rollback', yes)).toContain('another backend');
  });

  test('a name that is no run, or several', async () => {
    const lab = await after([]);
    expect(await refused(lab, 'rollback', yes)).toContain('nothing to roll back');
    for (const name of ['Desk', 'Sales']) await declare(lab, [group(name)]).converge();
    expect(await refused(lab, 'rollback', 'latest', yes)).toContain('no run "latest"');
    expect(await refused(lab, 'rollback', '2', yes)).toContain('Give the whole name');
  });
});

test('a small part of a large site is no mass removal', async () => {
  const groups = (count) => Array.from({ length: count }, (_, index) => group(`Team ${index}`));
  await (await after([groups(30), groups(37)])).ok('rollback', yes);
});

test('a rollback that stopped is finished by the same command', async () => {
  const { simulator, lab } = await liveLab('cucm', cucm);
  await declare(lab, [group('Desk', ['ana']), group('Sales', ['bo'])]).converge();
  await declare(lab, [group('Desk', ['cy']), group('Sales', ['cy'])]).converge();
  const { run } = await lastRun(lab);
  simulator.inject({ type: 'drop-before', at: 3, when: ({ isWrite }) => isWrite });
  expect(await refused(lab, 'rollback', yes)).toContain(`Run "ringfence rollback ${run}" again`);
  await lab.ok('rollback', yes);
  expect([simulator.group('Desk').members, simulator.group('Sales').members]).toEqual([['ana'], ['bo']]);
});

describe('on Unity Connection', () => {
  const unity = documents('unity');
  const user = (name, extension) => unity('User', name, { extension });

  test('a deleted mailbox comes back empty, and says so', async () => {
    const stages = [[user('ana', '100'), user('bo', '101')], [user('ana', '100')]];
    const lab = await after(stages, 'unity', ['User'], '--allow', 'mailbox-deletion');
    const { stdout } = await lab.ok('rollback', yes);
    expect(stdout).toMatch(/User "bo" is created anew\. What cannot come back: .*messages.*PIN/);
    expect((await objectsIn(lab))['User/bo']).toMatchObject({ extension: '101' });
  });

  test("undoing a mailbox's creation needs the guard", async () => {
    const lab = await after([[user('ana', '100')]], 'unity');
    expect(await refused(lab, 'rollback', yes)).toContain('--allow mailbox-deletion');
    await lab.ok('rollback', yes, '--allow', 'mailbox-deletion');
    expect((await objectsIn(lab))['User/ana']).toBeUndefined();
  });

  test('a secret that was replaced cannot come back', async () => {
    const lab = await after([[unity('User', 'ana', { extension: '100', pinEnv: 'PIN' })]], 'unity');
    await lab.ok('apply', yes, '--resend-secrets');
    expect((await lab.ok('rollback', yes)).stdout).toContain('The earlier one cannot come back');
  });

  test('a notification device that the run added is taken away again', async () => {
    const template = (spec) => [unity('UserTemplate', 'sales', spec)];
    const device = { type: 'smtp', active: true, emailAddress: 'desk@example.com' };
    const lab = await after([template({}), template({ notificationDevices: { Desk: device } })], 'unity');
    await lab.ok('rollback', yes);
    expect((await objectsIn(lab))['UserTemplate/sales'].notificationDevices).not.toHaveProperty('Desk');
  });
});
