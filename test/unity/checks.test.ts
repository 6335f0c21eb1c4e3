import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { unity } from '../../src/systems/unity/index.js';
import { siteOf, siteWith, stateAfter } from './access-sites.js';
import * as d from './documents.js';

const hitsOf = (id, site) => unity.checks.rows.find((row) => row.id === id).find(site);
const about = (id, site, name) => hitsOf(id, site).filter((hit) => hit.name === name);
const asDocument = ({ kind, name, spec }) => ({ kind, metadata: { name }, spec });

const SYSTEM = 'Default System Transfer';
const DELEGATE = 'Mailbox Access Delegate Account';
const inUse = (patterns, settings = {}, limits = {}) => [
  d.table('X', patterns, limits),
  d.cos('Sales', { restrictionTables: { transfer: 'X', outcall: 'X' }, members: ['ana', 'bo'], ...settings }),
];
const template = (spec) => [d.template('X', { roles: ['Greeting Administrator'], ...spec })];
const inSales = (spec) => [
  d.table('T', ['????', '!*']),
  d.cos('Sales', { restrictionTables: { transfer: 'T', outcall: 'T' } }),
  ...template({ classOfService: 'Sales', ...spec }),
];
const rule = (spec) => [d.rule('X', spec)];
const replying = (patterns) => [
  d.table('T', patterns),
  d.cos('X', { liveReply: 'everyone', restrictionTables: { transfer: 'T' } }),
];
const assigner = (more = []) => [
  d.role('X', { privileges: [d.ASSIGN, ...more], members: ['ana'] }),
  d.role('Tasks', { privileges: [d.TASKS] }),
];
const admins = (count) => [
  d.role(d.ADMINISTRATOR, { members: Array.from({ length: count }, (_, at) => `admin${at}`) }),
];
const relayAddress = 'copy@example.com';
const device = (active) => ({
  notificationDevices: { 'Mobile Phone': { active, phoneNumber: '9,5550123' } },
});

