// test/fixtures/v1-sites is what the first release wrote for names and objects that it had wrong. It is never regenerated.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project } from '../support/project.js';
import { can, cluster } from './cluster.js';
import { user } from './documents.js';

const fixtures = join(import.meta.dirname, '../fixtures/v1-sites');

function copy() {
  const lab = project();
  cpSync(fixtures, lab.dir, { recursive: true });
  return lab;
}

async function expectSettled(lab) {
  const { targets } = JSON.parse((await lab.ok('plan', '--format', 'json')).stdout);
  // The copy of a standard role follows it, and the catalogue that it is inferred from has grown.
  expect(targets.map(({ changes }) => changes.map(({ name }) => name))).toEqual([['Viewer'], []]);
  const adds = (number) => can(lab, 'ana', 'addAlternateExtension', number, '--target', 'unity');
  expect([await adds('5550123'), await adds('95550123')]).toEqual(['yes', 'no']);
  expect(await can(lab, 'ana', 'call-recording', '--target', 'cucm')).toBe('yes');
}

test('a saved plan that creates what the factory has gained since still applies', async () => {
  const lab = copy();
  await lab.ok('apply', 'plan.json');
  await expectSettled(lab);
});

test('its stored states keep their meaning, and its run can be rolled back', async () => {
  const lab = copy();
  cpSync(join(lab.dir, 'applied'), join(lab.dir, '.ringfence'), { recursive: true });
  await expectSettled(lab);
  await lab.ok('rollback', '--target', 'cucm', '--auto-approve', '--allow', 'mass-removal');
  expect(await can(lab, 'ana', 'call-recording', '--target', 'cucm')).toBe('no');
});

test('what its snapshot did not read is no drift, and a gain since then is', async () => {
  const { server, lab } = await cluster([user('ana', 1)]);
  server.addRole('Recorder', { privileges: { 'CTI Application': 5 } });
  server.addGroup('Recording', { roles: ['Recorder'], members: ['ana'] });
  lab.write('.ringfence/snapshots/lab.json', readFileSync(join(fixtures, 'cucm-snapshot.json')));
  server.addToGroup('Recording', { members: ['bo'] });
  const { stdout } = await lab.run('drift');
  expect(stdout).toMatch(/\bbo\n +\+ SRTP-keys/);
  expect(stdout).not.toMatch(/\bana\b/);
});

test('a baseline of this release shows a bit that a role has gained', async () => {
  const { server, lab } = await cluster([user('ana', 1)]);
  server.addRole('Recorder', { privileges: { 'CTI Application': 1 } });
  server.addGroup('Recording', { roles: ['Recorder'], members: ['ana'] });
  await lab.ok('drift');
  server.sql(
    "UPDATE functionroleresourcemap SET permission = 5 WHERE fkfunctionrole IN (SELECT pkid FROM functionrole WHERE name = 'Recorder')",
  );
  expect((await lab.run('drift')).stdout).toMatch(/ana\n +\+ SRTP-keys/);
});
