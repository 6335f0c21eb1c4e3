import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { load, pull } from '../../src/index.js';
import { lockText } from '../../src/store/locks.js';
import { declare, liveLab, reach, storedLab, systems } from '../backends/systems.js';
import * as cucm from '../cucm/documents.js';
import { allGuards, documents, site } from '../support/project.js';
import { group, policy } from '../ucware/documents.js';
import * as unity from '../unity/documents.js';
import { numbered, team } from './teams.js';

const person = (name, spec) => documents('ringfence')('Person', name, spec);

const filesOf = (lab) =>
  readdirSync(lab.dir, { recursive: true })
    .filter((path) => statSync(join(lab.dir, path)).isFile())
    .map((path) => [path, lab.read(path)]);

/** A project whose backend holds `held`, and whose manifests say `written`. */
async function drifted(system, held, written, target = {}) {
  const lab = site(system, held, target);
  await lab.ok('apply', '--auto-approve', ...allGuards);
  return declare(lab, written);
}

async function pulled(lab, ...args) {
  const result = await lab.ok('pull', ...args);
  expect((await lab.plan()).changes).toEqual([]);
  return result;
}

async function refusal(lab, ...args) {
  const before = filesOf(lab);
  const { code, stderr } = await lab.run('pull', ...args);
  expect(code).toBe(1);
  expect(filesOf(lab)).toEqual(before);
  return stderr;
}

describe.each(systems)('%s', (system, table) => {
  const renames = (stage) => stage.some(({ metadata }) => metadata.previousNames);
  // The two left out end in refusals, which are tested below.
  const all = table.scenarios.filter(
    ({ name, stages }) =>
      stages.length > 1 && !stages.some(renames) && !/another application|hosts and queues/.test(name),
  );
  const labs = {
    stored: () => storedLab(system, table),
    live: async () => (await liveLab(system, table)).lab,
  };

  describe.each(Object.keys(labs))('%s', (backend) => {
    test.for(all.slice(0, process.env.CI ? 6 : 1))(
      'is pulled after someone else does this: $name',
      async ({ stages: [first, second] }) => {
        const lab = await labs[backend]();
        for (const stage of [first, second]) await reach(lab, stage);
        await pulled(declare(lab, first));
      },
    );
  });
});

const groupText = (members, grants) => `# Reviewed\r
apiVersion: ucware/v1\r
kind: Group\r
metadata: { name: leads }\r
spec:\r
  title: 'Leads' # shown in the client\r
  members:\r
${members.map((line) => `    - ${line}\r\n`).join('')}  grants:\r
${grants.map((line) => `    ${line}\r\n`).join('')}`;

test('only the lines concerned change, and the result shows them with the access', async () => {
  const held = group('leads', {
    title: 'Chiefs',
    members: ['ana', 'chen'],
    grants: { intercom_call: ['leads', 'users'], spy_calls: ['leads'] },
  });
  const lab = await drifted(
    'ucware',
    [held],
    groupText(
      ['Ana # lead', '{ name: bo, until: 2999-01-01 }'],
      ['Intercom_Call: [users]', 'dnd_set: [users]'],
    ),
  );
  const { stdout } = await pulled(lab);
  expect(lab.read('manifests/site.yaml')).toBe(
    groupText(['Ana # lead', 'chen'], ['Intercom_Call: [users, leads]', 'spy_calls: [leads]']).replace(
      "'Leads'",
      "'Chiefs'",
    ),
  );
  expect(stdout).toContain('-    - { name: bo, until: 2999-01-01 }\n+    - chen\n');
  expect(stdout).toMatch(/\+ spy_calls.*\[sensitive\]/);
  expect((await lab.ok('pull')).stdout).toBe('Nothing to pull. The plan is empty.\n');
});

test('an end user is not taken for the application user of that name', async () => {
  const twins = (members) => [cucm.group('g', { members, applicationUsers: ['twin'] })];
  await pulled(await drifted('cucm', twins(['twin']), twins([])));
});