/** A check, where it fires on the object `name`, and the nearest site where it must not. */
// prettier-ignore
const cases = [
  ['system-transfer-open', [d.table(SYSTEM, ['????', '9*', '!*'])], [d.table(SYSTEM, ['????', '!*'])], SYSTEM],
  ['system-transfer-open', [d.table(SYSTEM, ['*'])], [], SYSTEM],
  ['dial-international', inUse(['!+*', '!9+*', '*']), inUse(['!+*', '!9+*', '!9011???????*', '*'])],
  ['dial-international', inUse(['!9*', '*']), [d.table('X', ['*'])]],
  ['dial-international', [d.table('X', ['*']), d.cos('Empty', { restrictionTables: { fax: 'X' } }), d.template('t', { classOfService: 'Empty' })],
    [d.table('X', ['*']), d.cos('Empty', { restrictionTables: { fax: 'X' } })]],
  ['dial-operator', inUse(['!9011*', '*']), inUse(['!900', '*'])],
  ['dial-premium', inUse(['!91900*', '*']), inUse(['91212*', '91787*', '!*'])],
  ['dial-bypass', inUse(['!90*', '*']), inUse(['9011*', '!90*', '!9101*', '*'])],
  ['dial-long-distance', inUse(['91212*', '!*']), inUse(['*'], {}, { maxDigits: 11 })],
  ['pattern-shadowed', inUse(['9*', '!9011*', '!*']), inUse(['!9011*', '9*', '!*'])],
  ['pattern-shadowed', inUse(['9?', '9??*', '!9?*', '!*']), inUse(['9?', '!9?*', '!*'])],
  ['live-reply-outside', replying(['9???????', '!*']), replying(['????', '!*'])],
  ['template-system-transfer', template({ greetings: { standard: { allowOtherTransfers: true } } }), template({})],
  ['template-system-transfer', template({ callerInput: { keys: { '*': { action: 'callerSystemTransfer' } } }, phoneMenu: { exit: { action: 'callerSystemTransfer' } } }),
    template({ callerInput: { keys: { '*': { action: 'userSystemTransfer' } } } })],
  ['template-blocked-number', inSales(device(true)), inSales(device(false))],
  ['template-blocked-number', inSales({ transferRules: { standard: { sendTo: 'extension', extension: '95550123' } } }),
    inSales({ transferRules: { standard: { sendTo: 'extension', extension: '1234' }, alternate: { enabled: false, extension: '95550123' } } })],
  ['template-blocked-number', inSales({ callerInput: { keys: { 5: { action: 'alternateNumber', number: '95550123' } } } }),
    inSales({ callerInput: { keys: { 5: { action: 'ignore', number: '95550123' } } } })],
  ['pin-skipped', template({ skipPinFromKnownExtension: true }), template({ skipPinFromKnownExtension: false })],
  ['first-credential-kept', template({ passwordSettings: { pin: { mustChange: false }, password: { cannotChange: true } } }), template({})],
  ['template-gives-role', template({ roles: ['Technician', 'Greeting Administrator'] }), template({})],
  ['message-relay', template({ messageActions: { voicemail: 'acceptAndRelay', relayAddress } }), template({ messageActions: { relayAddress } })],
  ['admin-with-mailbox', [d.role('X', { members: ['ana'] }), d.user('ana', { extension: '100' })],
    [d.role('X', { members: ['ana', 'unread'] }), d.user('ana', { mailbox: false })]],
  ['admin-with-mailbox', [d.role('Technician', { members: ['ana'] }), d.user('ana', { extension: '100' })],
    [d.role('Greeting Administrator', { members: ['ana'] }), d.user('ana', { extension: '100' })], 'Technician'],
  ['mailbox-delegates', [d.role(DELEGATE, { members: ['a', 'b'] })], [d.role(DELEGATE, { members: ['a'] })], DELEGATE],
  ['role-self-assignment', assigner([d.PASSWORDS]), assigner([d.TASKS])],
  ['role-self-assignment', assigner(), [...assigner(), d.role(d.ADMINISTRATOR, { members: ['ana'] })]],
  ['many-admins', admins(6), admins(5), d.ADMINISTRATOR],
  ['no-lockout', rule({ maxFailedSignIns: 0 }), rule({})],
  ['weak-lockout', rule({ maxFailedSignIns: 11, lockoutMinutes: 5 }), rule({ maxFailedSignIns: 10, lockoutMinutes: 0 })],
  ['short-credential', rule({ minLength: 5 }), rule({ minLength: 6 })],
  ['short-credential', [...rule({ minLength: 7 }), d.template('t', { passwordSettings: { password: { authenticationRule: 'X' } } })],
    [...rule({ minLength: 7 }), d.template('t', { passwordSettings: { pin: { authenticationRule: 'X' } } })]],
  ['trivial-credential', rule({ refuseTrivial: false }), rule({ refuseTrivial: true })],
  ['credential-expiry', rule({ expiryDays: 0 }), rule({ expiryDays: 180 })],
  ['credential-expiry', template({ passwordSettings: { pin: { neverExpires: true } } }), template({})],
  ['credential-reuse', rule({ rememberedCredentials: 3 }), rule({ rememberedCredentials: 4 })],
];

/** Who should keep a role is the site's to say. */
const withoutRemedy = ['admin-with-mailbox', 'mailbox-delegates', 'many-admins'];

test('every check has a case', () => {
  expect(new Set(cases.map(([id]) => id))).toEqual(new Set(unity.checks.rows.map(({ id }) => id)));
});

test.each(cases)(
  '%s fires where it should, not otherwise, and its remedy clears it',
  (id, bad, good, name = 'X') => {
    const site = siteWith(bad);
    const hits = about(id, site, name);
    expect(hits).toHaveLength(1);
    expect(hitsOf(id, siteWith(good)).map((hit) => hit.name)).toEqual(
      hitsOf(id, siteWith([])).map((hit) => hit.name),
    );

    const [{ kind, remedies }] = hits;
    expect(remedies === undefined).toBe(withoutRemedy.includes(id));
    if (!remedies) return;
    const mended = stateAfter(remedies.map(asDocument), site.state);
    expect(about(id, siteOf(mended), name)).toEqual([]);
    const [before, after] = [site.state, mended].map((state) => state.objects.get(kind).get(name).spec);
    expect(after.members).toEqual(before.members);
    if (before.roles) expect(after.roles).toEqual(['Greeting Administrator']);
  },
);

