import { describe, expect, test } from 'vitest';
import { documents } from '../support/project.js';
import * as d from './documents.js';
import { fails, reimport, stored, withExample } from './labs.js';

const ana = d.user('ana', { extension: '0101' });
const admin = d.user('root', { mailbox: false });
const template = (spec) => [d.template('t', spec)];
const notesOf = async (lab) => (await lab.plan()).changes.flatMap(({ notes = [] }) => notes);

test('the example applies without a warning or a variable, plans empty and survives import', async () => {
  const lab = withExample(stored([], { prune: true }));
  delete lab.env.SALES_INITIAL_PIN;
  const { changes, warnings } = await lab.plan();
  expect(warnings).toEqual([]);
  expect(new Set(changes.map(({ kind }) => kind)).size).toBe(11);
  await lab.converge();
  expect(lab.spec('User', 'ana')).toMatchObject({
    extension: '0101',
    partition: 'Sales',
    lastName: 'Ibáñez',
  });
  await reimport(lab);
});

// prettier-ignore
test.each([
  ['a system role with privileges', [d.role('Technician', { privileges: [d.TASKS] })], 'only its members can change'],
  ['a role that cannot be inherited', [d.role('R', { inherits: d.ADMINISTRATOR })], 'cannot inherit'],
  ['a misspelt privilege', [d.role('R', { privileges: ['Reset User Pasword'] })], `Did you mean "${d.PASSWORDS}"?`],
  ['a renamed factory object', [d.cos('Staff', {}, { previousNames: [d.VOICEMAIL] })], 'it is built in'],
  ['an edit of the System class', [d.cos('System', { imap: true })], 'is read-only'],
  ['a mailbox in the System class', [d.cos('System', { members: ['ana'] })], 'not for mailboxes'],
  ['a user in two classes', [d.cos('A', { members: ['ana'] }), d.cos('B', { members: ['ANA'] })], 'exactly one'],
  ['100 private lists', [d.cos('A', { maxPrivateLists: 100 })], '99'],
  ['1,000 list members', [d.cos('A', { maxPrivateListMembers: 1000 })], '999'],
  ['a class for an administrator', [admin, d.cos('A', { members: ['root'] })], 'no class of service'],
  ['greetings for an administrator', [admin, d.role('Greeting Administrator', { members: ['root'] })], 'signs in by phone'],
  ['an extension for an administrator', [d.user('root', { mailbox: false, extension: '1' })], 'has no extension'],
  ['a mailbox without an extension', [d.user('ana')], 'needs an extension'],
  ['one extension twice', [ana, d.user('bo', { extension: '0101' })], 'also has the extension 0101'],
  ['a sixth mailbox store', [...'abcde'].map((name) => d.store(name)), 'at most 5 mailbox stores'],
  ['a partition searched twice', [d.partition('P'), d.searchSpace('S', { partitions: ['P', 'p'] })], 'listed twice'],
  ['a pattern after *', [d.table('T', ['*', '!9*'])], 'Put it last'],
  ['minDigits above maxDigits', [d.table('T', ['*'], { minDigits: 5, maxDigits: 4 })], 'must not be above'],
  ['hours that could mean two things', [d.schedule('S', { hours: ['Mon 9-5'] })], 'cannot read the hours'],
  ['a day that does not exist', [d.holidays('H', { days: [{ name: 'x', date: '2031-02-29' }] })], 'no such day'],
  ['a mailbox page for administrators', [d.template('administratortemplate', { playback: { volume: 25 } })], 'has no playback'],
  ['a copy of the administrator template', template({ basedOn: 'administratortemplate' }), 'can only be edited'],
  ['relay without an address', template({ messageActions: { email: 'relay' } }), 'needs an address'],
  ['an active phone without a number', template({ notificationDevices: { Pager: { active: true } } }), 'needs its phoneNumber'],
  ['active mail without an address', template({ notificationDevices: { SMTP: { active: true } } }), 'needs its emailAddress'],
  ['a misspelt device', template({ notificationDevices: { 'Mobil Phone': {} } }), 'Did you mean "Mobile Phone"?'],
  ['removing a built-in device', template({ without: { notificationDevices: ['pager'] } }), 'cannot be removed'],
  ['a handler action without a target', template({ phoneMenu: { exit: { action: 'handlerGreeting' } } }), 'needs a target'],
  ['an alternate number left out', template({ callerInput: { keys: { 1: { action: 'alternateNumber' } } } }), 'needs a number'],
  ['prepending no digits', template({ callerInput: { prependDigits: true } }), 'needs the digits'],
  ['playing no recording', template({ postGreetingRecording: { playTo: 'everyone' } }), 'no recording to play'],
  ['quotas out of order', template({ mailbox: { warningQuotaKB: 9, receiveQuotaKB: 8 } }), 'must not be above'],
  ['the standard greeting off', template({ greetings: { standard: { enabled: false } } }), 'always on'],
  ['a language by number', template({ language: 1031 }), 'language'],
  ['a misspelt language', template({ language: 'Germn' }), 'Did you mean "German"?'],
])('%s is refused at its line', async (_, manifests, message) => {
  const { code, stderr } = await stored(manifests).run('validate');
  expect(stderr).toMatch(/^manifests\/site.yaml:\d+:\d+: error: /m);
  expect(stderr).toContain(message);
  expect(code).toBe(1);
});

