import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import schema from '../../schemas/ucware/Group.json' with { type: 'json' };
import { ucware } from '../../src/systems/ucware/index.js';
import { site } from '../support/project.js';
import { agents, callCentre, group, leads, queues } from './documents.js';
import { retired, retiredStandard, table, types } from './guide.js';

async function refusal(project) {
  const { code, stderr } = await project.run('plan');
  expect(code).toBe(1);
  return stderr;
}

async function applied(documents, target = {}) {
  const project = site('ucware', documents, target);
  await project.converge();
  return project;
}

test('the example applies without a warning, and its policy holds', async () => {
  const folder = new URL('../../examples/ucware/', import.meta.url);
  const text = readdirSync(folder).map((name) => readFileSync(new URL(name, folder), 'utf8'));
  const teams = readFileSync(new URL('../people/teams.yaml', folder), 'utf8');
  const project = site('ucware', [...text, teams].join('---\n'));
  const { stdout, stderr } = await project.converge();
  expect(stdout + stderr).not.toMatch(/warning/i);
  expect((await project.ok('can', 'ana', 'spy_calls', 'bo')).stdout).toMatch(/^yes\n/);

  project.write('manifests/more.yaml', [
    group('coaches', { members: ['eve'], grants: { spy_calls: ['users'] } }),
  ]);
  const failed = await project.run('plan');
  expect(failed.code).toBe(1);
  expect(failed.stdout + failed.stderr).toContain('eve → coaches → spy_calls over users');
});

describe("UCware's table of permissions", () => {
  const everyPair = (valid) =>
    types.map((holder) => {
      const targetsFor = (row) =>
        types.filter((target) => valid === (row.holders.includes(holder) && row.targets.includes(target)));
      return group(holder, {
        type: holder,
        grants: Object.fromEntries(table.map((row) => [row.name, targetsFor(row)])),
      });
    });

  test('every pair of types that it lists is accepted', async () => {
    const { changes } = await site('ucware', everyPair(true)).plan();
    expect(changes.flatMap(({ after }) => Object.values(after.grants).flat())).toHaveLength(36);
  });

  test.each(types)('every other pair is refused for a %s group', async (holder) => {
    const documents = everyPair(false).map((doc) =>
      doc.metadata.name === holder ? doc : group(doc.metadata.name, { type: doc.spec.type }),
    );
    const errors = await refusal(site('ucware', documents));
    for (const { name, holders, targets } of table) {
      const expected = holders.includes(holder)
        ? types
            .filter((type) => !targets.includes(type))
            .map((type) => `${name} is held over ${targets.join(' or ')} groups, and "${type}"`)
        : [`${name} is held by ${holders.join(' or ')} groups`];
      for (const message of expected) expect(errors).toContain(message);
    }
  });

  test('a standard install gives All Users the marked ones', () => {
    const { grants } = ucware.factory().objects.get('Group').get('users').spec;
    const marked = table.filter(({ standard }) => standard).map(({ name }) => name);
    expect(Object.keys(grants).sort()).toEqual([...marked, ...retiredStandard].sort());
  });

  test('editors are offered each current one', () => {
    expect(Object.keys(schema.properties.grants.properties)).toEqual(table.map(({ name }) => name));
  });
});

describe('retired and unknown permissions', () => {
  test.each(retired)('%s cannot be granted', async (name) => {
    const project = site('ucware', [group('team', { grants: { [name]: ['users'] } })]);
    expect(await refusal(project)).toContain(`UCware has retired ${name}`);
  });

  test('a misspelling gets its line and a suggestion', async () => {
    const project = site('ucware', [group('team', { grants: { spy_call: ['users'] } })]);
    expect(await refusal(project)).toMatch(
      /site\.yaml:[78]:\d+: error: Unknown permission "spy_call"\. Did you mean "spy_calls"\?/,
    );
  });

  test.each([
    ['leaves them out', {}],
    ['repeats one', { call_stats: ['users'] }],
    ['empties one', { call_stats: [] }],
  ])('stay when a manifest %s', async (_, grants) => {
    const project = site('ucware', [group('users', { grants: { login: ['hosts'], ...grants } })]);
    const [{ after }] = (await project.plan()).changes;
    expect(Object.keys(after.grants).sort()).toEqual(['login', ...retiredStandard].sort());
  });

  test('cannot be extended to another target', async () => {
    const project = site('ucware', [group('users', { grants: { call_stats: ['users', 'admins'] } })]);
    expect(await refusal(project)).toContain('cannot be granted');
  });
});

describe('a group', () => {
  test('keeps its type when the manifest leaves it out, and cannot be given another', async () => {
    const project = await applied([queues]);
    project.write('manifests/site.yaml', [group('support-queues', { members: ['support'] })]);
    expect((await project.plan()).changes).toEqual([]);
    project.write('manifests/site.yaml', [group('support-queues', { type: 'fax' })]);
    expect(await refusal(project)).toMatch(/error: .*type/);
  });

  test('cannot be renamed', async () => {
    const project = await applied([agents()], { prune: true });
    project.write('manifests/site.yaml', [group('agents', {}, { previousNames: ['support-agents'] })]);
    expect(await refusal(project)).toContain("fixes a group's name");
  });

  test.each(['users', 'hosts'])('%s has automatic members', async (name) => {
    expect(await refusal(site('ucware', [group(name, { members: ['ana'] })]))).toContain('cannot be edited');
  });

  test('may spell permissions and groups in another case', async () => {
    const project = await applied(callCentre);
    const grants = { 'Monitor Queues': ['Support-Queues'], SPY_CALLS: ['support-agents'] };
    project.write('manifests/site.yaml', [queues, agents(), leads({ members: ['ANA'], grants })]);
    expect((await project.plan()).changes).toEqual([]);
  });

  test('is not pruned while a permission is held over it, and a built-in one never is', async () => {
    const project = await applied(callCentre, { prune: true });
    project.write('manifests/site.yaml', [queues, leads()]);
    expect(await refusal(project)).toMatch(/"support-agents" would be deleted.*"support-leads"/);
    project.write('manifests/site.yaml', [queues]);
    expect((await project.plan()).changes.map(({ name }) => name)).toEqual([
      'support-agents',
      'support-leads',
    ]);
  });
});

describe('the lockout guard', () => {
  const operators = (target) => group('operators', { members: ['ana'], grants: { admin: [target] } });

  test.each([
    ['the members of admins go', [group('admins', { grants: { admin: ['hosts'] } })]],
    ['its grant goes', [group('admins', { members: ['supervisor'] })]],
    ['admin is left over no host', [group('admins'), group('none', { type: 'host' }), operators('none')]],
  ])('stops an apply in which %s', async (_, documents) => {
    const project = site('ucware', documents);
    const { code, stdout, stderr } = await project.run('apply', '--auto-approve');
    expect(code).toBe(1);
    expect(stdout + stderr).toContain('No administrator would be left');
    await project.converge('--allow', 'lockout');
  });

  test('lets administration move to another group', async () => {
    const project = await applied([group('admins'), operators('hosts')]);
    expect((await project.run('can', 'supervisor', 'admin')).stdout).toMatch(/^no\n/);
  });
});