test('a factory install has only the gap that the factory patterns leave', () => {
  const site = siteWith([]);
  const found = unity.checks.rows.flatMap((row) =>
    row.find(site).map((hit) => [row.id, hit.name, hit.example, !!hit.inferred]),
  );
  expect(found).toEqual([
    ['dial-bypass', 'Default Transfer', '90', false],
    ['dial-bypass', 'Default Outdial', '90', true],
    ['dial-bypass', 'Default Fax', '90', true],
  ]);
});

test.each([
  [['8'], ['011'], '8011442079460000'],
  [[], ['011'], '011442079460000'],
  [['0'], ['00'], '000442079460000'],
  [['0'], ['0011'], '00011442079460000'],
  [['9', '8'], ['011'], '8011442079460000'],
  [['9'], ['00'], expect.stringMatching(/^900\d{7,8}$/)],
])(
  'with trunk codes %j and prefixes %j, the factory table lets %s through',
  (trunkCodes, international, example) => {
    const settings = { dialPlan: { trunkCodes, international } };
    const site = siteWith([], settings);
    const [hit] = about('dial-international', site, 'Default Transfer');
    expect(hit.example).toEqual(example);
    const mended = siteOf(
      stateAfter([...hit.remedies.map(asDocument), d.user('ana', { extension: '100' })]),
      settings,
    );
    expect(about('dial-international', mended, 'Default Transfer')).toEqual([]);
    expect(mended.ask('transfer', '0110').answer('ana').verdict).toBe('yes');
    expect(hitsOf('dial-bypass', site).length > 0).toBe(international.includes('011'));
  },
);

test('a finding is about a table, and counts each person once', () => {
  const site = siteWith([
    ...inUse(['*']),
    d.cos('More', { restrictionTables: { fax: 'X' }, members: ['cy'] }),
  ]);
  expect(hitsOf('dial-international', site)).toMatchObject([
    { name: 'X', people: 3, example: '9011442079460000' },
  ]);
});

test('moving a block up keeps the exceptions to it', () => {
  const [{ remedies }] = hitsOf(
    'pattern-shadowed',
    siteWith([d.table('X', ['901144*', '9*', '!9011*', '!*'])]),
  );
  expect(remedies[0].spec).toEqual(d.table('X', ['901144*', '!9011*', '9*', '!*']).spec);
});

test('one fix clears all of a table, and only the finding on long distance blocks that', () => {
  const site = siteWith(inUse(['!+*', '8*', '!81*', '*']));
  const found = (state) =>
    unity.checks.rows.flatMap(({ id }) =>
      about(id, siteOf(state), 'X').map(({ remedies }) => ({ id, remedies })),
    );
  const all = found(site.state);
  expect(all).toHaveLength(6);
  for (const { id, remedies } of all) {
    const left = found(stateAfter(remedies.map(asDocument), site.state)).map((hit) => hit.id);
    expect(left).toEqual(id === 'dial-long-distance' ? [] : ['dial-long-distance']);
  }
  expect(all.find(({ id }) => id === 'dial-long-distance').remedies[0].spec).toEqual(
    d.table('X', ['!91???????*', '!90*', '!9+*', '!+*', '!81*', '8*', '*']).spec,
  );
});

test('a table that is too intricate to search is never taken for safe', () => {
  const intricate = ['!*7???????????????', '!*8*6*5*'];
  const [open] = hitsOf('dial-international', siteWith(inUse([...intricate, '*'])));
  expect(open).toMatchObject({ example: '9011442079460000', inferred: undefined });
  const [doubt] = hitsOf('dial-international', siteWith(inUse([...intricate, '!*4*', '*'])));
  expect(doubt).toMatchObject({ example: undefined, inferred: expect.stringContaining('too intricate') });
});