test.each([
  template({ changePassword: { pin: 'hunter-2' } }),
  template({ changePassword: { passwordEnv: 'hunter-2' } }),
  template({ passwordSettings: { pin: { value: 'hunter-2' } } }),
  [d.user('ana', { extension: '1', password: 'hunter-2' })],
  [d.user('ana', { extension: '1', pinEnv: 'hunter-2' })],
])('a literal secret is refused, and not repeated: %j', async (manifest) => {
  const result = await stored([manifest]).run('plan');
  await fails(result, 'environment variable');
  expect(result.stdout + result.stderr).not.toContain('hunter');
});

test('pruning deletes no factory object, and nothing that is in use', async () => {
  const lab = stored(
    [d.partition('P'), d.cos('A', { members: ['ana'] }), d.user('ana', { extension: '1', partition: 'P' })],
    {
      prune: true,
    },
  );
  await lab.converge();
  await fails(lab.declare([d.partition('P')]).run('plan'), '"A" cannot be deleted while it has members: ana');
  await fails(lab.declare([d.cos('A', { members: ['ana'] })]).run('plan'), 'still referred to by User "ana"');
});

describe('templates and classes of service', () => {
  test('editing a template leaves its users alone, and the plan says so', async () => {
    const lab = stored([d.cos('A'), d.template('t'), d.user('ana', { extension: '1', template: 't' })]);
    await lab.converge();
    lab.declare([
      d.template('t', { classOfService: 'A', schedule: 'All Hours' }),
      d.user('ana', { template: 't' }),
    ]);
    expect(await lab.plan()).toMatchObject({ changes: [{ kind: 'UserTemplate' }], access: [] });
    expect(await notesOf(lab)).toEqual([expect.stringContaining('Existing users do not change')]);
  });

  test('editing a class reaches all its members, and a lower list limit counts them', async () => {
    const lab = stored([d.cos('A', { members: ['ana', 'bo'] })]);
    await lab.converge();
    lab.declare([d.cos('A', { members: ['ana', 'bo'], maxPrivateLists: 10, maxPrivateListMembers: 999 })]);
    expect(await notesOf(lab)).toEqual(['This affects all members of the class at once: 2 users.']);
    expect((await lab.plan()).warnings).toEqual([
      'lowering maxPrivateLists from 25 to 10 affects 2 users in "A".',
    ]);
  });

  test('listing a user moves them, and one whom no class lists stays, with a warning', async () => {
    const lab = stored([d.cos('A', { members: ['ana', 'bo'] })]);
    await lab.converge();
    const { stderr } = await lab.declare([d.cos('A'), d.cos('B', { members: ['ana'] })]).converge();
    expect(stderr).toContain('left as they are: bo in "A"');
    expect(['A', 'B'].map((name) => lab.spec('ClassOfService', name).members)).toEqual([['bo'], ['ana']]);
  });

  test('a new user copies the template as the same plan leaves it', async () => {
    const lab = stored(template({ roles: ['Technician'] }));
    await lab.converge();
    const settings = {
      classOfService: 'A',
      partition: 'P',
      schedule: 'All Hours',
      roles: ['Audit Administrator'],
    };
    const newcomer = d.user('ana', { extension: '1', template: 't', firstName: 'Ana', lastName: 'Ruiz' });
    await lab
      .declare([
        newcomer,
        d.cos('A'),
        d.partition('P'),
        ...template({ ...settings, displayNameOrder: 'lastFirst' }),
      ])
      .converge();
    expect(lab.spec('User', 'ana')).toMatchObject({
      partition: 'P',
      schedule: 'All Hours',
      displayName: 'Ruiz, Ana',
    });
    expect(lab.spec('ClassOfService', 'A').members).toEqual(['ana']);
    expect(['Audit Administrator', 'Technician'].map((name) => lab.spec('Role', name).members)).toEqual([
      ['ana'],
      [],
    ]);
  });

  test('a new template does not copy what the same plan takes from its source', async () => {
    const lab = stored(template({ videoAccounts: { Old: {}, Kept: {} } }));
    await lab.converge();
    const source = template({ without: { videoAccounts: ['Old'] } });
    await lab.declare([...source, d.template('copy', { basedOn: 't' })]).converge();
    expect(lab.spec('UserTemplate', 'copy').videoAccounts).toEqual({ Kept: {} });
  });

  test("a template's role whose exact list leaves the new user out is announced, and not given", async () => {
    const lab = stored([admin, d.role(d.ADMINISTRATOR, { members: ['bo'] })]);
    expect((await lab.plan()).warnings.join()).toContain('its exact member list leaves out root');
    await lab.converge();
    expect(lab.spec('Role', d.ADMINISTRATOR).members).toEqual(['bo']);
  });
});

