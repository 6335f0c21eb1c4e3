import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { reportCsv } from '../../src/output/report/csv.js';
import { edited, examples, liveUcware } from '../access/sites.js';
import { group as userGroup, helpDesk, PHONES, role, user, USERS } from '../cucm/documents.js';
import { documents, liveSite, site } from '../support/project.js';
import { agents, group } from '../ucware/documents.js';
import { startCucm } from '../simulators/cucm/index.js';
import { cluster, company, inDays, staff, waiver } from './sites.js';

async function rowsOf(lab, ...flags) {
  await lab.ok('report', '--out', 'out/review.CSV', ...flags);
  return parse(lab.read('out/review.CSV'), { bom: true, columns: true });
}

function csvOf(name) {
  const target = {
    ...{
      name: 'lab',
      system: 'cucm',
      source: 'stored',
      findings: [],
      unseen: [],
      warnings: [],
      remarks: [],
      endings: [],
    },
    ...{
      permissions: [{ permission: 'login' }],
      grants: [{ permission: 0 }],
      lists: [[0]],
      groups: [],
      seats: [],
    },
    ...{
      givers: [{ through: [], list: 0 }],
      profiles: [{ givers: [0], seats: [] }],
      accounts: [{ name, profile: 0 }],
    },
  };
  return [...reportCsv({ targets: [target] }, expect.unreachable)].join('');
}

const cells = (rows, ...columns) => rows.map((row) => columns.map((column) => row[column]));

test('has a row for each person and permission: sensitive ones, then remarks, then the rest', async () => {
  const lab = await edited('cucm', [...helpDesk, role('Spare', { [PHONES]: 'read' })]);
  const rows = (await rowsOf(lab)).filter(({ Name }) => ['ana', 'Spare'].includes(Name));
  expect(Object.keys(rows[0]).slice(0, 10).join()).toBe(
    'Target,Source,Record,Name,Permission,Object,Sensitive,Confirmed,Through,Note',
  );
  expect(rows.map((row) => [...Object.values(row).slice(2, 9), row['Included in']])).toEqual([
    ['access', 'ana', 'update', USERS, 'yes', 'yes', 'Help Desk', ''],
    ['access', 'ana', 'authority', 'ranks 1 to 10', 'yes', 'yes', 'Help Desk', `update on ${USERS}`],
    ['access', 'ana', 'login', '', 'yes', 'yes', 'Help Desk', ''],
    ['access', 'ana', 'manage-user', 'every user', 'yes', 'yes', 'Help Desk', `update on ${USERS}`],
    ['unused-role', 'Spare', '', '', '', '', '', ''],
    ['access', 'ana', 'read', PHONES, 'no', 'yes', 'Help Desk', `update on ${PHONES}`],
    ['access', 'ana', 'read', USERS, 'no', 'yes', 'Help Desk', `update on ${USERS}`],
    ['access', 'ana', 'update', PHONES, 'no', 'yes', 'Help Desk', ''],
  ]);
});

test('can reads the words for the users that a rank reaches', async () => {
  const desk = userGroup('Help Desk', { ...helpDesk[1].spec, minimumRank: 3 });
  const lab = site('cucm', [helpDesk[0], desk, user('ana', 3)]);
  const rows = (await rowsOf(lab, '--planned')).filter(
    (row) => row.Name === 'ana' && row.Permission === 'manage-user',
  );
  expect(cells(rows, 'Object')).toEqual([['users of rank 3 or lower']]);
  const verdict = async (object) =>
    (await lab.run('can', 'ana', 'manage-user', object, '--planned')).stdout.split('\n')[0];
  expect([await verdict(rows[0].Object), await verdict('every user')]).toEqual(['yes', 'no']);
});

test('starts with the findings, and says which are waived and what was not seen', async () => {
  const lab = cluster(waiver('self-escalation', 'UserGroup/Other'));
  const rows = await rowsOf(lab, '--planned');
  expect(rows[0]).toMatchObject({
    ...{
      Record: 'finding',
      Name: 'Help Desk',
      Object: 'UserGroup/Help Desk',
      Severity: 'high',
      Check: 'self-escalation',
    },
    Note: expect.stringContaining('Path: ana → Help Desk'),
    Controls: expect.stringContaining('NIST 800-53 AC-6'),
  });
  expect(rows.map(({ Record }) => Record)).toEqual(expect.arrayContaining(['idle-waiver', 'not-seen']));
  const waived = await rowsOf(cluster(waiver('self-escalation', '*')), '--planned');
  expect(waived.filter(({ Check }) => Check === 'self-escalation')).toMatchObject(
    [
      { Record: 'waived-finding', Until: inDays(90), Note: expect.stringContaining('Agreed with security') },
    ].map((row) => ({ ...row, Until: `'${row.Until}` })),
  );
});

