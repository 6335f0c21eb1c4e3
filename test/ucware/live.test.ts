import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { liveSite } from '../support/project.js';
import { agents, callCentre, group, leads, queues } from './documents.js';
import { backend, calls, memberIds, start } from './scenarios.js';

async function server(options = {}) {
  const simulator = await start(options);
  onTestFinished(() => simulator.close());
  return simulator;
}

const siteOn = (simulator, documents, methods = backend.methods, target = {}) =>
  liveSite('ucware', simulator, documents, { backend: { methods, retries: 0 }, ...target });
const methodsCalled = (simulator) => simulator.requests.map(({ body }) => JSON.parse(body).method);
const manualSteps = async (project) => (await project.plan()).changes.flatMap(({ manual = [] }) => manual);

async function failure(project, ...args) {
  const { code, stdout, stderr } = await project.run(...args);
  expect(code).toBe(1);
  return stdout + stderr;
}
const failedApply = (project, ...args) => failure(project, 'apply', '--auto-approve', ...args);

describe('reading', () => {
  test.each([
    {},
    { collections: 'array', targetGroup: 'id' },
    { collections: 'object', targetGroup: 'id-as-string' },
    { listAutomaticMembers: false, refuseRepeats: true },
    { typeNames: { user: 'Benutzer', host: 'HOST', queue: 'Queues' } },
  ])('a server with %j converges', async (options) => {
    const simulator = await server(options);
    simulator.addGroup('other-queues', { type: 'queue' });
    await siteOn(simulator, callCentre).converge();
    expect(simulator.group('support-queues')).toMatchObject({ type: 'queue', members: [11] });
    expect(simulator.group('support-leads')).toMatchObject(leads().spec);
  });

  test('a plan takes two requests, however many groups and users there are', async () => {
    const simulator = await server();
    const members = simulator
      .addUsers(Array.from({ length: 2000 }, (_, index) => `u${index}`))
      .map(({ username }) => username);
    const names = Array.from({ length: 50 }, (_, index) => `team${index}`);
    for (const name of names) simulator.addGroup(name, { members: members.slice(0, 100) });
    const project = siteOn(
      simulator,
      names.map((name) => group(name, { members: members.slice(0, 100) })),
    );
    expect((await project.plan()).changes).toEqual([]);
    expect(methodsCalled(simulator)).toEqual(['getAll', 'getAll']);
  });

  test.each(['members', 'permissions', 'type'])(
    'a group without %s is an error, not empty',
    async (field) => {
      const project = siteOn(await server({ omitFields: [field] }), callCentre);
      expect(await failure(project, 'plan')).toContain(`has no readable "${field}"`);
    },
  );

  test.each([
    [1, 'a user is in a group that is not listed'],
    [2, 'a member who is not among the users'],
  ])('rows missing from reply %i are noticed', async (at, message) => {
    const simulator = await server();
    simulator.inject({ type: 'missing-rows', at });
    expect(await failure(siteOn(simulator, callCentre), 'plan')).toContain(message);
  });

  test('a target that could be a name or an id stops the read', async () => {
    const simulator = await server({ targetGroup: 'id-as-string' });
    for (const name of ['1', '2']) simulator.addGroup(name);
    expect(await failure(siteOn(simulator, callCentre), 'plan')).toContain(
      "one group's name and another's id",
    );
  });

  test('an unknown user gets a suggestion', async () => {
    const project = siteOn(await server(), [agents(['chenn'])]);
    expect(await failure(project, 'plan')).toContain('Did you mean "chen"?');
  });

  test.each(['status', 'rpc-error'])('a login refused by %s is tried once', async (refusedLogin) => {
    const simulator = await server({ refusedLogin });
    const project = siteOn({ ...simulator, password: 'wrong' }, callCentre, {}, { backend: {} });
    expect(await failedApply(project)).toContain('refused the login');
    expect(simulator.requests).toHaveLength(1);
  });

  test('what ringfence does not know survives import, prune and edits', async () => {
    const simulator = await server();
    simulator.addGroup('rooms', { type: 'conference', members: [5] });
    simulator.addGroup('lines', { type: 'queue', members: [11, 99] });
    const kept = { agent: ['lines'], join_room: ['rooms'] };
    simulator.addGroup('team', { members: ['ana'], grants: { ...kept, spy_calls: ['lines'] } });
    const project = siteOn(simulator, [], backend.methods, { prune: true });
    project.remove('manifests');
    await project.ok('import', '--out', 'manifests');
    expect((await project.plan()).changes).toEqual([]);
    const files = readdirSync(join(project.dir, 'manifests'), { recursive: true }).filter((name) =>
      name.endsWith('.yaml'),
    );
    expect(files.map((name) => project.read(join('manifests', name))).join()).toMatch(/id:99[^]*support/);

    project.remove('manifests');
    project.write('manifests/site.yaml', [
      group('team', { grants: { join_room: ['rooms'] } }),
      group('lines', { members: ['id:11'] }),
    ]);
    await project.converge();
    expect(simulator.group('team').grants).toEqual(kept);
    expect(simulator.group('lines').members).toEqual([11]);
    expect(simulator.groupNames()).toContain('rooms');
  });

  test('a group with a connection keeps its members, and is not pruned', async () => {
    const simulator = await server();
    const fields = { title: '', members: [], permissions: [], connections: ['mysql'] };
    const result = [
      ['users', 'user'],
      ['hosts', 'host'],
      ['admins', 'user'],
      ['queues', 'queue'],
    ].map(([name, type], index) => ({ id: index + 1, name, type, ...fields }));
    const when = ({ path }) => path.endsWith('/group');
    simulator.inject({ type: 'reply', status: 200, body: JSON.stringify({ result }), when, always: true });
    const project = siteOn(simulator, [group('hosts')], {}, { prune: true });
    expect((await project.plan()).changes).toEqual([]);
    project.write('manifests/site.yaml', [group('queues', { members: ['support'] })]);
    expect(await failure(project, 'plan')).toContain('cannot be edited');
  });
});

