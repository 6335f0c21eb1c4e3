import { describe, expect, test } from 'vitest';
import * as d from './documents.js';
import { fails, live, objectsIn, stored } from './labs.js';

const installedAs = (lab, kind, folder = 'snapshots') =>
  Object.fromEntries(
    objectsIn(lab, folder)[kind].flatMap(({ name, installedAs }) =>
      installedAs ? [[name, installedAs]] : [],
    ),
  );

describe('factory objects', () => {
  test('prune leaves the voice recognition schedule, and takes a set that only shares a factory one', async () => {
    const { server, lab } = await live([d.partition('P')], { username: 'admin' }, { prune: true });
    const OwnerLocationObjectId = server.list('locations/connectionlocations')[0].ObjectId;
    const set = server.create('schedulesets', { DisplayName: 'Copy', OwnerLocationObjectId });
    server.create(`schedulesets/${set}/schedulesetmembers`, {
      ScheduleObjectId: server.idOf('schedules', 'Weekdays'),
    });
    server.mark('schedulesets', 'Voice Recognition Update Schedule', { DisplayName: 'Grammatik' });
    const { changes } = await lab.plan();
    expect(changes.filter(({ action }) => action === 'delete').map(({ name }) => name)).toEqual(['Copy']);
  });

  test('renamed templates make users and templates, take edits, and can be renamed again', async () => {
    const { server, lab } = await live([
      d.user('ana', { extension: 'AB123' }),
      d.user('bo', { extension: '2', template: 'VoiceMailUserTemplate' }),
      d.user('root', { mailbox: false }),
      d.template('copy', { notificationDevices: { SMTP: { events: ['allUrgent'] } } }),
      d.template(
        'admins',
        { city: 'Oslo', roles: [d.ADMINISTRATOR] },
        { previousNames: ['administratortemplate1'] },
      ),
    ]);
    server.mark('usertemplates', 'administratortemplate', { Alias: 'administratortemplate1' });
    server.mark('usertemplates', 'voicemailusertemplate', { Alias: 'staff' });
    await lab.converge();
    expect(server.list('users').map(({ DtmfAccessId }) => DtmfAccessId)).toEqual(['AB123', '2']);
    expect(server.rolesOf('root')).toEqual([d.ADMINISTRATOR]);
    expect(server.list('userdefaulttemplates')[1]).toMatchObject({ Alias: 'admins', City: 'Oslo' });
    const devices = `usertemplates/${server.idOf('usertemplates', 'copy')}/usertemplatenotificationdevices`;
    expect(server.list(devices).map(({ EventList }) => EventList)).toContain('AllUrgentMessage');
    expect(installedAs(lab, 'UserTemplate')).toEqual({
      admins: 'administratortemplate',
      staff: 'voicemailusertemplate',
    });
  });

  test('a new class starts with the factory tables under their present names', async () => {
    const { server, lab } = await live([
      d.cos('Sales'),
      d.table('Faxes', ['!*'], {}, { previousNames: ['Default Fax'] }),
    ]);
    server.mark('restrictiontables', 'Default Transfer', { DisplayName: 'Staff' });
    server.mark('restrictiontables', 'Default System Transfer', { DisplayName: 'Callers' });
    const tables = { transfer: 'Staff', outcall: 'Default Outdial', fax: 'Faxes' };
    expect((await lab.plan()).changes.at(-1).after.restrictionTables).toEqual(tables);
    await lab.converge();
    expect(lab.spec('ClassOfService', 'Sales', 'snapshots').restrictionTables).toEqual(tables);
    expect(installedAs(lab, 'RestrictionTable')).toEqual({
      Callers: 'Default System Transfer',
      Faxes: 'Default Fax',
      Staff: 'Default Transfer',
    });
  });

  test('two renamed tables that nothing tells apart are not guessed at', async () => {
    const { server, lab } = await live([d.partition('P')]);
    server.mark('restrictiontables', 'Default System Transfer', { DisplayName: 'A' });
    server.mark('restrictiontables', 'User-Defined and Automatically-Added Alternate Extensions', {
      DisplayName: 'B',
    });
    await lab.ok('snapshot');
    expect(installedAs(lab, 'RestrictionTable')).toEqual({});
  });

  test('a table that was renamed on the stored backend stays the factory one', async () => {
    const renamed = d.table('Staff', ['!*'], {}, { previousNames: ['Default Transfer'] });
    const lab = stored([renamed], { prune: true });
    await lab.converge();
    await lab.declare([d.cos('Sales')]).converge();
    expect(lab.spec('ClassOfService', 'Sales').restrictionTables.transfer).toBe('Staff');
    expect(lab.spec('RestrictionTable', 'Default Transfer')).toBeUndefined();
    const { warnings } = await lab.declare([d.table('Default Transfer', ['*'])]).plan();
    expect(warnings.join()).toMatch(/will be a new RestrictionTable.*"Staff"/);
  });
});

