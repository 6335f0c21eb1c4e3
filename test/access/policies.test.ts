import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { group as userGroup, helpDesk, LOGIN, PHONES, role, USERS } from '../cucm/documents.js';
import { documents, site } from '../support/project.js';
import { agents, callCentre, group, leads, policy, queues } from '../ucware/documents.js';
import { edited, liveUcware, numbered } from './sites.js';

const unity = documents('unity');
const withLeads = (members) => [queues, agents(), leads({ members })];
const spying = (rule) => policy('listening', { permission: 'spy_calls', ...rule });

/** The plan's violations. It must fail exactly when there are some. */
async function violations(lab) {
  const { code, stdout, stderr } = await lab.run('plan', '--format', 'json');
  expect(stdout, stderr).not.toBe('');
  const found = JSON.parse(stdout).targets[0].violations.map(({ message }) => message);
  expect(code).toBe(found.length > 0 ? 1 : 0);
  return found;
}

const check = (system, ...manifests) => violations(site(system, manifests.flat()));

describe('a violation', () => {
  const rule = `apiVersion: ringfence/v1
kind: Policy
metadata: { name: listening }
spec:
  description: Agreed with the works council
  permission: spy_calls
  only: [ana]
`;
  const message =
    'eve would hold spy_calls, and is not among those allowed: eve → support-leads → spy_calls over support-agents (Agreed with the works council)';
  const broken = async () =>
    (await edited('ucware', callCentre, withLeads(['ana', 'eve']))).write('manifests/rules.yaml', rule);

  test('names the person, the chain and the line, in every format', async () => {
    const lab = await broken();
    const { code, stdout, stderr } = await lab.run('plan');
    expect(code).toBe(1);
    expect(stdout).toContain(`Policy "listening" fails: ${message}`);
    expect(stderr).toMatch(
      /^manifests.rules\.yaml:7:\d+: error: Policy "listening" fails on lab: eve would hold/,
    );
    expect((await lab.run('plan', '--format', 'markdown')).stdout).toContain(
      '**Policy `listening` fails** at `manifests/rules.yaml:7`: eve would hold',
    );
    expect(
      JSON.parse((await lab.run('plan', '--format', 'json')).stdout).targets[0].violations,
    ).toMatchObject([{ policy: 'listening', message, position: { file: 'manifests/rules.yaml', line: 7 } }]);
  });

  test('stops the saving of a plan, and an apply whatever is allowed', async () => {
    const lab = await broken();
    expect((await lab.run('plan', '--out', 'plan.json', '--detailed-exitcode')).code).toBe(1);
    expect(existsSync(join(lab.dir, 'plan.json'))).toBe(false);
    const apply = await lab.run('apply', '--auto-approve', '--allow', 'lockout', '--allow', 'mass-removal');
    expect(apply).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
    expect((await lab.run('can', 'eve', 'spy_calls')).stdout).toMatch(/^no\n/);
    expect((await lab.ok('who', 'spy_calls', '--planned')).stdout).toContain('eve → support-leads');
  });

  test('that exists already fails a plan without changes, and the plan that repairs it passes', async () => {
    const only = spying({ only: ['ana'] });
    const lab = await edited('ucware', withLeads(['ana', 'eve']), [...withLeads(['ana', 'eve']), only]);
    expect(await violations(lab)).toEqual([expect.stringMatching(/^eve /)]);
    await lab.write('manifests/site.yaml', [...callCentre, only]).converge();
  });

  test('counts objects that no manifest declares', async () => {
    const { lab, simulator } = await liveUcware([agents(), spying({ only: [] })]);
    expect(await violations(lab)).toEqual([]);
    simulator.addGroup('by-hand', { members: ['bo'], grants: { spy_calls: ['users'] } });
    expect(await violations(lab)).toEqual([expect.stringContaining('bo → by-hand → spy_calls over users')]);
  });

  test('by thousands is a short list', async () => {
    const found = await check('ucware', withLeads(numbered(3000)), spying({ only: [], atMost: 1 }));
    expect(found).toHaveLength(22);
    expect(found[20]).toMatch(/^The same goes for user00020, .* and 2,975 more\./);
    expect(found[21]).toMatch(/^3,000 people would hold .* and 2,975 more$/);
  });
});

