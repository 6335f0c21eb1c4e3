import { expect, onTestFinished, test } from 'vitest';
import { outlineLines, outlineOf } from '../../src/operations/reviewing/outline.js';
import { systems } from '../../src/systems/index.js';
import { startUcware } from '../simulators/ucware/index.js';
import { startUnity } from '../simulators/unity/index.js';
import { documents, liveSite, site } from '../support/project.js';

const [ucware, unity] = [documents('ucware'), documents('unity')];

async function outlineBetween(system, before, after) {
  const project = site(system, before, { prune: true });
  await project.converge();
  const plan = await project.write('manifests/site.yaml', after).plan();
  return outlineLines(outlineOf(await systems[system](), plan));
}

// Comments on open pull requests hold these words, so a release that changed them would stop their merges.
test('the outline of grants and deletions', async () => {
  const agents = ucware('Group', 'agents', { type: 'user', members: ['bo'] });
  const leads = (grants) => ucware('Group', 'leads', { type: 'user', members: ['ana'], grants });
  const old = ucware('Group', 'old', { type: 'user', title: 'Old', members: ['cy'] });
  expect(await outlineBetween('ucware', [agents, leads({}), old], [agents, leads({ spy_calls: ['agents'] })]))
    .toMatchInlineSnapshot(`
    [
      "Group "leads": add to grants "spy_calls": "agents"",
      "delete Group: "old"",
      "Group "old": remove from members: "cy"",
      "Group "old": set title: "Old" → unset",
      "Group "old": set type: "user" → unset",
      "gain of spy_calls over bo (in agents) [215004b653473dc1]: ana",
    ]
  `);
});

test('the outline of renames, ordered lists and secrets', async () => {
  const table = (name, patterns, metadata) =>
    unity(
      'RestrictionTable',
      name,
      { patterns: patterns.map((pattern) => ({ pattern, blocked: pattern !== '*' })) },
      metadata,
    );
  const template = unity('UserTemplate', 'sales', {
    basedOn: 'voicemailusertemplate',
    changePassword: { pinEnv: 'PIN' },
  });
  expect(
    await outlineBetween(
      'unity',
      [table('Old', ['*'])],
      [table('New', ['9*', '*'], { previousNames: ['Old'] }), template],
    ).then((lines) => lines.filter((line) => !line.includes(': the next account from '))),
  ).toMatchInlineSnapshot(`
    [
      "RestrictionTable "New": rename from: "Old"",
      "RestrictionTable "New": set patterns: [{"blocked":false,"pattern":"*"}] → [{"blocked":true,"pattern":"9*"},{"blocked":false,"pattern":"*"}]",
      "create UserTemplate: "sales"",
      "UserTemplate "sales": set basedOn: unset → "voicemailusertemplate"",
      "UserTemplate "sales": set displayName: unset → "sales"",
      "UserTemplate "sales": send changePassword.pinEnv from: PIN",
    ]
  `);
});

test('the outline of a move to an object that protects less', async () => {
  const classes = (strict, lax) => [
    unity('User', 'ana', { extension: '7001' }),
    unity('ClassOfService', 'Strict', { secureMessages: 'always', members: strict }),
    unity('ClassOfService', 'Lax', { secureMessages: 'never', members: lax }),
  ];
  expect(await outlineBetween('unity', classes(['ana'], []), classes([], ['ana']))).toContain(
    'weaker secureMessages in ClassOfService "Lax": ana',
  );
});

test('a setting that gives access is drift on an undeclared object too', async () => {
  const server = await startUnity({ loginLimit: false });
  onTestFinished(server.close);
  server.addUsers(['ana']);
  const lamps = (more) => [
    unity('Role', 'Lamps', { privileges: ['Reset User MWI'], members: ['ana'], ...more }),
  ];
  const [outside, watched] = [lamps({}), [unity('Partition', 'Sales')]].map((all) =>
    liveSite('unity', server, all),
  );
  for (const project of [outside, watched]) await project.ok('apply', '--auto-approve');
  await watched.ok('drift', '--detailed-exitcode');
  await outside
    .write('manifests/site.yaml', lamps({ inherits: 'User Administrator' }))
    .ok('apply', '--auto-approve');
  expect((await watched.ok('drift')).stdout).toMatch(/no manifest declares.\n {2}ana\n/);
});

test.each([
  {
    system: 'ucware',
    start: startUcware,
    manifest: ucware('Policy', 'some', { permission: 'admin', atLeast: 1 }),
    join: (server) => server.addUsers(['newcomer']),
    promote: (server) => server.addMember('admins', 'newcomer'),
  },
  {
    system: 'unity',
    start: startUnity,
    manifest: unity('ClassOfService', 'Sales'),
    join: (server) => server.addUsers(['newcomer']),
    promote: (server) => server.assignRole('newcomer', 'System Administrator'),
  },
])(
  'on $system a new user is no drift, and a new administrator is',
  async ({ system, start, manifest, join, promote }) => {
    const server = await start({ loginLimit: false });
    onTestFinished(server.close);
    const project = liveSite(system, server, [manifest]);
    await project.converge();
    await project.ok('drift', '--detailed-exitcode');
    join(server);
    await project.ok('drift', '--detailed-exitcode');
    promote(server);
    expect((await project.ok('drift')).stdout).toMatch(/no manifest declares.\n {2}newcomer\n/);
  },
);
