import { createRequire } from 'node:module';
import Ajv from 'ajv-draft-04';
import { describe, expect, test } from 'vitest';
import { edited, examples, liveUcware } from '../access/sites.js';
import { documents, project, site } from '../support/project.js';
import { group } from '../ucware/documents.js';

const unity = documents('unity');
const waiver = (spec = {}, name = 'board') => ({
  ...unity('Waiver', name, {
    check: 'reaches-everyone',
    object: 'Group/aud*',
    reason: 'Agreed with the board',
    ...spec,
  }),
  apiVersion: 'ringfence/v1',
});
const auditors = (name = 'auditors') => group(name, { members: ['ana'], grants: { spy_calls: ['users'] } });
const scanned = async (lab, ...args) =>
  JSON.parse((await lab.run('scan', '--format', 'json', ...args)).stdout);
const checksOf = ({ targets }) =>
  targets[0].findings.map(({ check, waived }) => `${check}${waived ? ' (waived)' : ''}`);

describe('a first scan', () => {
  test('needs no manifests, writes nothing, and ends with what it could not see', async () => {
    const { lab } = await liveUcware([]);
    lab
      .write('ringfence.yaml', lab.read('ringfence.yaml').replace(/ +manifests:\n +- manifests\n/, ''))
      .remove('manifests');
    const { stdout, stderr } = await lab.ok('scan');
    expect(stdout).toMatch(
      /\[low\] default-admin on Group\/admins\n[^]*What this scan could not see:\n( +- .*\n)+$/,
    );
    expect(stderr).toBe('');
    expect(() => lab.read('.ringfence/ringfence-store.json')).toThrow('ENOENT');
  });

  test('of a target that cannot be read is an error, and does not hide the others', async () => {
    const { lab } = await liveUcware([auditors()]);
    lab.write('ringfence.yaml', `${lab.read('ringfence.yaml')}  other: { system: ucware }\n`);
    lab.env.PHONE_PASSWORD = '';
    const { code, stdout, stderr } = await lab.run('scan');
    expect([code, stderr]).toEqual([1, expect.stringContaining('PHONE_PASSWORD')]);
    expect(stdout).toMatch(/Target other[^]*The scan is incomplete/);
    expect((await scanned(lab)).errors).toHaveLength(1);
  });

  test('of the examples has no high finding', async () => {
    await examples().ok('scan', '--planned');
  });
});

test('--fail-on sets the severity from which a scan exits 2, and the worst comes first', async () => {
  const lab = await edited('ucware', [auditors()]);
  const codes = [];
  for (const level of ['high', 'medium', 'low']) codes.push((await lab.run('scan', '--fail-on', level)).code);
  expect(codes).toEqual([0, 2, 2]);
  expect(checksOf(await scanned(lab))).toEqual(['reaches-everyone', 'default-admin']);
});

test('a plan shows the findings that it adds and resolves, and is not failed by them', async () => {
  const lab = await edited('ucware', [auditors('old')], [group('old'), auditors()]);
  expect((await lab.plan()).findings).toMatchObject({
    added: [{ check: 'reaches-everyone', name: 'auditors', people: 2 }],
    resolved: [{ check: 'reaches-everyone', name: 'old' }],
  });
  expect((await lab.ok('plan')).stdout).toMatch(
    /Adds a medium finding: reaches-everyone on Group\/auditors: .*\n +Resolves a medium/,
  );
  expect((await lab.ok('plan', '--format', 'markdown')).stdout).toContain('- **Adds a medium finding:**');
});

describe('a waiver', () => {
  test('accepts its findings, and shows in plans until it has been applied', async () => {
    const lab = await edited('ucware', [auditors()], [auditors(), waiver()]);
    expect(checksOf(await scanned(lab))).toEqual(['default-admin', 'reaches-everyone (waived)']);
    await lab.ok('scan', '--fail-on', 'medium');
    for (const format of ['text', 'markdown'])
      expect((await lab.ok('plan', '--format', format)).stdout).toMatch(
        /Adds a waiver.*Agreed with the board. It covers Group\/auditors/,
      );
    await lab.converge();
    expect((await lab.plan()).waivers).toBeUndefined();

    lab.write('manifests/site.yaml', [auditors(), waiver({ object: '*' })]);
    expect((await lab.plan()).waivers).toMatchObject({ added: [{ object: '*' }], removed: [] });
    lab.write('manifests/site.yaml', [auditors()]);
    expect((await lab.plan()).waivers).toMatchObject({ added: [], removed: [{ name: 'board' }] });
  });

  test('holds on its last day, and is reported after it', async () => {
    const lab = site('ucware', [auditors(), waiver({ until: '2040-06-30' })]);
    const on = (day) => lab.run('scan', '--planned', '--as-of', day, '--fail-on', 'medium');
    expect(await on('2040-06-30')).toMatchObject({ code: 0, stderr: '' });
    expect(await on('2040-07-01')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('ended on 2040-06-30'),
    });
  });

  test('that matches nothing is reported', async () => {
    const { stderr } = await site('ucware', [group('g'), waiver()]).ok('scan');
    expect(stderr).toMatch(/site.yaml:\d+:\d+: warning: Waiver "board" matches no finding/);
  });

  test.each([
    [{ reason: undefined }, 'reason'],
    [{ reason: ' ' }, 'reason'],
    [{ check: 'reaches-everyon' }, 'Did you mean "reaches-everyone"?'],
    [{ object: 'auditors' }, 'Kind/NAME'],
    [{ until: '03/04/2027' }, 'two ways'],
  ])('with %j is refused at its line', async (spec, words) => {
    const lab = site('ucware', [auditors(), waiver(spec)]);
    for (const command of ['validate', 'plan', 'scan']) {
      const { code, stderr } = await lab.run(command);
      expect([code, stderr]).toEqual([1, expect.stringMatching(/^manifests\/site.yaml:\d+:\d+: error:/)]);
      expect(stderr).toContain(words);
    }
  });
});