describe('only', () => {
  test('takes people in any letter case, and the members of a group as planned', async () => {
    const trained = (members) => group('trained', { members });
    const rule = spying({ only: ['ANA', { group: 'Trained' }] });
    expect(await check('ucware', withLeads(['ana', 'eve']), trained(['eve']), rule)).toEqual([]);
    const lab = await edited('ucware', [...withLeads(['ana', 'eve']), trained(['eve']), rule]);
    lab.write('manifests/site.yaml', [...withLeads(['ana', 'eve']), trained([]), rule]);
    expect(await violations(lab)).toEqual([expect.stringMatching(/^eve /)]);
  });

  test('is narrowed by the object, whichever group reaches it', async () => {
    const rule = spying({ object: 'ceo', only: [] });
    const board = group('board', { members: ['ceo'] });
    expect(await check('ucware', callCentre, board, rule)).toEqual([]);
    expect(await check('ucware', queues, agents(['bo', 'ceo']), leads(), board, rule)).toEqual([
      expect.stringContaining('ana → support-leads → spy_calls over support-agents → ceo'),
    ]);
  });

  test("counts CUCM's built-in super user", async () => {
    const rule = policy('users', { permission: 'update', object: USERS, only: [{ group: 'Help Desk' }] });
    expect(await check('cucm', helpDesk, rule)).toEqual([
      expect.stringMatching(/^CCMAdministrator .* super-user/),
    ]);
  });

  test("counts people whom no class lists as members of Unity's default class", async () => {
    const operator = unity('Role', 'Resets', { privileges: ['Reset User Passwords'], members: ['ana'] });
    const rule = policy('resets', {
      permission: 'Reset User Passwords',
      only: [{ group: 'Voice Mail User COS' }],
    });
    expect(await check('unity', [operator, rule])).toEqual([]);
    const moved = unity('ClassOfService', 'Sales', { members: ['ana'] });
    expect(await check('unity', [operator, moved, rule])).toEqual([expect.stringMatching(/^ana /)]);
  });

  test('takes Kind/name where a role and a class of service share a name', async () => {
    const manifests = [
      unity('Role', 'Sales', { privileges: ['Reset User Passwords'], members: ['ana'] }),
      unity('ClassOfService', 'Sales', { members: ['bo'] }),
    ];
    const rule = (name) => policy('resets', { permission: 'Reset User Passwords', only: [{ group: name }] });
    expect(await check('unity', manifests, rule('Role/Sales'))).toEqual([]);
    expect(await check('unity', manifests, rule('ClassOfService/Sales'))).toEqual([
      expect.stringContaining('ana → role Sales → Reset User Passwords'),
    ]);
    expect(await site('unity', [...manifests, rule('Sales')]).run('plan')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Write "Role/Sales" or "ClassOfService/Sales".'),
    });
  });
});

test.each([
  [{ atLeast: 2, atMost: 2 }, []],
  [{ atLeast: 3 }, ['2 people would hold spy_calls, and at least 3 must']],
  [{ atMost: 1 }, ['2 people would hold spy_calls, and at most 1 may']],
  [{ atMost: 0 }, ['2 people would hold spy_calls, and at most 0 may']],
])('two holders against %j', async (rule, expected) => {
  const chains = ['ana', 'eve']
    .map((name) => `${name} → support-leads → spy_calls over support-agents`)
    .join('; ');
  expect(await check('ucware', withLeads(['ana', 'eve']), spying(rule))).toEqual(
    expected.map((start) => `${start}: ${chains}`),
  );
});

test('neverWith names who holds both, with both chains', async () => {
  const recorders = (members) => group('recorders', { members, grants: { record_call: ['hosts'] } });
  const rule = spying({ neverWith: 'record_call' });
  expect(await check('ucware', callCentre, recorders(['bo']), rule)).toEqual([]);
  expect(await check('ucware', callCentre, recorders(['ana', 'bo']), rule)).toEqual([
    'ana would hold both spy_calls and record_call: ana → support-leads → spy_calls over support-agents; ana → recorders → record_call over hosts',
  ]);
  const over = (object) =>
    policy('apart', { permission: 'record_call', neverWith: { permission: 'spy_calls', object } });
  expect(await check('ucware', callCentre, recorders(['ana']), over('supervisor'))).toEqual([]);
  expect(await check('ucware', callCentre, recorders(['ana']), over('bo'))).toHaveLength(1);
});

test.each([
  { only: ['CCMAdministrator'] },
  { atMost: 1 },
  { atLeast: 2 },
  { neverWith: 'Standard CTI Enabled', object: PHONES },
])('an unknown answer that could decide %j is a warning', async (rule) => {
  const roles = [LOGIN, 'Standard CCM Gateway Management', 'Standard CTI Enabled'];
  const manifests = [
    userGroup('Gateways', { roles, members: ['ana'] }),
    policy('phones', { permission: 'update', object: PHONES, ...rule }),
  ];
  const { warnings } = await site('cucm', manifests).plan();
  expect(warnings).toContainEqual(
    expect.stringMatching(/^Policy "phones" \(\w+\) cannot be confirmed for .*ana/),
  );
});

