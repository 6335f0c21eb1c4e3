import { describe, expect, test } from 'vitest';
import { labelOf } from '../../src/model/extent.js';
import { draftOf } from '../../src/model/state.js';
import { unity } from '../../src/systems/unity/index.js';
import { changesBetween, siteOf, siteWith, stateAfter } from './access-sites.js';
import * as d from './documents.js';
import { technician } from './guide.js';

const SYSTEM = 'Default System Transfer';
const ALTERNATES = 'User-Defined and Automatically-Added Alternate Extensions';

/** What a reviewer reads. `!` marks what is sensitive, and `?` what is unconfirmed. */
function lines(before, after, options = {}) {
  const old = stateAfter(before);
  return changesBetween(old, stateAfter(after, old), options)
    .filter(({ implied }) => !implied)
    .map(({ subjects, change, permission, object, preposition, sensitive, unconfirmed }) => {
      const marks = `${sensitive ? '!' : ''}${unconfirmed ? '?' : ''}`;
      return `${subjects} ${change}${marks} ${labelOf(permission, { object, preposition })}`;
    });
}

const sales = (spec = {}) => d.cos('Sales', { members: ['ana'], ...spec });
const dialling = (patterns) => [d.table('T', patterns), sales({ restrictionTables: { transfer: 'T' } })];

function edited(state, kind, name, fields) {
  const draft = draftOf(state);
  const resource = state.objects.get(kind).get(name);
  draft.put(kind, { ...resource, spec: { ...resource.spec, ...fields } });
  return draft;
}

describe('every field that gives access shows in a plan', () => {
  const giving = (schema, path = []) =>
    schema.class === 'gives'
      ? [[path, schema]]
      : Object.entries(schema.properties ?? {}).flatMap(([key, field]) => giving(field, [...path, key]));
  const nested = ([key, ...rest], value) => ({ [key]: rest.length > 0 ? nested(rest, value) : value });
  const common = [d.table('Open', ['*']), d.table('Closed', ['!*']), d.cos('Rich', { imap: true })];
  const bases = {
    ClassOfService: { members: ['ana'], imap: true, speechView: true },
    RestrictionTable: { patterns: [{ pattern: '*', blocked: false }] },
    Role: { members: ['ana'] },
    User: {},
    UserTemplate: {},
  };
  const tables = ['Open', 'Closed'];
  const values = {
    members: [['ana'], ['ana', 'bo']],
    ...{ transfer: tables, outcall: tables, fax: tables },
    patterns: [[{ pattern: '*', blocked: false }], [{ pattern: '*', blocked: true }]],
    ...{ minDigits: [1, 2], maxDigits: [39, 40] },
    ...{ inherits: ['', 'Technician'], privileges: [[], [d.TASKS]] },
    ...{ classOfService: [d.VOICEMAIL, 'Rich'], roles: [[], ['Technician']] },
    template: ['voicemailusertemplate', 'administratortemplate'],
    basedOn: ['voicemailusertemplate', 'rich'],
  };

  function stateFor(kind, path, value) {
    const spec = { ...bases[kind], ...nested(path, value) };
    if (kind === 'User' && value !== false && value !== 'administratortemplate') spec.extension = '100';
    const others = [
      ...(kind === 'RestrictionTable' ? [sales({ restrictionTables: { fax: 'X' } })] : []),
      d.template('rich', { classOfService: 'Rich' }),
    ];
    return stateAfter([...common, ...others, { kind, metadata: { name: 'X' }, spec }]);
  }

  const fields = unity.kinds.flatMap(({ name, schema }) =>
    giving(schema).map(([path, field]) => [name, path, field]),
  );
  test.each(fields)('%s %s', (kind, path, field) => {
    const options =
      values[path.at(-1)] ??
      field.enum ??
      (field.type === 'boolean' ? [false, true] : [field.minimum, field.maximum]);
    const states = options.map((value) => stateFor(kind, path, value));
    for (const [at, state] of states.entries())
      for (const other of states.slice(at + 1))
        expect(changesBetween(state, other, { nextMembers: true })).not.toEqual([]);
  });
});