describe('users', () => {
  test('an extension may repeat in another partition', async () => {
    await stored([ana, d.partition('P'), d.user('bo', { extension: '0101', partition: 'P' })]).converge();
  });

  test('a mailbox goes only when prune names User and its guard is allowed', async () => {
    const lab = stored([ana, d.partition('P')], { prune: true });
    await lab.converge();
    expect((await lab.declare([d.partition('P')]).plan()).changes).toEqual([]);
    lab.write('ringfence.yaml', lab.read('ringfence.yaml').replace('prune: true', 'prune: [User]'));
    expect(await notesOf(lab)).toEqual(['The mailbox is deleted, and its messages are lost.']);
    await fails(lab.apply(), '--allow mailbox-deletion');
    expect(lab.spec('User', 'ana')).toBeDefined();
    await lab.converge('--allow', 'mailbox-deletion');
    expect(lab.spec('User', 'ana')).toBeUndefined();
  });

  test('the last System Administrator stays unless lockout is allowed', async () => {
    const lab = stored([admin]);
    await lab.converge();
    await fails(lab.declare([d.role(d.ADMINISTRATOR)]).apply(), /No administrator would be left .*now: root/);
  });

  test("they come from a spreadsheet's file, and a fault names its row", async () => {
    const list = documents('unity')('UserList', 'staff', { file: 'staff.csv', template: 't' });
    const save = (rows) =>
      Buffer.from(`\ufeffStaff;;\r\nAlias;Extension;Last Name\r\n;;\r\n${rows}`, 'utf16le');
    const lab = stored([list, ...template({ schedule: 'All Hours' })]);
    await lab.write('manifests/staff.csv', save('ana;007;Müller\r\n')).converge();
    expect(lab.spec('User', 'ana')).toMatchObject({
      extension: '007',
      lastName: 'Müller',
      schedule: 'All Hours',
    });
    lab.write('manifests/staff.csv', save('ana;007;Müller\r\nbo;007;\r\n'));
    await fails(lab.run('plan'), /staff.csv:5:2: error: .*"ana" also has the extension 007/);
  });
});