describe('with the public calls alone', () => {
  test('members are added, one request each, member first', async () => {
    const simulator = await server({ writes: {} });
    const id = simulator.addGroup('support-agents', { members: ['bo'] });
    await siteOn(simulator, [agents(['ana', 'bo', 'chen'])], {}).ok('apply', '--auto-approve');
    expect(methodsCalled(simulator)).toEqual([
      'getAll',
      'getAll',
      'assignMember',
      'assignMember',
      'getAll',
      'getAll',
    ]);
    expect(JSON.parse(simulator.requests[2].body).params).toEqual([simulator.user('ana').id, id]);
  });

  test('the rest is listed as manual steps, and apply fails until they are done', async () => {
    const simulator = await server({ writes: {} });
    simulator.addGroup('support-agents', { title: 'Old', members: ['dana'], grants: { manager: ['users'] } });
    simulator.addGroup('unused');
    const documents = [
      group('support-agents', { title: 'Agents', members: ['bo'] }),
      leads({ grants: { spy_calls: ['support-agents'] } }),
    ];
    const project = siteOn(simulator, documents, {}, { prune: true });
    const steps = (await manualSteps(project)).map((step) =>
      step.replace('In the admin client, under Benutzer & Gruppen, ', ''),
    );
    expect(steps).toEqual([
      'change the title of the group "support-agents" to "Agents".',
      'take from the group "support-agents" the permission (Berechtigung) manager with the target group (Ziel) "users".',
      'remove "dana" from the members of the group "support-agents".',
      'create the group "support-leads" with the title "Support leads" and the type user (Benutzer).',
      'add "ana" to the members of the group "support-leads".',
      'give the group "support-leads" the permission (Berechtigung) spy_calls with the target group (Ziel) "support-agents".',
      'delete the group "unused".',
    ]);
    expect(await failedApply(project)).toContain('delete the group "unused"');
    expect(new Set(methodsCalled(simulator))).toEqual(new Set(['getAll']));

    simulator.revoke('support-agents', 'manager', 'users');
    expect(await failedApply(project)).toMatch(
      /error: stopped before adding to Group "support-leads".*by hand first: .*remove "dana"/,
    );
    expect(simulator.group('support-agents').members).toEqual(['bo', 'dana']);
    expect(new Set(methodsCalled(simulator))).toEqual(new Set(['getAll', 'assignMember']));

    simulator.retitleGroup('support-agents', 'Agents');
    simulator.removeMember('support-agents', 'dana');
    simulator.deleteGroup('unused');
    simulator.addGroup('support-leads', {
      title: 'Support leads',
      grants: { spy_calls: ['support-agents'] },
    });
    await project.converge();
  });
});

