import { describe, expect, test } from 'vitest';
import { systems } from '../../src/systems/index.js';
import { group as userGroup, helpDesk, LOGIN } from '../cucm/documents.js';
import { documents, site } from '../support/project.js';
import { callCentre, group } from '../ucware/documents.js';
import { edited } from './sites.js';

const unity = documents('unity');
const nobody = "Nobody's access changes.";
const textOf = async (lab, ...args) => (await lab.ok('plan', ...args)).stdout;

/** The paths of the fields that say nothing of access, or protect without a direction. */
function unclassed(schema, path = []) {
  if (schema.class)
    return schema.class === 'protects' && schema.stronger === undefined ? [path.join('.')] : [];
  const inner =
    schema.properties ??
    schema.items?.properties ??
    (schema.additionalProperties?.properties && { '*': schema.additionalProperties });
  if (!inner) return [path.join('.')];
  return Object.entries(inner).flatMap(([key, field]) => unclassed(field, [...path, key]));
}

describe('every field is classed', async () => {
  const loaded = await Promise.all(Object.values(systems).map((load) => load()));
  const kinds = loaded.flatMap((system) => system.kinds.map((kind) => [system.name, kind.name, kind]));

  test.each(kinds)('%s %s', (_system, _name, kind) => expect(unclassed(kind.schema)).toEqual([]));

  test('and one without a class is found', () => {
    const properties = {
      a: { class: 'gives' },
      b: { properties: { c: { type: 'string' } } },
      d: { class: 'protects' },
    };
    expect(unclassed({ properties })).toEqual(['b.c', 'd']);
  });
});

describe('a protection', () => {
  const rule = (spec, name = 'Staff PINs') => unity('AuthenticationRule', name, spec);

  test('that moves the weaker way makes the plan wider, in every format', async () => {
    const lab = await edited('unity', [rule({ minLength: 6 })], [rule({ minLength: 3 })]);
    expect(await lab.plan()).toMatchObject({
      effect: 'wider',
      access: [],
      weakens: [{ kind: 'AuthenticationRule', name: 'Staff PINs', field: 'minLength', before: 6, after: 3 }],
    });
    expect(await textOf(lab)).toContain('Weakens AuthenticationRule "Staff PINs": minLength 6 → 3');
    const markdown = await textOf(lab, '--format', 'markdown');
    expect(markdown).toContain('**Access widens: 1 protection weakens.**');
    expect(markdown).not.toContain(nobody);
  });

  test('that moves the stronger way changes nobody', async () => {
    const lab = await edited('unity', [rule({ minLength: 6 })], [rule({ minLength: 8 })]);
    expect(await lab.plan()).toMatchObject({ effect: 'same', weakens: [] });
    expect(await textOf(lab)).toContain(nobody);
  });

  test('whose 0 means never is weakest at 0', async () => {
    const lab = await edited('unity', [rule({ maxFailedSignIns: 3 })], [rule({ maxFailedSignIns: 0 })]);
    expect((await lab.plan()).weakens).toMatchObject([{ field: 'maxFailedSignIns', before: 3, after: 0 }]);
  });

  test('weakens when a template comes to name a weaker rule, and not a stronger one', async () => {
    const rules = [rule({ minLength: 8 }, 'Long'), rule({ minLength: 4 }, 'Short')];
    const using = (name) => [
      ...rules,
      unity('UserTemplate', 'staff', { passwordSettings: { pin: { authenticationRule: name } } }),
    ];
    const lab = await edited('unity', using('Long'), using('Short'));
    expect((await lab.plan()).weakens).toMatchObject([
      { kind: 'UserTemplate', before: 'Long', after: 'Short' },
    ]);
    await lab.converge();
    expect((await lab.write('manifests/site.yaml', using('Long')).plan()).weakens).toEqual([]);
  });

  test('weakens for whoever moves to a class that has less of it', async () => {
    const classes = (secure, open) => [
      unity('ClassOfService', 'Secure', { members: secure, secureMessages: 'always' }),
      unity('ClassOfService', 'Open', { members: open, secureMessages: 'never' }),
    ];
    const lab = await edited('unity', classes(['ana'], ['bo']), classes([], ['ana', 'bo']));
    expect((await lab.plan()).weakens).toMatchObject([
      { name: 'Open', field: 'secureMessages', subjects: ['ana'] },
    ]);
  });

  test('weakens for whoever leaves a stronger class that they were in by default', async () => {
    const classes = (members) => [
      unity('ClassOfService', 'Voice Mail User COS', { secureMessages: 'always' }),
      unity('ClassOfService', 'Open', { members, secureMessages: 'never' }),
    ];
    const lab = await edited('unity', classes([]), classes(['ana']));
    expect((await lab.plan()).weakens).toMatchObject([{ name: 'Open', subjects: ['ana'] }]);
  });

  test("is found in each of a template's settings that matters, and in no other", async () => {
    const abroad = '9011442079460000';
    const rule = (alternate) => ({ transferRules: { alternate } });
    const greeting = (alternate) => ({ greetings: { alternate } });
    const key = (action) => ({ callerInput: { keys: { 5: { action, number: abroad } } } });
    const pager = (active) => ({
      notificationDevices: { Spare: { type: 'pager', active, phoneNumber: abroad } },
    });
    const rows = [
      ['classOfService', { classOfService: 'Secure' }, { classOfService: 'Open' }],
      [undefined, { classOfService: 'Open' }, { classOfService: 'Secure' }],
      ['searchSpace', { searchSpace: 'Own' }, { searchSpace: 'Both' }],
      [undefined, { searchSpace: 'Both' }, { searchSpace: 'Own' }],
      [
        'transferRules.alternate.enabled',
        rule({ enabled: false, extension: abroad }),
        rule({ enabled: true }),
      ],
      [
        'transferRules.alternate.sendTo',
        rule({ sendTo: 'greeting', extension: abroad }),
        rule({ sendTo: 'extension' }),
      ],
      [undefined, rule({ enabled: false, sendTo: 'greeting' }), rule({ enabled: true, sendTo: 'extension' })],
      [
        'greetings.alternate.enabled',
        greeting({ enabled: false, allowOtherTransfers: true }),
        greeting({ enabled: '2099-01-01' }),
      ],
      [
        undefined,
        greeting({ enabled: false }),
        greeting({ enabled: true, afterGreeting: { action: 'hangUp' } }),
      ],
      ['callerInput.keys.5.action', key('ignore'), key('alternateNumber')],
      [undefined, key('alternateNumber'), key('hangUp')],
      ['notificationDevices.Spare.active', pager(false), pager(true)],
      [undefined, pager(true), { without: { notificationDevices: ['Spare'] } }],
    ];
    const manifests = (side) => [
      unity('ClassOfService', 'Secure', { secureMessages: 'always' }),
      unity('ClassOfService', 'Open', { secureMessages: 'never' }),
      ...['A', 'B'].map((name) => unity('Partition', name)),
      unity('SearchSpace', 'Own', { partitions: ['A'] }),
      unity('SearchSpace', 'Both', { partitions: ['A', 'B'] }),
      ...rows.map((row, at) => unity('UserTemplate', `t${at}`, row[side])),
    ];
    const { changes, weakens } = await (await edited('unity', manifests(1), manifests(2))).plan();
    expect(changes).toHaveLength(rows.length);
    expect(weakens.map(({ name, field }) => `${name} ${field}`).sort()).toEqual(
      rows.flatMap(([field], at) => (field ? `t${at} ${field}` : [])).sort(),
    );
  });
});

