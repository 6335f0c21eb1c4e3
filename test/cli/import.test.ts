import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decodeUnicode } from '../../src/manifests/decode.js';
import { manifestText } from '../../src/manifests/write.js';
import { parseDocuments } from '../../src/manifests/parse.js';
import { cucm } from '../../src/systems/cucm/index.js';
import { cluster } from '../cucm/cluster.js';
import { group, helpDesk } from '../cucm/documents.js';
import { applied } from '../engine/sites.js';
import { project } from '../support/project.js';

test('file names are safe and distinct on Windows and macOS', async () => {
  const names = [
    'CON',
    'aux.yaml',
    'a/b',
    'a\\b',
    'a b',
    '..',
    '?',
    'Straße',
    'STRASSE',
    'ヘルプ デスク',
    'x'.repeat(128),
  ];
  const groups = names.map((name) => group(name, {}));
  const lab = await applied(groups, groups, { prune: true });
  lab.remove('manifests');
  await lab.ok('import', '--out', 'manifests');
  expect(readdirSync(join(lab.dir, 'manifests/user-group')).sort()).toMatchInlineSnapshot(`
    [
      "_.2.yaml",
      "_.yaml",
      "a-b.2.yaml",
      "a-b.3.yaml",
      "a-b.yaml",
      "aux-yaml.yaml",
      "con_.yaml",
      "strasse.yaml",
      "straße.2.yaml",
      "xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx.yaml",
      "ヘルプ-デスク.yaml",
    ]
  `);
  expect((await lab.plan()).changes).toEqual([]);
});

test('any text reads back as it was written', () => {
  const pieces = fc.constantFrom(
    ...' \t\n\r#:-*&!|>"\'%@`[]{},?\\~\u00a0\u3000\u2028\ufeff“aé0',
    'no',
    '<<',
    '---',
    '=======',
  );
  const kind = cucm.kinds.find(({ name }) => name === 'UserGroup');
  fc.assert(
    fc.property(fc.string({ unit: pieces, maxLength: 6 }), (text) => {
      const spec = { members: [text], description: text };
      const saved = Buffer.from(manifestText('cucm', kind, { name: text, spec }));
      const [{ value, faults }] = parseDocuments('x.yaml', decodeUnicode(saved, 'x.yaml'));
      expect(faults).toEqual([]);
      expect(value).toMatchObject({ metadata: { name: text }, spec });
    }),
    { seed: 7, numRuns: 3000 },
  );
});

test("a person's file is replaced only with --force, and without it nothing is written", async () => {
  const lab = await applied(helpDesk, helpDesk);
  lab.write('out/role/help-desk.yaml', '# mine\n');
  const { code, stderr } = await lab.run('import', '--out', 'out');
  expect(stderr).toContain('--force');
  expect([code, lab.read('out/role/help-desk.yaml'), readdirSync(join(lab.dir, 'out'))]).toEqual([
    1,
    '# mine\n',
    ['role'],
  ]);
  await lab.ok('import', '--out', 'out', '--force');
  expect(lab.read('out/role/help-desk.yaml')).toContain('name: Help Desk');
  await lab.ok('import', '--out', 'out');
});

