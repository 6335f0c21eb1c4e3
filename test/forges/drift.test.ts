import { expect, test } from 'vitest';
import { loadProject } from '../../src/project/project.js';
import { LOGIN, PHONES, SUPER_USERS, group, role } from '../cucm/documents.js';
import { documents, liveSite } from '../support/project.js';
import { cucmServer, hostedSite, longScenario, scenario } from './hosting/index.js';

const desk = (...members) => group('Desk', { roles: [LOGIN], members });

async function watched(manifests = [desk('ana')], target = {}) {
  const cucm = await cucmServer();
  const site = liveSite('cucm', cucm, manifests, target);
  await site.converge();
  const drift = async (...args) =>
    JSON.parse((await site.ok('drift', '--format', 'json', ...args)).stdout).targets[0];
  const gainers = async () => [...new Set((await drift()).undeclared.flatMap(({ subjects }) => subjects))];
  expect((await drift()).drifted).toBe(false);
  return { cucm, site, drift, gainers };
}

test('drift reads the server, refreshes the snapshot, and can exit 2', async () => {
  const { cucm, site } = await watched();
  expect(await site.run('drift', '--detailed-exitcode')).toMatchObject({
    code: 0,
    stdout: 'lab: No drift.\n',
  });
  cucm.addToGroup('Desk', { members: ['bo'] });
  cucm.requests.length = 0;
  const { code, stdout } = await site.run('drift', '--detailed-exitcode');
  expect([code, stdout]).toEqual([2, expect.stringMatching(/^lab: 1 object differs[^]*bo\n +- login/)]);
  expect(cucm.requests.filter(({ isWrite }) => isWrite)).toEqual([]);
  expect((await site.plan('--snapshot')).changes).toHaveLength(1);
});

test('sensitive access through an undeclared object is reported until it is gone, whatever is applied', async () => {
  const { cucm, site, gainers } = await watched();
  cucm.addGroup('Back door', { roles: [LOGIN], members: ['bo'] });
  cucm.addGroup('Harmless', { members: ['dee'] });
  await site.write('manifests/site.yaml', [desk('ana', 'cy')]).converge();
  expect(await gainers()).toEqual(['bo']);
  expect((await site.ok('drift')).stdout).toMatch(/no manifest declares.\n {2}bo\n {4}\+ login/);
  cucm.removeFromGroup('Back door', { members: ['bo'] });
  expect(await gainers()).toEqual([]);
});

test('it can be accepted, declared or ignored', async () => {
  const { cucm, site, drift, gainers } = await watched([desk()], { ignore: ['UserGroup/Vendor *'] });
  cucm.addGroup('Vendor support', { roles: [LOGIN], members: ['dee'] });
  cucm.addToGroup(SUPER_USERS, { members: ['ana'] });
  expect(await gainers()).toEqual(['ana']);
  await drift('--accept');
  cucm.addToGroup(SUPER_USERS, { members: ['bo'] });
  expect(await gainers()).toEqual(['bo']);
  site.write('manifests/admins.yaml', [group(SUPER_USERS, { members: ['ana', 'bo'] })]);
  expect((await drift()).drifted).toBe(false);
});

test('renaming a role that an undeclared group holds is no gain', async () => {
  const privileges = { [PHONES]: 'read', 'User web pages': 'update', 'User group web pages': 'update' };
  const { cucm, site, drift, gainers } = await watched([role('Old', privileges)]);
  cucm.addGroup('Theirs', { roles: [LOGIN], members: ['bo'] });
  await drift('--accept');
  cucm.addToGroup('Theirs', { roles: ['Old'] });
  expect(await gainers()).toEqual(['bo']);
  await drift('--accept');
  await site
    .write('manifests/site.yaml', [role('New', privileges, {}, { previousNames: ['Old'] })])
    .converge();
  expect(await gainers()).toEqual([]);
});

test('a policy that a change by hand breaks is drift, even after accepting', async () => {
  const policy = documents('cucm')('Policy', 'few', { permission: 'login', atMost: 3 });
  const { cucm, drift } = await watched([desk('ana'), policy]);
  cucm.addToGroup(SUPER_USERS, { members: ['bo', 'cy', 'dee'] });
  expect(await drift('--accept')).toMatchObject({ drifted: true, plan: { violations: [{ policy: 'few' }] } });
});

test('an apply that overlaps the reading is not taken for drift, and keeps its snapshot', async () => {
  const { cucm, site } = await watched();
  let during;
  cucm.inject({
    type: 'hook',
    when: ({ isWrite }) => isWrite,
    before: async () => (during = await site.run('drift')),
  });
  await site.write('manifests/site.yaml', [desk('bo')]).converge();
  expect(during).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('has been locked by'),
  });

  cucm.inject({ type: 'hook', after: () => site.write('manifests/site.yaml', [desk('cy')]).converge() });
  expect((await site.run('drift')).stderr).toContain('while it was being read');
  expect((await site.plan('--snapshot')).changes).toEqual([]);
});