test('a scan says when the dial plan was assumed, and what another one leaves unchecked', () => {
  const unseen = (settings) => unity.checks.unseen(siteWith([], settings)).join('\n');
  expect(unseen({})).toContain('assumed: 9 gets an outside line, and 011 starts a call abroad');
  const german = unseen({ dialPlan: { trunkCodes: ['0'], international: ['00'] } });
  expect(german).not.toContain('assumed');
  expect(german).toContain('known only for North America');
});

describe('on small tables', () => {
  const caribbean = '242|246|264|268|284|345|441|473|649|658|664|721|758|767|784|809|829|849|868|869|876';
  const assisted = String.raw`0|0[2-9]\d{9}|01[2-9]\d{6,}#?`;
  const definitions = {
    'dial-international': /^(9011|9?\+)\d{7,}#?$/,
    'dial-operator': /^900$/,
    'dial-premium': new RegExp(String.raw`^91(900|${caribbean})\d{7}$`),
    'dial-long-distance': /^91\d{10}$/,
    'dial-bypass': new RegExp(String.raw`^9(${assisted}|101\d{4}(${assisted}|00|1\d{10}|011\d{7,}#?))$`),
  };
  // Patterns name only 0, 1, 9 and +, at most four characters from the start, so these stand for every number.
  const starts = [''];
  for (const start of starts) if (start.length < 5) starts.push(...[...'0129+'].map((next) => start + next));
  const numbers = [
    ...starts.flatMap((start) =>
      Array.from({ length: 14 - start.length }, (_, more) => start + '2'.repeat(more)),
    ),
    ...['919005550123', '912425550123', '910122220', '9101222200'],
  ];
  const suspects = Object.entries(definitions).map(([id, definition]) => [
    id,
    numbers.filter((number) => definition.test(number)),
  ]);
  const pattern = fc.stringMatching(/^!?(9|9|9|\?|\+)[019?+]{0,2}(\*|\*|\?{7}\*|\?{8}|)$/);
  const tables = fc.record({
    patterns: fc.uniqueArray(pattern, { maxLength: 5, selector: (text) => text.replace('!', '') }),
    last: fc.constantFrom('*', '!*'),
    minDigits: fc.constantFrom(1, 3, 4),
    maxDigits: fc.constantFrom(9, 11, 13),
  });

  function passing({ patterns, last, minDigits, maxDigits }) {
    const rules = [...patterns, last].map((text) => ({
      blocked: text.startsWith('!'),
      expression: new RegExp(
        `^${text.replace('!', '').replaceAll('+', '\\+').replaceAll('?', '.').replaceAll('*', '.*')}$`,
      ),
    }));
    return (number) =>
      number.length >= minDigits &&
      number.length <= maxDigits &&
      !rules.find(({ expression }) => expression.test(number)).blocked;
  }

  test('every example passes its table, no finding is missed, and each remedy only blocks', () => {
    const outcomes = new Set();
    fc.assert(
      fc.property(tables, (table) => {
        const { patterns, last, ...limits } = table;
        const site = siteWith(inUse([...patterns, last], {}, limits));
        const passes = passing(table);
        for (const [id, candidates] of suspects) {
          const [hit] = about(id, site, 'X');
          expect(hit !== undefined, id).toBe(candidates.some(passes));
          outcomes.add(`${id} ${hit !== undefined}`);
          if (!hit) continue;
          expect(hit.example).toMatch(definitions[id]);
          expect(passes(hit.example)).toBe(true);
          const rows = hit.remedies[0].spec.patterns.map(
            ({ pattern, blocked }) => (blocked ? '!' : '') + pattern,
          );
          const mended = passing({ ...table, patterns: rows });
          expect(candidates.filter(mended)).toEqual([]);
          expect(starts.filter((number) => mended(number) && !passes(number))).toEqual([]);
        }
      }),
      { seed: 14, numRuns: process.env.CI ? 250 : 50 },
    );
    expect(outcomes.size).toBe(suspects.length * 2);
  });
});