test('JSON and Markdown have the same facts', async () => {
  const lab = await drifted(
    'ucware',
    [group('a', { members: ['ana'], grants: { spy_calls: ['users'] } })],
    [group('a', { members: ['ana'] })],
  );
  const written = lab.read('manifests/site.yaml');
  expect(JSON.parse((await lab.ok('pull', '--format', 'json')).stdout)).toMatchObject({
    formatVersion: 1,
    targets: [
      {
        name: 'lab',
        pending: 0,
        access: expect.arrayContaining([
          expect.objectContaining({ permission: 'spy_calls', change: 'gain' }),
        ]),
      },
    ],
    files: [{ file: 'manifests/site.yaml', diff: expect.arrayContaining(['+    spy_calls: [users]']) }],
  });
  expect((await declare(lab, written).ok('pull', '--format', 'markdown')).stdout).toMatch(
    /^```text\n--- manifests.*\+ spy_calls/s,
  );
});

test('the library pulls too', async () => {
  const lab = await drifted('ucware', [group('a', { members: ['ana'] })], [group('a')]);
  const { files } = await pull(await load({ cwd: lab.dir }), { objects: ['Group/a'] });
  expect(files.map(({ file }) => file)).toEqual(['manifests/site.yaml']);
});

test('a pattern goes in its place, and the others keep their lines', async () => {
  const text = (...lines) =>
    `apiVersion: unity/v1\nkind: RestrictionTable\nmetadata: { name: Calls }\nspec:\n  patterns:\n${lines.map((line) => `    - ${line}\n`).join('')}`;
  const [first, last] = ['{ pattern: "900*" } # premium', '{ pattern: "*", blocked: false } # the rest'];
  const held = text(first, '{ pattern: "9011*", blocked: true }', last);
  const lab = await drifted('unity', held, text('{ pattern: "7*" }', first, '{ pattern: "8*" }', last));
  await pulled(lab);
  expect(lab.read('manifests/site.yaml')).toBe(held);
});

test('a copied role overrules its source, and does not follow a source that was widened', async () => {
  const copy = (privileges) => cucm.role('Copy', privileges, { copyOf: 'Base' });
  const base = (level) => cucm.role('Base', { [cucm.PHONES]: level, [cucm.USERS]: 'read' });
  const held = [base('update'), cucm.role('Copy', { [cucm.PHONES]: 'read' })];
  const lab = await drifted('cucm', held, [base('read'), copy({ [cucm.USERS]: 'update' })]);
  const written = lab.read('manifests/site.yaml');
  expect((await lab.ok('pull', '--object', 'role/base')).stderr).toContain(
    'the next plan for lab changes Role "Copy"',
  );
  await pulled(declare(lab, written));
  expect(lab.read('manifests/site.yaml')).toMatch(/copyOf: Base/);
  expect(lab.read('manifests/site.yaml')).toMatch(/User web pages: none/);
});

test('a mailbox that was moved changes class in the list or the field that placed it', async () => {
  const users = (classOfService) => [
    unity.user('ana', { extension: '1' }),
    unity.user('bo', { extension: '2', classOfService }),
  ];
  const staying = (one, two) => [unity.cos('One', { members: one }), unity.cos('Two', { members: two })];
  const lab = await drifted(
    'unity',
    [...users('Two'), ...staying([], ['ana'])],
    [...users('One'), ...staying(['ana'], [])],
  );
  await pulled(lab);
  expect(lab.read('manifests/site.yaml')).toMatch(
    /classOfService: Two.*name: One\nspec:\n {2}members: \[\]\n.*members: \[ana\]/s,
  );
});

test.each(['Early', 'Zed'])('a mailbox that was moved to the new class %s follows it', async (made) => {
  const site = (home, ...more) => [
    unity.user('ana', { extension: '1' }),
    unity.cos('Home', { members: home }),
    ...more,
  ];
  await pulled(
    await drifted('unity', site([], unity.cos(made, { members: ['ana'] })), site(['ana']), { prune: true }),
  );
});

test("people are written under their own names, and an additive list's other entries are left out", async () => {
  const people = [person('ana', { accounts: { lab: 'aibanez' } })];
  const written = [
    ...people,
    group('a', { members: ['bo'] }),
    group('b', { members: ['bo', 'chen'] }, { additive: ['members'] }),
  ];
  const held = ['a', 'b', 'c'].map((name) => group(name, { members: ['aibanez', 'bo'] }));
  const lab = await drifted('ucware', held, written, { prune: true });
  await pulled(lab);
  expect(lab.read('manifests/site.yaml')).toMatch(/- bo\n {4}- ana\n.*members:\n {4}- bo\n$/s);
  expect(lab.read('manifests/c.yaml')).toContain('members: [ana, bo]');
});

test('--object pulls one object, adopts an undeclared one, and refuses an unknown one', async () => {
  const lab = await drifted(
    'ucware',
    ['a', 'b', 'c'].map((name) => group(name, { members: ['ana'] })),
    [group('a'), group('b')],
  );
  expect((await lab.ok('pull', '--object', 'Group/a', '--object', 'group/C')).stdout).toContain(
    'still changes 1 other object',
  );
  expect((await lab.plan()).changes.map(({ name }) => name)).toEqual(['b']);
  expect(lab.read('manifests/c.yaml')).toContain('[ana]');
  expect(await refusal(lab, '--object', 'Gruop/b')).toContain('Did you mean "Group/b"?');
});

test('a change that breaks a policy is pulled with a warning', async () => {
  const spies = (members) => group('spies', { members, grants: { spy_calls: ['users'] } });
  const lab = await drifted(
    'ucware',
    [spies(['ana', 'bo'])],
    [spies(['ana']), policy('listening', { permission: 'spy_calls', only: ['ana'] })],
  );
  expect((await lab.ok('pull')).stderr).toContain('breaks the policy "listening"');
});

describe('an unsafe edit changes no file, and names the line', () => {
  const held = [group('a', { members: ['ana'] }), group('b', { members: ['ana'] })];
  const desk = team('desk', { members: ['ana', 'bo'] });
  /** The text of the line that the first error points to. */
  const lineOf = (lab, said) => {
    const [, file, line] = /^(\S+):(\d+):\d+: error/m.exec(said);
    return lab.read(file).split('\n')[line - 1].trim();
  };

  test.for([
    ['a team', [group('a', { members: [{ team: 'desk' }] }), desk], '- bo', 'team "desk" puts them there'],
    [
      'a team behind a direct entry',
      [group('a', { members: ['bo', { team: 'desk' }] }), desk],
      '- bo',
      'team "desk"',
    ],
    [
      'an end date',
      [group('a', { members: [{ name: 'ana', until: '2020-01-01' }] })],
      '- name: ana',
      'ended on 2020-01-01',
    ],
    ['a leaver', [person('ana', { left: '2020-01-01' })], 'left: 2020-01-01', 'left on 2020-01-01'],
    [
      'an account of another name',
      [person('ana', { accounts: { lab: 'ai' } })],
      'accounts:',
      'the account "ai"',
    ],
    ['a fixed field', [group('a', { type: 'queue' })], 'type: queue', 'fixed at creation'],
    ['a backend that lacks most objects', numbered(6).map((name) => group(name)), 'lab:', 'lacks 6 of 7'],
  ])('%s', async ([, written, line, cause]) => {
    const lab = await drifted('ucware', held, [group('b', { members: ['chen', 'dana'] }), ...written]);
    const said = await refusal(lab);
    expect(said).toContain(cause);
    expect(lineOf(lab, said)).toBe(line);
  });

  test('a backend that lacks every object', async () => {
    expect(await refusal(site('ucware', held))).toContain('lacks 2 of 2');
  });

  test('a copied role that was given to another application', async () => {
    const { lab } = await liveLab(...systems.find(([name]) => name === 'cucm'));
    const base = cucm.role('Base', { [cucm.PHONES]: 'read', [cucm.USERS]: 'read' });
    await reach(lab, [base, cucm.role('Copy', { 'CTI Application': 'allow' }, { application: cucm.CTI })]);
    const said = await refusal(
      declare(lab, [base, cucm.role('Copy', { [cucm.USERS]: 'none' }, { copyOf: 'Base' })]),
    );
    expect(said).toMatch(/site.yaml:\d+.*has no resource "CTI Application"/);
  });

  test('an anchor', async () => {
    const text =
      'apiVersion: ucware/v1\nkind: Group\nmetadata: { name: a }\nspec:\n  grants:\n    dnd_set: &over [a]\n    spy_calls: *over\n';
    const lab = await drifted(
      'ucware',
      [group('a', { grants: { dnd_set: ['a', 'users'], spy_calls: ['a'] } })],
      text,
    );
    const said = await refusal(lab);
    expect(said).toContain('add users to');
    expect(lineOf(lab, said)).toBe('dnd_set: &over [a]');
  });

  test('a CSV row', async () => {
    const list = documents('unity')('UserList', 'staff', { file: 'staff.csv' });
    const lab = await drifted(
      'unity',
      [unity.user('ana', { extension: '1' }), unity.user('bo', { extension: '3' })],
      [list],
    );
    const said = await refusal(lab.write('manifests/staff.csv', 'alias,extension\nana,1\nbo,2\n'));
    expect(said).toContain('set extension to "3"');
    expect(lineOf(lab, said)).toBe('bo,2');
  });
});

describe('manifests that targets share', () => {
  async function twoTargets(onLab, onProd, own = []) {
    const target = (...manifests) => ({
      system: 'ucware',
      prune: true,
      manifests: ['manifests', ...manifests],
    });
    const lab = site('ucware', [])
      .write('lab/.keep', '')
      .write('ringfence.yaml', [{ targets: { lab: target(...own), prod: target() } }]);
    await declare(lab, onLab).ok('apply', '--auto-approve', '--target', 'lab');
    await declare(lab, onProd).ok('apply', '--auto-approve', '--target', 'prod');
    return declare(lab, [plain]);
  }
  const [plain, wider] = [['ana'], ['ana', 'bo']].map((members) => group('a', { members }));

  test("one target's change is not written for the other, selected or not", async () => {
    const lab = await twoTargets([wider], [plain]);
    expect(await refusal(lab)).toMatch(/site.yaml:\d+.*would reach prod too.*add bo to members/);
    expect(await refusal(lab, '--target', 'lab')).toContain('would reach prod too');
  });

  test('a change that both have is written once', async () => {
    const lab = await twoTargets([wider], [wider]);
    await pulled(lab);
    expect(lab.read('manifests/site.yaml').match(/- bo/g)).toHaveLength(1);
  });

  test("a new object goes in the target's own folder, or nowhere", async () => {
    expect(await refusal(await twoTargets([plain, group('b')], [plain]))).toContain('would reach prod too');
    const lab = await twoTargets([plain, group('b')], [plain], ['lab']);
    await lab.ok('pull');
    expect(lab.read('lab/b.yaml')).toContain('name: b');
    await lab.ok('plan', '--detailed-exitcode');
  });
});

test('a person whom the server has deleted leaves the list that names them, and a locked target is not read', async () => {
  const { lab } = await liveLab(...systems.find(([name]) => name === 'ucware'));
  await reach(lab, [group('a', { members: ['ana'] })]);
  declare(lab, [group('a', { members: ['ana', 'gone'] })]);
  lab.write('.ringfence/locks/lab.json', lockText({ run: 'r1', actor: 'ana' }));
  expect(await refusal(lab)).toContain('locked');
  lab.remove('.ringfence/locks/lab.json');
  await pulled(lab);
  expect(lab.read('manifests/site.yaml')).not.toContain('gone');
});