describe('a plan', () => {
  test('marks dialling abroad as sensitive, and nothing else that a table opens', () => {
    expect(lines(dialling(['!9*', '*']), dialling(['9011???????*', '944*', '!9*', '*']))).toEqual([
      'ana gain! transfer to international numbers 9011???????* (such as 9011442079460000)',
      'ana gain transfer to 944* (such as 94450123)',
    ]);
  });

  test('shows what any caller gains, under any name of the table', () => {
    const gain = ['any caller gain! systemTransfer to ???? (such as 1234)'];
    expect(lines([], [d.table(SYSTEM, ['????', '!*'])])).toEqual(gain);
    const renamed = (patterns) => [d.table('Callers', patterns, {}, { previousNames: [SYSTEM] })];
    expect(lines(renamed(['!*']), renamed(['????', '!*']))).toEqual(gain);
  });

  test('shows a lower limit as a loss alone', () => {
    expect(lines([sales({ maxMessageSeconds: 600 })], [sales({ maxMessageSeconds: 60 })])).toEqual([
      'ana loss maxMessageSeconds above 60, up to 600',
    ]);
  });

  test('gives a new mailbox one line, and a move only what differs', () => {
    const ana = d.user('ana', { extension: '100' });
    expect(lines([], [ana, sales({ webInbox: true })])).toEqual([
      'ana gain mailbox in class of service Sales',
    ]);
    expect(lines([ana], [ana, sales({ webInbox: true })])).toEqual(['ana gain webInbox']);
    expect(lines([], [ana, ...dialling(['9011*', '!*'])])).toEqual([
      expect.stringMatching(/^ana gain! transfer to international/),
      'ana gain mailbox in class of service Sales',
    ]);
  });

  test('names a system role whose privileges are not known, and one that has them all', () => {
    const lamps = d.role('Lamps', { privileges: ['Reset User MWI'], members: ['ana'] });
    for (const role of ['Tenant Administrator', d.ADMINISTRATOR])
      expect(lines([lamps], [lamps, d.role(role, { members: ['ana'] })])).toEqual([
        `ana gain! role as ${role}`,
      ]);
  });

  test('shows what a system role has over a custom role that inherits it', () => {
    const desk = d.role('Desk', { inherits: 'Help Desk Administrator', members: ['ana'] });
    expect(lines([desk], [desk, d.role('Help Desk Administrator', { members: ['ana'] })])).toEqual([
      'ana gain!? Accounts With System Roles',
    ]);
  });

  test('shows what two roles give only together', () => {
    const users = d.role('Users', { privileges: [d.USERS], members: ['ana'] });
    const templates = d.role('Templates', {
      privileges: ['Templates: User Templates - Full Access'],
      members: ['ana'],
    });
    expect(lines([users], [users, templates])).toContain('ana gain! User Templates');
  });

  test('finds no change in a rename, or in an intricate table that stays', () => {
    const site = (metadata = {}, end = '') => [
      d.table(
        `T${end}`,
        ['!*7???????????????', '!*8*6*5*', '*'],
        {},
        end ? { previousNames: ['T'] } : metadata,
      ),
      d.cos(
        `C${end}`,
        { restrictionTables: { fax: `T${end}` }, members: ['ana'] },
        end ? { previousNames: ['C'] } : metadata,
      ),
      d.role(
        `R${end}`,
        { inherits: 'User Administrator', members: ['ana'] },
        end ? { previousNames: ['R'] } : metadata,
      ),
    ];
    expect(lines(site(), site({}, '2'))).toEqual([]);
  });

  test("shows what a template's next user gets", () => {
    const rich = d.cos('Rich', { webInbox: true, members: ['bo'] });
    expect(
      lines([rich], [rich, d.template('voicemailusertemplate', { classOfService: 'Rich' })], {
        nextMembers: true,
      }),
    ).toEqual([expect.stringMatching(/voicemailusertemplate.* gain webInbox$/)]);
  });

  test('shows who may add which alternate extensions', () => {
    const site = (patterns) => [d.table(ALTERNATES, patterns), sales({ alternateExtensions: 'manage' })];
    expect(lines(site(['!*']), site(['911', '!*']))).toEqual(['ana gain addAlternateExtension to 911']);
  });
});