describe('a policy that could pass by mistake', () => {
  test.each([
    [{ permission: 'spy_call', only: [] }, 'spy_call', 'Did you mean "spy_calls"?'],
    [{ neverWith: 'record_cal' }, 'record_cal', 'Did you mean "record_call"?'],
    [{ neverWith: { permission: 'sudo_usr', object: 'bo' } }, 'sudo_usr', 'Did you mean "sudo_user"?'],
    [{ only: [{ group: 'suport-leads' }] }, 'suport-leads', 'Did you mean "support-leads"?'],
    [{ object: 'suport-agents', only: [] }, 'suport-agents', 'Did you mean "support-agents"?'],
    [{ object: 'support-queues', only: [] }, 'object:', 'has the type queue'],
    [{ atLeast: 3, atMost: 2 }, 'atLeast', 'could never pass'],
    [{}, /spec|permission/, 'has no rule'],
  ])('%j is an error on its line', async (rule, line, fix) => {
    const lab = site('ucware', callCentre).write('manifests/rules.yaml', [spying(rule)]);
    for (const command of [['validate'], ['plan'], ['apply', '--auto-approve']]) {
      const { code, stderr } = await lab.run(...command);
      expect([code, stderr]).toEqual([1, expect.stringContaining(fix)]);
      const at = Number(/rules\.yaml:(\d+):\d+: error/.exec(stderr)[1]);
      expect(lab.read('manifests/rules.yaml').split('\n')[at - 1]).toMatch(line);
    }
  });

  test.each([
    ['cucm', 'AXL-logon', 'AXL-login'],
    ['unity', 'Reset User Pasword', 'Reset User Passwords'],
  ])('%s refuses the permission %s', async (system, permission, meant) => {
    expect(await site(system, [policy('p', { permission, only: [] })]).run('plan')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`Did you mean "${meant}"?`),
    });
  });

  test('an object that a stored target cannot look up is a warning', async () => {
    const { warnings } = await site('ucware', [...callCentre, spying({ object: 'ceo', only: [] })]).plan();
    expect(warnings).toEqual([expect.stringContaining('No group is called "ceo" or lists that name.')]);
  });

  test('a person whom the server does not have is an error', async () => {
    const { lab } = await liveUcware([agents(), spying({ only: ['anna'] })]);
    expect(await lab.run('plan')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('there is no person "anna". Did you mean "ana"?'),
    });
  });

  test('two with one name are an error', async () => {
    const lab = site('ucware', [...callCentre, spying({ atMost: 5 }), spying({ atMost: 6 })]);
    expect(await lab.run('plan')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Policy "listening"'),
    });
  });
});

test('a misspelt CUCM resource is an error, even where the catalogue is incomplete', async () => {
  const lab = site('cucm', [
    ...helpDesk,
    policy('users', { permission: 'update', object: 'Users web pages', only: [] }),
  ]);
  expect(await lab.run('validate')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/error: .*Did you mean "User web pages"/),
  });
});

test('with onUnknown: fail, an object that nothing is called fails the policy', async () => {
  const guarding = (onUnknown) =>
    site('ucware', [
      documents('ucware')('Policy', 'board', {
        permission: 'spy_calls',
        object: 'directors',
        only: [],
        onUnknown,
      }),
    ]).run('plan');
  expect(await guarding('warn')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('No group is called'),
  });
  expect(await guarding('fail')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('may guard nothing'),
  });
});

describe('numbers as people write them elsewhere', () => {
  const dialling = (object) =>
    policy('abroad', { permission: 'transfer', object, only: [], onUnknown: 'fail' });

  test.each([
    ['9011X*', 'Write "9011?*"'],
    ['9.1900XXXXXXX', 'Write "91900???????"'],
    ['9011', 'Write "9011*"'],
    ['+44', 'Write "+44*"'],
    ['91900', 'Write "91900*"'],
  ])('a policy about %s would guard nothing', async (object, fix) => {
    expect(await site('unity', [dialling(object)]).run('validate')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(fix),
    });
  });

  test('a table warns of X for a digit, and not of a URI', async () => {
    const patterns = ['91900XXXXXXX', 'x*', 'fax1*'].map((pattern) => ({ pattern, blocked: true }));
    const lab = site('unity', [unity('RestrictionTable', 'T', { patterns }), dialling('900')]);
    expect((await lab.ok('validate')).stderr.trim().split('\n')).toEqual([
      expect.stringContaining('"91900XXXXXXX" matches no number'),
    ]);
  });
});

test.each(['Standard CCMADMIN Administration', 'Standard CCMADMIN Read Only'])(
  'a copy of %s, which spans applications, does not slip past a policy about it',
  async (name) => {
    const manifests = (privileges) => [
      role('Copy', privileges, { copyOf: name }),
      userGroup('Staff', { roles: ['Copy', LOGIN], members: ['ana'] }),
      policy('full', { permission: name, only: ['CCMAdministrator'] }),
    ];
    expect(await check('cucm', manifests({}))).toEqual([expect.stringMatching(/^ana .* → role Copy → /)]);
    expect(await check('cucm', manifests({ [PHONES]: 'none' }))).toEqual([]);
  },
);