test('SARIF fits its schema, points at the line from the root of the repository, and leaves out what is waived', async () => {
  const repository = project({
    '.git/HEAD': '',
    'phone system/ringfence.yaml': [{ targets: { lab: { system: 'ucware', manifests: ['site.yaml'] } } }],
    'phone system/site.yaml': [auditors('[x](y)'), auditors(), waiver()],
  });
  const { stdout } = await repository.ok(
    'scan',
    '--planned',
    '--format',
    'sarif',
    '--config',
    'phone system',
  );
  const log = JSON.parse(stdout);
  const schema = createRequire(import.meta.url)('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');
  const validate = new Ajv({ strict: false, validateFormats: false, unicodeRegExp: false }).compile(schema);
  expect(validate(log), JSON.stringify(validate.errors)).toBe(true);
  expect(validate({ ...log, runs: [{}] })).toBe(false);

  const [{ results, automationDetails }] = log.runs;
  const places = results.map(({ ruleId, locations: [{ physicalLocation: at }] }) => [
    ruleId,
    at.artifactLocation.uri,
  ]);
  expect(places).toEqual([
    ['reaches-everyone', 'phone%20system/site.yaml'],
    ['default-admin', 'phone%20system/ringfence.yaml'],
  ]);
  const line = results[0].locations[0].physicalLocation.region.startLine;
  expect(repository.read('phone system/site.yaml').split('\n')[line - 1]).toMatch(/spy_calls|users/);
  expect(results[0].message.text).toContain('Group/\\[x\\](y)');
  expect(automationDetails.id).toBe('ringfence/lab/');
});

test("names stay text in a scan's Markdown", async () => {
  const { stdout } = await site('ucware', [auditors('@all <b>')]).ok(
    'scan',
    '--planned',
    '--format',
    'markdown',
  );
  expect(stdout).toContain('@all');
  expect(stdout.replace(/```[^]*?```|`[^`]*`/g, '')).not.toMatch(/@all|<b>/);
});

describe('a fix to paste', () => {
  const findingsOf = async (lab) => (await scanned(lab, '--planned')).targets[0].findings;
  const open = { maxDigits: 30, patterns: [{ pattern: '*', blocked: false }] };
  const exporters = (table) => [
    unity('RestrictionTable', 'Export', table),
    unity('ClassOfService', 'Export', { members: ['ana'], restrictionTables: { transfer: 'Export' } }),
  ];
  const onExport = (findings) => findings.filter(({ name }) => name === 'Export');

  test('leaves open what a waiver accepts', async () => {
    const abroad = waiver({ check: 'dial-international', object: 'RestrictionTable/Export' });
    const lab = site('unity', [...exporters(open), abroad]);
    const [{ remedies }] = onExport(await findingsOf(lab));
    lab.write('manifests/site.yaml', [...exporters({ ...open, ...remedies[0].spec }), abroad]);
    expect(checksOf({ targets: [{ findings: onExport(await findingsOf(lab)) }] })).toEqual([
      'dial-long-distance',
      'dial-international (waived)',
    ]);
    await lab.ok('can', 'ana', 'transfer', '9011442079460000', '--planned');
  });

  test.each([
    [
      'unity',
      [unity('UserTemplate', 'staff', { roles: ['Technician'], skipPinFromKnownExtension: true })],
      'staff',
    ],
    [
      'ucware',
      [group('desk', { members: ['ana'], grants: { spy_calls: ['users'], sudo_user: ['admins'] } })],
      'desk',
    ],
    [
      'cucm',
      [
        documents('cucm')('UserGroup', 'Tools', {
          roles: ['Standard AXL API Access'],
          members: ['ana'],
          minimumRank: 3,
        }),
      ],
      'Tools',
    ],
  ])('on %s never undoes that of another finding, in either order', async (system, manifests, object) => {
    const about = async (lab) => (await findingsOf(lab)).filter(({ name }) => name === object);
    for (const order of ['slice', 'toReversed']) {
      const lab = await edited(system, manifests);
      const findings = await about(lab);
      expect(findings).toHaveLength(2);
      for (const { yaml } of findings[order]())
        await lab.write('manifests/site.yaml', yaml).ok('apply', '--auto-approve');
      expect(await about(lab)).toEqual([]);
    }
  });

  test('fits in a table where there are two trunk codes', async () => {
    const lab = site('unity', exporters(open), { dialPlan: { trunkCodes: ['8', '9'] } });
    const [{ remedies }] = onExport(await findingsOf(lab));
    lab.write('manifests/site.yaml', exporters({ ...open, ...remedies[0].spec }));
    expect((await lab.plan()).warnings).toEqual([]);
    expect(onExport(await findingsOf(lab)).map(({ check }) => check)).toEqual(['dial-long-distance']);
  });
});

test('a scan of a stored target says when its manifests were never applied', async () => {
  const lab = site('ucware', [auditors()]);
  const saysSo = async (...args) => (await lab.ok('scan', ...args)).stdout.includes('Add --planned');
  expect([await saysSo(), await saysSo('--planned')]).toEqual([true, false]);
  await lab.ok('apply', '--auto-approve');
  expect(await saysSo()).toBe(false);
});