describe('a question', () => {
  const verdicts = (site, subject, permission, objects) =>
    objects.map((object) => site.ask(permission, object).answer(subject).verdict);

  test('can be about a URI, in any letter case', () => {
    const site = siteWith(dialling(['!Sales*@example.com', '*@example.com', '!*']));
    const asked = ['bo@example.com', 'SALES.uk@example.com', 'bo@example.org', '*@example.com', 'sales*'];
    expect(verdicts(site, 'ana', 'transfer', asked)).toEqual(['yes', 'no', 'no', 'yes', 'no']);
    expect(() => site.ask('transfer', 'abroad')).toThrow('is not a number to dial');
  });

  test('can be about any caller', () => {
    const site = siteWith([d.table(SYSTEM, ['9*', '!*']), sales()]);
    expect(verdicts(site, 'any caller', 'systemTransfer', ['90114420', '1234'])).toEqual(['yes', 'no']);
    expect(site.ask('systemTransfer', '90114420').answer('any caller').reasons).toEqual([
      `any caller → restriction table ${SYSTEM} → 90114420: pattern 9* is allowed`,
    ]);
    expect(
      site
        .ask('mailbox')
        .holders()
        .map(({ subject }) => subject),
    ).toEqual(['ana']);
  });

  test('takes the words of any line of a plan', () => {
    const state = stateAfter([
      ...[
        d.table('T', ['*']),
        d.user('ana', { extension: '100' }),
        d.role(d.ADMINISTRATOR, { members: ['ana'] }),
      ],
      sales({ liveReply: 'everyone', alternateExtensions: 'both', restrictionTables: { transfer: 'T' } }),
    ]);
    const [gains, site] = [changesBetween(unity.factory(), state), siteOf(state)];
    expect(gains.length).toBeGreaterThan(70);
    for (const { permission, object, unconfirmed } of gains)
      expect(site.ask(permission, object).answer('ana').verdict, permission).toBe(
        unconfirmed ? 'unknown' : 'yes',
      );
  });

  test('about a system role counts a copy of it', () => {
    const [first, ...rest] = technician.filter((name) => !name.startsWith('Read Access'));
    const site = siteWith([
      d.role('Copy', { privileges: technician, members: ['ana'] }),
      d.role('Most', { privileges: rest, members: ['bo', 'cy'] }),
      d.role('Rest', { privileges: [first], members: ['cy'] }),
    ]);
    expect(
      site
        .ask('Technician')
        .holders()
        .map(({ subject }) => subject),
    ).toEqual(['ana', 'cy']);
  });

  test('has two meanings where a role is called like a permission', () => {
    const { evaluation } = siteWith([d.role('Security')]).access;
    const spellings = evaluation.read('security').map(({ spelling, label }) => spelling ?? label);
    expect(spellings).toEqual(['permission Security', 'role Security']);
    expect(spellings.map((spelling) => evaluation.read(spelling).map(({ label }) => label))).toEqual([
      ['Security'],
      ['role Security'],
    ]);
  });

  test('says that an account is inactive, and still lists it', () => {
    const state = stateAfter([d.role(d.ADMINISTRATOR, { members: ['ana'] })]);
    const site = siteOf({ ...state, facts: { inactive: { ana: 'flagged' } } });
    expect(site.ask('login').holders()).toMatchObject([
      {
        subject: 'ana',
        answer: { verdict: 'unknown', inactive: true, reasons: [expect.stringContaining('inactive')] },
      },
    ]);
  });

  test("is unknown where ringfence does not know the server's value", () => {
    const state = stateAfter([sales()]);
    const site = siteOf(
      edited(state, 'ClassOfService', 'Sales', { liveReply: "(server's value: 7)", video: undefined }),
    );
    expect(verdicts(site, 'ana', 'liveReply', ['everyone', '1234'])).toEqual(['unknown', 'unknown']);
    expect(verdicts(site, 'ana', 'video', [undefined])).toEqual(['unknown']);
  });
});
