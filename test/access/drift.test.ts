import { expect, onTestFinished, test } from 'vitest';
import { baselinePath, encodeState, loadState } from '../../src/store/state-file.js';
import { systems } from '../../src/systems/index.js';
import { LOGIN, SUPER_USERS, group, role } from '../cucm/documents.js';
import { startCucm } from '../simulators/cucm/index.js';
import { startUnity } from '../simulators/unity/index.js';
import { allGuards, documents, liveSite } from '../support/project.js';

const unity = documents('unity');
const idle = { unity: unity('Partition', 'Spare'), cucm: group('Spare', {}) };

/** A second project, with a store of its own, stands in for an administrator's clicks. */
async function changedByHand(system, server, before, after, target = {}) {
  onTestFinished(server.close);
  const [watched, outside] = [
    liveSite(system, server, [idle[system]]),
    liveSite(system, server, before, target),
  ];
  await outside.ok('apply', '--auto-approve', ...allGuards);
  await watched.converge();
  await watched.ok('drift');
  await outside.write('manifests/site.yaml', after).ok('apply', '--auto-approve', ...allGuards);
  const drift = async (...args) =>
    JSON.parse((await watched.ok('drift', '--format', 'json', ...args)).stdout).targets[0];
  return { watched, drift };
}

test("drift reports a weakened protection and a template's new role, until they are accepted", async () => {
  const manifests = (minLength, roles) => [
    unity('AuthenticationRule', 'PINs', { minLength }),
    unity('AuthenticationRule', 'Tightened', { minLength: 14 - minLength }),
    unity('UserTemplate', 'staff', { roles }),
  ];
  const server = await startUnity({ loginLimit: false });
  const { watched, drift } = await changedByHand(
    'unity',
    server,
    manifests(8, []),
    manifests(3, ['Technician']),
  );
  const { weakened, undeclared } = await drift();
  expect(weakened).toEqual([
    { kind: 'AuthenticationRule', name: 'PINs', field: 'minLength', before: 8, after: 3 },
  ]);
  expect(undeclared[0]).toMatchObject({
    subjects: ['the next account from UserTemplate "staff"'],
    people: false,
  });
  expect((await watched.ok('drift')).stdout).toContain('Weakened AuthenticationRule "PINs": minLength 8 → 3');
  expect(await drift('--accept')).toMatchObject({ drifted: false, weakened: [] });
});

test('drift reports what the deletion of an undeclared group gives under Minimum', async () => {
  const giving = (level) => [
    role(level, { 'User web pages': level }),
    group(level, { roles: [level, LOGIN], members: ['ana'] }),
  ];
  const server = await startCucm();
  server.addUsers(['ana']);
  server.setOverlap('minimum');
  const before = [...giving('update'), ...giving('read')];
  const { drift } = await changedByHand('cucm', server, before, giving('update'), {
    prune: true,
    ignore: ['UserGroup/ringfence', 'UserGroup/Spare'],
  });
  expect((await drift()).undeclared).toContainEqual(
    expect.objectContaining({ subjects: ['ana'], permission: 'update', object: 'User web pages' }),
  );
});

test("what the first release's baseline could not hold is no drift, and a new super user is", async () => {
  const server = await startCucm();
  onTestFinished(server.close);
  server.addUsers(['ana']);
  const lab = liveSite('cucm', server, [idle.cucm]);
  await lab.ok('drift');
  const [system, path] = [await systems.cucm(), `.ringfence/${baselinePath('lab')}`];
  const { state } = await loadState({ read: lab.read, describe: String }, path, system);
  lab.write(path, encodeState(system, system.asFirstRead(state)));
  server.addToGroup(SUPER_USERS, { members: ['ana'] });
  const [{ undeclared }] = JSON.parse((await lab.ok('drift', '--format', 'json')).stdout).targets;
  expect([...new Set(undeclared.flatMap(({ subjects }) => subjects))]).toEqual(['ana']);
});

test("drift reports an application user's raised rank, which no manifest can state", async () => {
  const server = await startCucm();
  onTestFinished(server.close);
  server.addApplicationUsers(['bot']);
  server.addGroup('Bots', { roles: ['Standard AXL API Access'], applicationUsers: ['bot'] });
  const rank = (value) => server.sql(`update applicationuser set userrank = ${value} where name = 'bot'`);
  const lab = liveSite('cucm', server, [idle.cucm]);
  rank(5);
  await lab.ok('drift');
  rank(1);
  expect((await lab.ok('drift')).stdout).toMatch(/bot\n +\+ authority over ranks 1 to 4/);
});