test('a name that was probably meant for a factory object is pointed out, and no other', async () => {
  const slips = [
    [d.table('Default Transfer Restriction Table', ['*']), '"Default Transfer"'],
    [d.table('Default Outcall', ['*']), '"Default Outdial"'],
    [d.table('System Transfer', ['*']), '"Default System Transfer"'],
    [
      d.table('Excluded Extensions for Automatically Added Alternate Extensions', ['*']),
      'not the predefined',
    ],
    [d.cos('Voice Mail User Class of Service'), `"${d.VOICEMAIL}"`],
    [d.role('System Admin'), `"${d.ADMINISTRATOR}"`],
    [d.rule('Voice Mail Authentication Rule'), `"${d.PIN_RULE}"`],
    [d.template('admintemplate'), '"administratortemplate"'],
    [d.template('voicemailtemplate'), '"voicemailusertemplate"'],
    [d.role('Remote', { members: ['ana'] }), 'no privileges'],
    [d.role('Reset User Passwords', { members: ['ana'] }), "privileges: ['Reset User Passwords']"],
    [d.schedule('Holidays'), 'kind: HolidaySchedule'],
    [d.cos('Help Desk Administrator'), 'kind: Role'],
  ] as const;
  const honest = [
    d.role('Help Desk'),
    d.table('Transfers', ['*']),
    d.cos('Voice Mail Plus'),
    d.template('sales'),
  ];
  const { warnings } = await stored([...slips.map(([document]) => document), ...honest]).plan();
  const about = ({ metadata }) =>
    warnings.filter((text) => text.startsWith(`"${metadata.name}" will be a new`));
  for (const [document, hint] of slips) expect(about(document)).toEqual([expect.stringContaining(hint)]);
  expect(honest.flatMap(about)).toEqual([]);
});

test("a factory object's old name leads to its present one", async () => {
  const documents = [
    d.cos('C', { restrictionTables: { transfer: 'Default Transfer' } }),
    d.user('ana', { classOfService: d.VOICEMAIL }),
  ];
  const { server, lab } = await live(documents);
  server.addUsers(['ana']);
  server.mark('restrictiontables', 'Default Transfer', { DisplayName: 'Ours' });
  server.mark('coses', d.VOICEMAIL, { DisplayName: 'Staff' });
  await fails(lab.run('plan'), /renamed: write "Ours"[^]*renamed: write "Staff"/);
});

test('a table beyond the limit of patterns is pointed out', async () => {
  const blocks = (count) => [...Array.from({ length: count }, (_, index) => `!91${200 + index}*`), '*'];
  const { warnings } = await stored([d.table('Full', blocks(50)), d.table('Over', blocks(51))]).plan();
  expect(warnings).toEqual([expect.stringContaining('51 patterns besides the last, and Cisco allows 50')]);
});

test("a field that the server's classes lack is not sent, and the plan says so", async () => {
  const { lab } = await live([d.cos('Sales', { video: false, webInbox: true })], { fewerClassFields: true });
  const { changes, warnings } = await lab.plan();
  expect(warnings).toEqual([expect.stringContaining('have no video, so it is not sent')]);
  expect(changes[0].after).not.toHaveProperty('autoAlternateExtensions');
  await lab.converge();
});

describe('deleting what a user still has', () => {
  const owned = [d.schedule('Shop', { hours: ['Mon'] }), d.searchSpace('Branch'), d.rule('Strict')];
  const settings = {
    schedule: 'Shop',
    nameSearchSpace: 'Branch',
    passwordSettings: { pin: { authenticationRule: 'Strict' } },
  };
  const keep = [d.user('ringfence'), d.partition('First')];

  test.each(['works', 'ignored', 'refused'])(
    'is refused by the plan, where a query %s',
    async (hiddenFieldQueries) => {
      const made = [...owned, d.template('t', settings), d.user('ana', { extension: '1', template: 't' })];
      const prune = ['Schedule', 'SearchSpace', 'AuthenticationRule', 'UserTemplate', 'User'];
      const { lab, writes } = await live([...made, d.user('ringfence')], { hiddenFieldQueries }, { prune });
      await lab.ok('apply', '--auto-approve');
      const before = writes().length;

      const refused = await lab.declare([...keep, d.user('ana')]).apply();
      for (const object of ['Schedule "Shop"', 'SearchSpace "Branch"', 'AuthenticationRule "Strict"'])
        await fails(refused, `cannot delete ${object}: it is still in use, by at least ana.`);
      expect(writes()).toHaveLength(before);

      await lab.declare([...keep, ...owned.slice(1), d.user('ana', { schedule: 'Weekdays' })]).plan();
      await lab.declare(keep).ok('apply', '--auto-approve', '--allow', 'mailbox-deletion,mass-removal');
    },
  );

  test.each([400, 200])(
    'one that nobody has goes, where the query for its holders gets %i and no filtering',
    async (status) => {
      const { server, lab } = await live([owned[0]], {}, { prune: ['Schedule'] });
      await lab.ok('apply', '--auto-approve');
      const rows = server.list('handlers/callhandlers');
      const body = JSON.stringify({ '@total': rows.length, Callhandler: rows });
      server.inject({
        type: 'reply',
        status,
        body,
        always: true,
        when: ({ path }) => path.includes('query=(ScheduleSet'),
      });
      await lab.declare([d.partition('First')]).converge();
    },
  );

  test('a plan from a snapshot is refused before its first write', async () => {
    const { lab, writes } = await live(
      [owned[0], d.user('ana', { extension: '1', schedule: 'Shop' })],
      {},
      { prune: ['Schedule'] },
    );
    await lab.ok('apply', '--auto-approve');
    await lab.declare([d.partition('First')]).ok('snapshot');
    await lab.ok('plan', '--snapshot', '--out', 'plan.json');
    const before = writes().length;
    await fails(lab.run('apply', 'plan.json'), 'it is still in use, by at least ana');
    expect(writes()).toHaveLength(before);
  });
});
