import { expect, test } from 'vitest';
import { load, sync } from '../../src/index.js';
import { site } from '../support/project.js';
import { fromCsv, numbered, syncing, team } from './teams.js';

const csv = (names) => `SamAccountName\n${names.join('\n')}\n`;
const source = { file: 'desk.csv', column: 'SamAccountName' };

test('only the lines concerned change, hand-written entries stay, and the plan follows', async () => {
  const text = (...lines) => `# The desk\r
apiVersion: ringfence/v1\r
kind: Team\r
metadata: { name: desk }\r
spec:\r
  source: { file: desk.csv, column: SamAccountName }\r
  members:\r
    - Ana # lead\r
    - { name: cover, until: 2999-01-31 }\r
    - { team: night }\r
${lines.map((line) => `    - ${line}\r\n`).join('')}`;
  const lab = fromCsv(csv(['ana', 'cover', 'eve', 'no']))
    .write('people/teams.yaml', text('bo', '{ name: chen, reason: Lead }'))
    .write('people/night.yaml', [team('night', { members: ['dana'] })]);
  const first = await lab.run('sync', '--detailed-exitcode', '--format', 'json');
  expect(first.code).toBe(2);
  expect(JSON.parse(first.stdout)).toEqual({
    formatVersion: 1,
    teams: [
      {
        name: 'desk',
        file: 'people/teams.yaml',
        source,
        added: ['eve', 'no'],
        removed: [{ name: 'bo' }, { name: 'chen' }],
        kept: 1,
      },
    ],
    files: ['people/teams.yaml'],
  });
  expect(lab.read('people/teams.yaml')).toBe(text('eve', '"no"'));
  expect((await lab.ok('sync', '--detailed-exitcode')).stdout).toBe(
    'No changes. Compared 1 team with its source.\n',
  );
  lab.remove('people/desk.csv');
  expect((await lab.plan()).changes[0].after.members).toEqual(['Ana', 'cover', 'dana', 'eve', 'no']);
});

test("the library syncs too, and judges expiry by the project's clock", async () => {
  const lab = fromCsv('SamAccountName,AccountExpirationDate\nana,\nbo,2030-01-31\n');
  const on = async (day) => (await sync(await load({ cwd: lab.dir, now: () => new Date(day) }))).teams[0];
  expect((await on('2030-01-30')).added).toEqual(['ana', 'bo']);
  expect((await on('2030-01-31')).removed).toEqual([{ name: 'bo', account: 'expired' }]);
});

test('Markdown keeps names as text', async () => {
  const { stdout } = await fromCsv(csv(['@all ```'])).ok('sync', '--format', 'markdown');
  expect(stdout).toMatch(/^````text\nteam desk, from desk.csv\n\+ @all ```\n/);
});

test('a project without sources has nothing to sync', async () => {
  expect((await site('ucware', [team('desk', {})]).ok('sync')).stdout).toContain('nothing to sync');
});

test("a target's own team is synced once, however many targets share it", async () => {
  const target = { system: 'ucware', manifests: ['manifests'] };
  const lab = site('ucware', [team('desk', { source })])
    .write('ringfence.yaml', [{ targets: { lab: target, prod: target } }])
    .write('manifests/desk.csv', csv(['ana']));
  await lab.ok('sync');
  expect(lab.read('manifests/site.yaml').match(/ana/g)).toHaveLength(1);
});

test('the mass-removal guard stops more than five and a quarter of a team, or all of it', async () => {
  const all = numbered(23);
  expect(await fromCsv(csv(all.slice(5)), all).synced()).toEqual(all.slice(5));
  const lab = fromCsv(csv(all.slice(6)), all);
  expect(await lab.refusal([])).toContain('team "desk" would lose 6 of 23 members');
  expect(await lab.synced('--allow', 'mass-removal')).toEqual(all.slice(6));
  expect(await fromCsv('SamAccountName,Enabled\nana,False\n', ['ana']).refusal([])).toContain(
    '1 of 1 member',
  );
});

test('the guard also weighs all teams together', async () => {
  const members = numbered(5);
  const lab = fromCsv(csv(members.slice(3)), members).write('people/more.yaml', [
    team('night', { source, members }),
  ]);
  expect(await lab.refusal([])).toContain('the teams would lose 6 of 10 members');
});

test("one team's bad source keeps the others as they are", async () => {
  const lab = fromCsv(csv(['ana', 'bo']), ['ana']).write('people/more.yaml', [
    team('night', { source: { ...source, file: 'gone.csv' } }),
  ]);
  expect(await lab.refusal()).toMatch(/gone.csv.*no such file/);
});

test.for([
  [{ directory: 'corp', group: 'Desk' }, 'there is no directory "corp"'],
  [{ directory: 'corp' }, 'a directory needs a group'],
  [{ file: 'a.csv' }, 'a CSV file needs a column'],
  [{ file: 'a.csv', column: 'id', group: 'Desk' }, 'group does not go with a CSV file'],
  [{ file: 'a.ldif', column: 'id' }, 'an LDIF file needs a group'],
])('validate and sync refuse the source %j', async ([bad, cause]) => {
  const lab = syncing(bad);
  expect(await lab.refusal()).toContain(cause);
  expect((await lab.run('validate')).stderr).toMatch(new RegExp(`teams.yaml:\\d+:\\d+: error: ${cause}`));
});

test('someone whom an ended entry keeps out of the team is named', async () => {
  const ended = (name) => ({ name, until: '2020-01-31' });
  const lab = fromCsv(csv(['ana', 'bo']), ['ana', ...['ana', 'Bo', 'chen'].map(ended)]);
  expect((await lab.ok('sync')).stderr).toContain('the source has Bo, whose entry here has ended');
});