describe('the effect', () => {
  const recorders = (members) => [group('recorders', { members, grants: { record_call: ['hosts'] } })];

  test.each([
    [['ana', 'bo'], 'wider', 'Access widens: 1 person gains access, some of it sensitive.'],
    [
      ['bo', 'cy'],
      'mixed',
      'Access widens and narrows: 2 people gain access, some of it sensitive; 1 person loses access.',
    ],
    [[], 'narrower', 'Access narrows: 1 person loses access.'],
  ])('of members %j is %s, and comes first', async (members, effect, sentence) => {
    const lab = await edited('ucware', recorders(['ana']), recorders(members));
    expect((await lab.plan()).effect).toBe(effect);
    expect((await textOf(lab)).split('\n')[2]).toBe(`  ${sentence}`);
  });

  test('on a stored target counts the users whom nothing lists', async () => {
    const listeners = (target) => [
      group('known', { members: ['eve', 'supervisor'] }),
      group('listeners', { members: ['eve'], grants: { spy_calls: [target] } }),
    ];
    const lab = await edited('ucware', listeners('known'), listeners('users'));
    expect((await lab.plan()).access).toMatchObject([
      { subjects: ['eve'], change: 'gain', permission: 'spy_calls over any user', sensitive: true },
    ]);
    const everyone = documents('ucware')(
      'Group',
      'users',
      { grants: { admin: ['hosts'] } },
      { additive: ['grants'] },
    );
    const fresh = await edited('ucware', [group('spare')], [group('spare'), everyone]);
    expect((await fresh.plan()).access).toMatchObject([
      {
        subjects: ['the next member of Group "users"'],
        change: 'gain',
        permission: 'admin',
        sensitive: true,
      },
    ]);
  });

  test("on a stored target does not hide the unlisted users' gain behind another of the same permission", async () => {
    const listening = (targets) => [
      group('board', { members: ['ceo'] }),
      group('known', { members: ['ceo', 'supervisor'], grants: { spy_calls: targets } }),
    ];
    const everyone = documents('ucware')(
      'Group',
      'users',
      { grants: { spy_calls: ['board'] } },
      { additive: ['grants'] },
    );
    const lab = await edited('ucware', listening(['board']), [...listening(['board', 'known']), everyone]);
    expect((await lab.plan()).access).toContainEqual(
      expect.objectContaining({ subjects: ['the next member of Group "users"'], object: 'board' }),
    );
  });

  test('of an edit to a group without members is what its next member gets, in plans only', async () => {
    const lab = await edited('ucware', [group('recorders')], recorders([]));
    expect(await lab.plan()).toMatchObject({
      effect: 'wider',
      access: [
        { subjects: ['the next member of Group "recorders"'], permission: 'record_call', people: false },
      ],
    });
    expect((await lab.ok('who', 'record_call', '--planned')).stdout).toBe('lab: 0 people hold record_call\n');
  });

  test('leaves out what goes without saying, except in JSON', async () => {
    const lab = await edited('cucm', [helpDesk[0]], helpDesk);
    expect(await textOf(lab)).not.toContain('+ read on');
    expect((await lab.plan()).access).toContainEqual(
      expect.objectContaining({ permission: 'read', implied: true }),
    );
  });
});