test('names teams, owners and last days, and what is overdue', async () => {
  const lab = company();
  await lab.ok('apply', '--auto-approve');
  const of = (rows, test) =>
    cells(rows.filter(test), 'Record', 'Name', 'Person', 'Through', 'Team', 'Until', 'Status');
  const day = (count) => `'${inDays(count)}`;
  const rows = await rowsOf(lab, '--target', 'branch');
  expect(of(rows, (row) => row.Permission === 'spy_calls' || row.Record.startsWith('ends'))).toEqual([
    ['access', 'aibanez', 'ana', 'leads', 'desk', '', ''],
    ['access', 'bo', 'bo', 'leads', 'desk', day(7), ''],
    ['access', 'cy', 'cy', 'leads', 'night → desk', day(60), ''],
    ['ends-soon', 'bo', 'bo', 'leads', 'desk', day(7), ''],
    ['ends-later', 'cy', 'cy', '', '', day(60), ''],
  ]);

  lab.write('people/staff.yaml', staff({ cover: inDays(-2), left: inDays(-3) }));
  const late = await rowsOf(lab, '--target', 'calls');
  expect(
    of(late, (row) => row.Record === 'overdue' || (row.Name === 'cy' && row.Permission === 'login')),
  ).toEqual([
    ['access', 'cy', 'cy', 'Desk', 'night → desk', day(-3), 'left'],
    ['overdue', 'cy', 'cy', '', '', day(-3), ''],
    ['overdue', 'bo', 'bo', 'Desk', 'desk', day(-2), ''],
  ]);
  expect(of(await rowsOf(lab, '--target', 'calls', '--planned'), (row) => row.Record === 'overdue')).toEqual(
    [],
  );
});

test('marks administrators, inactive accounts and what is not a person', async () => {
  const statuses = (rows) => [
    ...new Set(rows.filter((row) => row.Status).map((row) => `${row.Name}: ${row.Status}`)),
  ];
  const open = documents('unity')('RestrictionTable', 'Default System Transfer', {
    patterns: [{ pattern: '*', blocked: false }],
  });
  expect(statuses(await rowsOf(site('unity', [open]), '--planned'))).toContain('any caller: not a person');

  const server = await startCucm();
  onTestFinished(server.close);
  server.addUsers(['ana', 'bo']);
  server.addToGroup('Standard CCM Super Users', { members: ['ana', 'bo'] });
  server.deactivate(['bo']);
  const rows = await rowsOf(liveSite('cucm', server, []));
  expect(statuses(rows)).toEqual(
    expect.arrayContaining(['ana: administrator', 'bo: administrator, inactive']),
  );
  expect(rows.filter((row) => row.Name === 'bo' && (row.Confirmed !== 'no' || row.Note === ''))).toEqual([]);
});

test.each([
  ['that cannot be parsed', 'kind: [\n'],
  ['with a faulty waiver', [waiver('no-such-check', '*')]],
])('manifests %s stop only a planned review', async (_, manifests) => {
  const lab = await edited('cucm', helpDesk, manifests);
  expect((await lab.ok('report', '--out', 'r.csv')).stderr).toMatch(
    /site\.yaml:\d+.*has no teams, end dates/s,
  );
  expect(lab.read('r.csv')).toMatch(/not-seen,.*The manifests have errors.*access,ana,login/s);
  expect((await lab.run('report', '--out', 'r.csv', '--planned')).code).toBe(1);
  lab.remove('manifests');
  expect((await lab.ok('report', '--out', 'r.csv')).stderr).toContain('there is no file or folder');
});