longScenario('one issue is opened, left alone, updated and closed', async (host) => {
  const cucm = await cucmServer();
  const site = await hostedSite(host, { 'cucm/desk.yaml': [desk('ana')] }, { cucm });
  await site.byHand('apply', '--auto-approve');
  await site.drift();
  expect(site.forge.issues).toEqual([]);

  cucm.addToGroup('Desk', { members: ['bo'] });
  expect((await site.drift()).stdout).toContain('Issue opened');
  const [issue] = site.forge.issues;
  for (let count = 0; count < 120; count++) site.forge.openIssue('visitor', issue.title, issue.body);
  expect((await site.drift()).stdout).toContain('Issue unchanged');
  expect(issue).toMatchObject({ updated: issue.created, comments: [] });

  cucm.removeFromGroup('Desk', { members: ['ana'] });
  await site.drift();
  expect(issue.body).toMatch(/gained outside Git\n\n- `bo`\n {2}- \*\*has[^]*`ana`\n {2}- \*\*lacks/);
  expect(issue.comments).toHaveLength(1);

  await site.byHand('apply', '--auto-approve');
  expect((await site.drift({ env: { CUCM_PASSWORD: 'wrong' } })).code).toBe(1);
  expect(issue.state).toBe('open');
  expect((await site.drift()).code).toBe(0);
  expect(site.forge.issues.map(({ state }) => state)).toEqual(['closed', ...Array(120).fill('open')]);
});

longScenario("a target that cannot be read does not hide another's drift", async (host) => {
  const cucm = await cucmServer();
  const backend = { type: 'live', url: cucm.url, username: 'ringfence', passwordEnv: 'UNSET' };
  const target = { system: 'cucm', manifests: ['cucm'] };
  const config = { targets: { prod: { ...target, backend }, lab: target } };
  const site = await hostedSite(host, { 'cucm/desk.yaml': [desk('ana')] }, { config });
  expect((await site.drift()).code).toBe(1);
  expect(site.forge.issues[0].body).toMatch(/`lab`[^]*1 object differs[^]*Not checked[^]*UNSET is not set/);
});

test('in any CI, a plan file made from the snapshot applies until the server drifts', async () => {
  const { cucm, site } = await watched();
  await site.write('manifests/site.yaml', [desk('bo')]).ok('plan', '--snapshot', '--out', 'reviewed.json');
  cucm.addToGroup('Desk', { members: ['cy'] });
  expect((await site.run('apply', 'reviewed.json')).stderr).toContain('stale');
  cucm.removeFromGroup('Desk', { members: ['cy'] });
  await site.ok('apply', 'reviewed.json');
  expect(cucm.group('Desk').members).toEqual(['bo']);
});

longScenario('drift that keeps the manifests from applying hides no other', async (host) => {
  const manifests = [
    role('Phones', { [PHONES]: 'read' }),
    group('Desk', { roles: ['Gone'], members: ['cy'] }),
  ];
  const cucm = await cucmServer();
  const site = await hostedSite(host, { 'cucm/all.yaml': manifests }, { cucm });
  await site.byHand('snapshot');
  cucm.sql("DELETE FROM enduser WHERE userid = 'cy'");
  cucm.addToGroup(SUPER_USERS, { members: ['dee'] });
  expect((await site.drift()).code).toBe(0);
  const [{ body }] = site.forge.issues;
  expect(body).toMatch(/`dee`.*super-user.*In the way of an apply.*no Role "Gone".*no User "cy"/s);
  expect(body).not.toContain('approve');
});

test('access that came through an apply is no drift once its manifest is gone', async () => {
  const { site, drift } = await watched();
  await site.write('manifests/more.yaml', [group('Night', { roles: [LOGIN], members: ['bo'] })]).converge();
  site.remove('manifests/more.yaml');
  expect((await drift()).drifted).toBe(false);
});

scenario('a check that could not be made opens the issue, and the next good one closes it', async (host) => {
  const cucm = await cucmServer();
  const site = await hostedSite(host, { 'cucm/desk.yaml': [desk('ana')] }, { cucm });
  await site.byHand('apply', '--auto-approve');
  expect((await site.drift({ env: { CUCM_PASSWORD: '' } })).code).toBe(1);
  const [issue] = site.forge.issues;
  expect(issue.body).toMatch(/Not checked[^]*CUCM_PASSWORD/);
  const config = site.read('ringfence.yaml');
  site.push({ 'ringfence.yaml': 'targets: {}\n' });
  expect((await site.drift()).stdout).toContain('Issue updated');
  expect(issue.body).toContain('`ringfence.yaml:1`');
  site.push({ 'ringfence.yaml': config });
  expect((await site.drift()).stdout).toContain('Issue closed');
});

longScenario('a lock from a desk opens the issue only once no apply could still have it', async (host) => {
  const site = await hostedSite(host, { 'cucm/desk.yaml': [desk('ana')] });
  const { store } = await loadProject({
    cwd: site.desk().dir,
    env: { ...site.desk().env, PATH: process.env.PATH },
  });
  for (const [hours, issues] of [
    [0, 0],
    [3, 1],
  ]) {
    const since = new Date(Date.now() - hours * 3_600_000).toISOString();
    const lock = { formatVersion: 1, run: 'r', actor: 'ana', host: 'desk', pid: 1, since };
    await store.write('locks/prod.json', JSON.stringify(lock), 'Lock');
    expect((await site.drift()).code).toBe(1);
    expect(site.forge.issues).toHaveLength(issues);
  }
});