describe('licences', () => {
  const people = [ana, d.user('bo', { extension: '2' }), admin];
  const licensed = d.cos('A', { speechView: true, webInbox: true, members: ['ana', 'bo'] });

  test.each([
    ['mailbox', 'mailbox'],
    ['speechView', 'SpeechView'],
    ['webInbox', 'Web Inbox'],
  ])('a plan that needs more for %s than the target owns fails with the numbers', async (key, name) => {
    await stored([...people, licensed], { licences: { [key]: 2 } }).converge();
    const lab = stored([...people, licensed], { licences: { [key]: 1 } });
    await fails(lab.apply(), `needs 2 ${name} licences, but the target owns 1 and uses 0 now`);
  });

  test('a site that is already over may still make other changes', async () => {
    const lab = stored(people, { licences: { mailbox: 2 } });
    await lab.converge();
    lab.write('ringfence.yaml', lab.read('ringfence.yaml').replace('mailbox: 2', 'mailbox: 1'));
    expect((await lab.declare([d.partition('P')]).converge()).stderr).toContain('warning: the site needs 2');
  });
});

describe('values as people write them', () => {
  test.each([
    [['Monday to Friday 9am-5:30pm'], ['Mon-Fri 09:00-17:30']],
    [['weekdays 8:00–12:00, 13:00–17:00'], ['Mon-Fri 08:00-12:00', 'Mon-Fri 13:00-17:00']],
    [['Sun 22:00-06:00'], ['Mon 00:00-06:00', 'Sun 22:00-24:00']],
    [['Sat-Mon'], ['Mon, Sat-Sun 00:00-24:00']],
    [['Tue 09:00-12:00', 'Tue 11:00-15:00', 'Thu 09:00-15:00'], ['Tue, Thu 09:00-15:00']],
  ])('the hours %j', async (hours, kept) => {
    const lab = stored([d.schedule('S', { hours })]);
    await lab.converge();
    expect(lab.spec('Schedule', 'S').hours).toEqual(kept);
  });

  test('time zones and languages go by name', async () => {
    const lab = stored(template({ timeZone: '(GMT+05:30) Asia/Kolkata', language: 'english (india)' }));
    expect((await lab.converge()).stderr).not.toContain('warning');
    expect(lab.spec('UserTemplate', 't')).toMatchObject({
      timeZone: 'Asia/Kolkata',
      language: 'English (India)',
    });
    const { stderr } = await lab.declare(template({ timeZone: 'Europe/Berln' })).ok('validate');
    expect(stderr).toMatch(/warning: .*Did you mean "Europe\/Berlin"\?/);
  });

  test("privileges pasted from either of the guide's tables, and inherited ones, change nothing", async () => {
    const restriction = 'System Settings: Restriction Tables - Full Access';
    const lab = stored([d.role('R', { inherits: 'Technician', privileges: [restriction] })]);
    await lab.converge();
    const privileges = [
      'system settings:\u00a0Restriction Table – Full Access',
      'Reset User MWI',
      'Read Access to System Configuration Data - Read Access',
    ];
    expect((await lab.declare([d.role('R', { inherits: 'technician', privileges })]).plan()).changes).toEqual(
      [],
    );
  });

  test("the order of a search space's partitions counts", async () => {
    const site = (partitions) => [d.partition('A'), d.partition('B'), d.searchSpace('S', { partitions })];
    const lab = stored(site(['A', 'B']));
    await lab.converge();
    expect((await lab.declare(site(['B', 'A'])).plan()).changes).toMatchObject([{ kind: 'SearchSpace' }]);
  });
});

test("a list that keeps a renamed user's old name is an error", async () => {
  const administrators = d.role(d.ADMINISTRATOR, { members: ['ana'] });
  const lab = stored([d.user('ana', { extension: '1' }), administrators]);
  await lab.converge();
  lab.declare([d.user('anna', {}, { previousNames: ['ana'] }), administrators]);
  await fails(lab.run('plan'), 'This plan renames it: write "anna"');
});

test.for(['Sat, Sun 9am-1pm', 'Mon-Fri 08:00-12:00, 13:00-17:00'])(
  '[%s] is not read as two entries',
  async (hours) => {
    const schedule = (list) =>
      `apiVersion: unity/v1\nkind: Schedule\nmetadata: { name: s }\nspec:\n  hours: ${list}\n`;
    await fails(stored(schedule(`[${hours}]`)).run('validate'), 'at the comma');
    await stored(schedule(`["${hours}"]`)).ok('validate');
  },
);

test("a new object that misses a built-in one's name by a letter gets a warning", async () => {
  const { warnings } = await stored([d.role('System Administrators', {})]).plan();
  expect(warnings).toEqual([expect.stringContaining('Did you mean the built-in "System Administrator"?')]);
});