describe('--force over files that were edited by hand', () => {
  const staff = `# Owned by the service desk
apiVersion: cucm/v1
kind: UserGroup
metadata:
  name: Staff
  previousNames: [Everyone]
  additive: [members] # LDAP fills it too
spec:
  minimumRank: 1 # agreed with security
  roles: [Standard CCM End Users]
  members: [0049]
  applicationUsers:
    - { team: bots } # see the wiki
---
apiVersion: ringfence/v1
kind: Team
metadata: { name: bots }
spec: { members: [recorder] }
---
apiVersion: ringfence/v1
kind: Policy
metadata: { name: no-super-users }
spec: { permission: call-recording, only: [] }
`;
  const onServer = (spec) =>
    group('Staff', { roles: ['Standard CCM End Users'], members: ['0049', 'from-ldap'], ...spec });

  async function imported(path, documents, text = staff) {
    const lab = await applied(documents, []);
    lab.remove('manifests');
    const { stderr } = await lab.write(path, text).ok('import', '--out', 'manifests', '--force');
    expect((await lab.plan()).changes).toEqual([]);
    return { stderr, text: lab.read(path) };
  }

  test.for(['user-group/staff.yaml', 'everything.yaml'])(
    '%s stays as it is while it is true',
    async (file) => {
      const { stderr, text } = await imported(`manifests/${file}`, [
        onServer({ applicationUsers: ['recorder'] }),
      ]);
      expect([stderr, text]).toEqual(['', staff]);
    },
  );

  test('what differs is replaced, and what went with it is named', async () => {
    const server = [onServer({ minimumRank: 3, applicationUsers: ['ticket-bot'] })];
    const { stderr, text } = await imported('manifests/user-group/staff.yaml', server);
    for (const kept of [
      '# Owned by',
      'Everyone',
      '# LDAP fills',
      'minimumRank: 3 # agreed',
      '0049',
      'kind: Team',
      'kind: Policy',
    ])
      expect(text).toContain(kept);
    expect(text).not.toContain('from-ldap');
    expect(stderr).toContain('the team bots in applicationUsers of UserGroup "Staff"');
    expect(stderr).toContain('comments in applicationUsers');
  });

  test('an object that the backend lacks is named when its file is needed', async () => {
    const text = staff.replace('name: Staff', 'name: Staff!').replace('  previousNames: [Everyone]\n', '');
    const result = await imported('manifests/user-group/staff.yaml', [onServer({})], text);
    expect(result.stderr).toContain('UserGroup "Staff!", which the backend does not have');
    expect(result.text).toContain('kind: Policy');
  });
});

describe("init's sample", () => {
  async function started() {
    const { server, lab } = await cluster([]);
    server.addGroup('Help Desk', { members: ['bo'] });
    const sample = readFileSync(join(import.meta.dirname, '../../templates/cucm/help-desk.yaml'), 'utf8');
    lab.remove('manifests');
    return { server, lab, sample };
  }

  test('gives way to what a server has, with --force too and with the line ends of Windows', async () => {
    const { lab, sample } = await started();
    lab.write('manifests/help-desk.yaml', sample.replaceAll('\n', '\r\n'));
    expect((await lab.ok('import', '--out', 'manifests', '--force')).stderr).toBe('');
    expect(readdirSync(join(lab.dir, 'manifests'))).toEqual(['user-group']);
    expect(lab.read('manifests/user-group/help-desk.yaml')).toContain('- bo');
  });

  test('stays once it is edited', async () => {
    const { lab, sample } = await started();
    lab.write('manifests/help-desk.yaml', `${sample}# mine\n`);
    expect((await lab.ok('import', '--out', 'manifests')).stderr).toContain('declared twice');
    expect(lab.read('manifests/help-desk.yaml')).toContain('# mine');
  });
});

test('an object whose name no manifest can hold is named, and is not pruned', async () => {
  const { server, lab } = await cluster([], {}, { prune: true });
  server.addGroup('Pasted\tname', { members: ['bo'] });
  lab.remove('manifests');
  expect((await lab.ok('import', '--out', 'manifests')).stderr).toMatch(/"Pasted.+name" is not imported/);
  expect((await lab.plan()).changes).toEqual([]);
});

test("a target's manifests in another target's folder are pointed out", async () => {
  const targets = { a: { system: 'ucware', manifests: ['a'] }, b: { system: 'ucware', manifests: ['b'] } };
  const { stderr } = await project({ 'ringfence.yaml': [{ targets }] }).ok('import', '--out', 'a');
  expect(stderr.match(/the manifests of .*/g)).toEqual([expect.stringMatching(/of b .* the target a reads/)]);
});