test('names the roles that give an operation only together, and no role for what a mailbox gives', async () => {
  const holding = (name, privilege) =>
    documents('unity')('Role', name, { privileges: [privilege], members: ['ana'] });
  const roles = [
    holding('A', 'Manage Users - Full Access'),
    holding('B', 'Templates: User Templates - Full Access'),
  ];
  const rows = await rowsOf(site('unity', roles), '--planned');
  const through = (permission) =>
    rows.find(({ Name, Permission }) => Name === 'ana' && Permission === permission).Through;
  expect(through('Manage Users - Full Access')).toBe('A');
  expect(through('User Templates')).toBe('roles A and B');
  expect(through('recordName')).toMatch(/^(Voice Mail User COS)?$/);
});

test('says where the state came from', async () => {
  const copy = examples();
  const spies = (rows) => rows.filter(({ Permission }) => Permission === 'spy_calls');
  expect(spies(await rowsOf(copy))).toEqual([]);
  expect(spies(await rowsOf(copy, '--planned'))).toMatchObject([
    { Target: 'ucware', Source: 'ucware, stored, as planned', Name: 'ana' },
  ]);
  const { lab, simulator } = await liveUcware([agents()]);
  expect((await rowsOf(lab))[0].Source).toBe(`ucware, ${simulator.url}`);
  await lab.ok('snapshot');
  expect((await rowsOf(lab, '--snapshot'))[0].Source).toBe(`ucware, snapshot of ${simulator.url}`);
});

test('has the byte order mark and line ends that Excel wants', async () => {
  const lab = site('cucm', [
    userGroup('ヘルプ デスク', { roles: ['Standard CTI Enabled'], members: ['Müller, "Jo"'] }),
  ]);
  expect(await rowsOf(lab, '--planned')).toContainEqual(
    expect.objectContaining({ Name: 'Müller, "Jo"', Through: 'ヘルプ デスク' }),
  );
  expect(lab.read('out/review.CSV')).toMatch(/^\ufeffTarget,([^\r\n]+\r\n)+$/);
});

test('marks as text what Excel would run or convert, in every column', async () => {
  const names = ['=1+1', '+4930123', '-2', '@SUM(A1)', '＝1', '0123', '1e3', 'TRUE', 'sep2'];
  const grants = { spy_calls: ['=cmd'] };
  const rows = await rowsOf(
    site('ucware', [group('=cmd', { members: [...names, 'mary'], grants })]),
    '--planned',
  );
  const spies = rows.filter(({ Permission }) => Permission === 'spy_calls');
  expect(spies.map(({ Name }) => Name).sort()).toEqual([...names.map((name) => `'${name}`), 'mary'].sort());
  expect(spies[0]).toMatchObject({ Object: "'=cmd", Through: "'=cmd" });
});

test('no cell starts a formula, whether Excel splits at commas or at semicolons', () => {
  const name = fc.string({ unit: fc.constantFrom(...'=+-@;,"\' a1'), minLength: 1 });
  const property = fc.property(name, (text) => {
    const csv = csvOf(text);
    const cells = [...parse(csv, { bom: true }).flat(), ...csv.split(';')];
    expect(cells.filter((cell) => /^[ "]*[=+\-@]/.test(cell))).toEqual([]);
    expect(parse(csv, { bom: true })[1][3].replaceAll("'", '')).toBe(text.replaceAll("'", ''));
  });
  fc.assert(property, { seed: 3, numRuns: process.env.CI ? 500 : 100 });
});

test("keeps within Excel's longest cell", () => {
  expect(parse(csvOf('a'.repeat(40_000)), { bom: true })[1][3]).toMatch(/^a{32754}… \(cut short\)$/);
});

test('the command sums up each target, and refuses a name that tells no form', async () => {
  const copy = examples();
  const { stdout } = await copy.ok(
    'report',
    '--out',
    'r.csv',
    '--planned',
    '--target',
    'cucm',
    '--format',
    'json',
  );
  expect(JSON.parse(stdout)).toEqual({
    formatVersion: 1,
    file: 'r.csv',
    targets: [
      {
        name: 'cucm',
        people: 12,
        findings: 0,
        scan: { high: 0, medium: expect.any(Number), low: expect.any(Number), waived: 0 },
        overdue: 0,
        endsSoon: 0,
      },
    ],
  });
  expect(await copy.run('report', '--out', 'r.pdf')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('.html or .csv'),
  });
  expect(existsSync(join(copy.dir, 'r.pdf'))).toBe(false);
});