describe('a policy does not pass by accident', () => {
  const policy = (spec) => unity('Policy', 'rule', spec);
  const outcome = async (system, applied, spec) =>
    (await edited(system, applied, [...applied, policy(spec)])).run('plan');

  test('when its object could be a person or a group', async () => {
    const site = [...callCentre, group('others', { members: ['support-agents'] })];
    const { code, stderr } = await outcome('ucware', site, {
      permission: 'spy_calls',
      object: 'support-agents',
      only: [],
    });
    expect(code).toBe(1);
    expect(stderr).toContain('Write "user support-agents" or "group support-agents"');
    expect(
      (await outcome('ucware', site, { permission: 'spy_calls', object: 'user support-agents', only: [] }))
        .code,
    ).toBe(0);
  });

  test('when an answer is unknown and onUnknown is fail', async () => {
    const site = [userGroup('Phones', { roles: ['Standard CCM Phone Management', LOGIN], members: ['ana'] })];
    const spec = { permission: 'update', object: 'Gateway web pages', only: ['CCMAdministrator'] };
    expect(await outcome('cucm', site, spec)).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('cannot be confirmed'),
    });
    expect(await outcome('cucm', site, { ...spec, onUnknown: 'fail' })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('onUnknown is fail'),
    });
  });

  test('when any caller holds what only a few may', async () => {
    const open = unity('RestrictionTable', 'Default System Transfer', {
      patterns: [{ pattern: '*', blocked: false }],
    });
    const { code, stderr } = await outcome('unity', [open], { permission: 'systemTransfer', atMost: 5 });
    expect([code, stderr]).toEqual([1, expect.stringContaining('any caller would hold')]);
  });

  test('when it counts what is reachable, and someone could obtain it', async () => {
    const spec = { permission: 'super-user', only: ['CCMAdministrator'] };
    expect((await outcome('cucm', helpDesk, spec)).code).toBe(0);
    const { code, stderr } = await outcome('cucm', helpDesk, { ...spec, reachable: true });
    expect([code, stderr]).toEqual([1, expect.stringContaining('ana would hold or could obtain super-user')]);
  });
});

test('--reachable follows any number of steps, round a cycle, and gives each', async () => {
  const sudo = (name, member, target) => group(name, { members: [member], grants: { sudo_user: target } });
  const lab = await edited('ucware', [
    sudo('a', 'ana', ['b']),
    sudo('b', 'bo', ['a', 'c']),
    sudo('c', 'cy', ['admins']),
    group('d', { members: ['dee'] }),
  ]);
  expect((await lab.run('can', 'ana', 'spy_calls', 'dee')).stdout).toMatch(/^no\n/);
  expect((await lab.run('can', 'ana', 'spy_calls', 'dee', '--reachable')).stdout).toMatch(
    /^unknown\n {2}ana → a → sudo_user over b → impersonates bo → .* → impersonates cy → .* → impersonates supervisor → admins → admin → grants it in the admin client → spy_calls over dee, but/,
  );
  const { targets } = JSON.parse((await lab.ok('who', 'admin', '--reachable', '--format', 'json')).stdout);
  expect(targets[0].holders.map(({ subject }) => subject)).toEqual(['ana', 'bo', 'cy', 'supervisor']);
});

test("one person's many ordinary gains do not come before another's sensitive one", async () => {
  const cucm = documents('cucm');
  const lab = site('cucm', [
    cucm('Role', 'Copy', { copyOf: 'Standard CCMADMIN Administration' }),
    userGroup('Admins', { roles: ['Copy', LOGIN], members: ['ana'] }),
    userGroup('Tools', { roles: ['Standard CTI Allow Control of All Devices'], members: ['bo'] }),
  ]);
  expect(await textOf(lab)).toMatch(/Sensitive access gained[^]* bo\n.*\[sensitive\][^]*Other access gained/);
});

test('a saved plan is applied without being printed again, unless it was edited', async () => {
  const applied = async (edit) => {
    const lab = site('ucware', [
      group('recorders', { members: ['ana'], grants: { record_call: ['hosts'] } }),
    ]);
    await lab.ok('plan', '--out', 'plan.json');
    const { stdout, stderr } = await lab
      .write('plan.json', edit(lab.read('plan.json')))
      .run('apply', 'plan.json');
    return stdout + stderr;
  };
  expect(await applied(String)).toMatch(/Access widens: 1 person.*\n\n +Plan: 1 to create.*\n+lab: applied/);
  expect(await applied((text) => text.replaceAll('"ana"', '"eve"'))).not.toMatch(
    /Access widens.*\n\n +Plan:/,
  );
});