describe('with configured calls', () => {
  test('a queue without an id is a manual step, and is not removed once it shows as an id', async () => {
    const simulator = await server();
    simulator.addGroup('support-queues', { type: 'queue', members: [11] });
    const project = siteOn(simulator, [queues], calls);
    expect(await manualSteps(project)).toEqual([
      expect.stringMatching(/add "support".*backend\.methods\.memberIds\.queue/),
      expect.stringMatching(/remove "id:11".*if this is support, keep it/),
    ]);
    await failedApply(project);
    expect(simulator.group('support-queues').members).toEqual([11]);
    expect((await siteOn(simulator, [queues], { memberIds }).plan()).changes).toEqual([]);
  });

  test('values that are no placeholders are sent as written, to the given endpoint', async () => {
    const simulator = await server({
      writes: { deleteGroup: { method: 'simulated', endpoint: 'admin/other' } },
    });
    const id = simulator.addGroup('old');
    const params = ['$groupId', { force: true, depth: 2, why: 'tidy' }, ['$groupName']];
    const deleteGroup = { method: 'simulated', endpoint: 'admin/other', params };
    await siteOn(simulator, [group('hosts')], { deleteGroup }, { prune: true }).converge();
    const { body } = simulator.requests.find(({ isWrite }) => isWrite);
    expect(JSON.parse(body).params).toEqual([id, params[1], ['old']]);
  });

  test.each([
    [{ revoke: { method: 'x', params: ['$groupId', '$permission'] } }, 'lacks $targetId or $targetName'],
    [{ deleteGroup: { method: 'x', params: ['$groupid'] } }, 'Did you mean "$groupId"?'],
    [{ memberIds: { queue: { a: 1, b: 1 } } }, 'memberIds.queue has 1 twice'],
  ])('validate refuses %j', async (methods, message) => {
    expect(await failure(siteOn(await server(), [agents()], methods), 'validate')).toContain(message);
  });

  test('a method that the server lacks is named', async () => {
    const project = siteOn(await server({ writes: {} }), [agents()]);
    expect(await failedApply(project)).toMatch(
      /refused to create the group "support-agents".*Method not found/,
    );
  });

  test.each([
    [undefined, 'has no group of that name'],
    ['title', 'title is ""'],
    ['members', 'members lacks'],
  ])('an ignored write (%s) is a failure', async (field, message) => {
    const simulator = await server();
    simulator.inject({ type: 'ignore-write', field, always: true });
    expect(await failedApply(siteOn(simulator, [agents()]))).toContain(message);
  });

  test('a lost reply never leads to a write being sent twice', async () => {
    const simulator = await server({ refuseRepeats: true });
    simulator.inject({ type: 'drop-after', at: 2, when: ({ isWrite }) => isWrite });
    const project = siteOn(simulator, [agents(['ana', 'bo', 'chen'])]);
    await project.run('apply', '--auto-approve');
    await project.converge();
    expect(simulator.requests.filter(({ isWrite }) => isWrite)).toHaveLength(4);
  });

  test('an empty group that the list left out is not created again', async () => {
    const simulator = await server();
    simulator.addGroup('support-agents');
    simulator.inject({ type: 'missing-rows', at: 1 });
    expect(await failedApply(siteOn(simulator, [agents()]))).toContain('the server did not list it');
    expect(simulator.requests.filter(({ isWrite }) => isWrite)).toEqual([]);
  });
});

describe("ringfence's own account", () => {
  const admins = group('admins', { members: ['supervisor'], grants: { admin: ['hosts'] } });
  const robots = group('robots', { members: ['ringfence'], grants: { admin: ['hosts'] } });

  test('does not lose admin unless that is allowed', async () => {
    const simulator = await server({ username: 'ringfence' });
    expect(await failedApply(siteOn(simulator, [admins]))).toContain("ringfence's own account");
    expect(simulator.group('admins').members).toContain('ringfence');
    await siteOn(simulator, [admins, robots]).converge();
  });

  test('keeps admin while the grant that replaces it is a manual step', async () => {
    const simulator = await server({ username: 'ringfence' });
    const project = siteOn(simulator, [admins, robots], { removeMember: calls.removeMember });
    expect(await failedApply(project)).toContain('a manual step that grants admin comes first');
    expect(simulator.group('admins').members).toContain('ringfence');
  });
});

describe('doctor', () => {
  test('reads three times, and prints no name or secret', async () => {
    const simulator = await server({ targetGroup: 'id' });
    simulator.addGroup('secret-team', { type: 'conference', members: [1], grants: { join_room: ['users'] } });
    const { stdout } = await siteOn(simulator, callCentre, {}).run('doctor');
    expect(methodsCalled(simulator)).toEqual(['getAll', 'getAll', 'getGroupByName']);
    for (const finding of [
      'given as ids',
      'Unknown type on 1 group',
      '1 unknown permission',
      'createGroup',
    ]) {
      expect(stdout).toContain(finding);
    }
    for (const hidden of ['secret-team', 'supervisor', '127.0.0.1', simulator.password])
      expect(stdout).not.toContain(hidden);
  });

  test('names the assumption that fails', async () => {
    const output = await failure(siteOn(await server({ omitFields: ['permissions'] }), callCentre), 'doctor');
    expect(output).toContain('one of the groups has no readable "permissions"');
  });

  test('reports a login that is refused inside a reply', async () => {
    const simulator = await server({ refusedLogin: 'rpc-error' });
    expect(await failure(siteOn({ ...simulator, password: 'wrong' }, callCentre), 'doctor')).toContain(
      'refused the login',
    );
    expect(simulator.requests).toHaveLength(1);
  });
});

test('nobody joins a group while a grant that it loses waits for a manual step', async () => {
  const simulator = await server();
  simulator.addGroup('ops', { type: 'user', members: ['ana'] });
  simulator.grant('ops', 'spy_calls', 'users');
  const project = siteOn(simulator, [group('ops', { members: ['ana', 'bo'] })], {});
  expect((await project.plan()).changes[0].notes.join()).toContain('wait for the manual steps');
  expect(await failedApply(project)).toMatch(/stopped before adding to Group "ops".*spy_calls/);
  expect(simulator.group('ops').members).toEqual(['ana']);
  simulator.revoke('ops', 'spy_calls', 'users');
  await project.converge();
  expect(simulator.group('ops').members).toEqual(['ana', 'bo']);
});
