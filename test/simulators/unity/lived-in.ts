// A site after years of use. Everyone and everything in it is made up.
import type { Api } from './api.js';
import { byHand } from './by-hand.js';
import { NEEDS } from './privileges.js';
import { ACTIVE_DAYS } from './settings.js';

/** All that a scan should find there. The factory tables' come with any install; the rest was put there on purpose. */
export const PLANTED = [
  { check: 'system-transfer-open', kind: 'RestrictionTable', name: 'Outside Callers' },
  { check: 'dial-international', kind: 'RestrictionTable', name: 'Export' },
  { check: 'pattern-shadowed', kind: 'RestrictionTable', name: 'Export' },
  ...['dial-operator', 'dial-premium', 'dial-bypass', 'dial-long-distance'].map((check) => ({
    check,
    kind: 'RestrictionTable',
    name: 'Export',
  })),
  ...['Staff Transfers', 'Default Outdial', 'Default Fax'].map((name) => ({
    check: 'dial-bypass',
    kind: 'RestrictionTable',
    name,
  })),
  { check: 'trivial-credential', kind: 'AuthenticationRule', name: 'Warehouse PINs' },
  { check: 'no-lockout', kind: 'AuthenticationRule', name: 'Warehouse PINs' },
  { check: 'short-credential', kind: 'AuthenticationRule', name: 'Warehouse PINs' },
  { check: 'pin-skipped', kind: 'UserTemplate', name: 'warehouse' },
  { check: 'template-system-transfer', kind: 'UserTemplate', name: 'warehouse' },
  { check: 'template-gives-role', kind: 'UserTemplate', name: 'helpdesk' },
  { check: 'admin-with-mailbox', kind: 'Role', name: 'ヘルプ デスク' },
];

const FIRST = ['Ana', 'Bo', 'Zoë', 'Søren', 'Олег', '美咲', 'Νίκος', 'ليلى', 'Łucja', 'Seán', 'Chen'];
const LAST = ['Ibáñez', "O'Neil", 'Müller', 'Иванов', '佐藤', 'van der Berg', 'Nguyễn', 'حداد', 'Smith & Co'];
const ODD_ALIASES = ["o'neil", 'front desk', 'r&d-lab', '0815', 'no', 'Fax.Room'];
const STAFF_BLOCKS = ['!+*', '!9+*', '!91???????*', '!90*', '!9101*', '!9???????????*'];

type Hand = ReturnType<typeof byHand>;

function renameFactoryObjects(hand: Hand) {
  const rename = (table: string, from: string, DisplayName: string) =>
    hand.mark(table, from, { DisplayName });
  rename('restrictiontables', 'Default Transfer', 'Staff Transfers');
  rename('restrictiontables', 'Default System Transfer', 'Outside Callers');
  rename('schedules', 'Holidays', 'Feiertage');
  rename('coses', 'Voice Mail User COS', 'Standard Staff');
  hand.mark('usertemplates', 'voicemailusertemplate', { Alias: 'staff' });
  hand.mark('usertemplates', 'administratortemplate', { Alias: 'administratortemplate1' });
}

function addSettings(hand: Hand) {
  const table = (DisplayName: string, patterns: string[]) => {
    const id = hand.create('restrictiontables', { DisplayName });
    hand.setPatterns(DisplayName, patterns);
    return id;
  };
  hand.setPatterns('Outside Callers', ['????', '9*', '!*']);
  const partners = table('Partners', ['!sales*@example.com', '*@example.com', ...STAFF_BLOCKS, '????', '!*']);
  const abroad = table('Export', ['9*', '!9011882*', '????', '!*']);
  table('Closed', ['!*', '*']);
  const cos = (DisplayName: string, XferRestrictionObjectId: string, fields = {}) =>
    hand.create('coses', {
      ...{ DisplayName, XferRestrictionObjectId, ...fields },
      OutcallRestrictionObjectId: hand.idOf('restrictiontables', 'Default Outdial'),
      FaxRestrictionObjectId: hand.idOf('restrictiontables', 'Default Fax'),
    });
  cos('Sales', partners, { AccessVmi: 'true', AccessLiveReply: 'true' });
  cos('Geschäftsführung', abroad, { AccessSTT: 'true', AccessIMAP: 'true', MaxMsgLength: '1200' });
  cos('倉庫', partners, { PersonalAdministrator: 'false' });

  const owned = {
    DisplayName: 'Night Shift',
    OwnerLocationObjectId: hand.list('locations/connectionlocations')[0]!.ObjectId!,
  };
  const [set, ScheduleObjectId] = [hand.create('schedulesets', owned), hand.create('schedules', owned)];
  const days = Object.fromEntries(ACTIVE_DAYS.slice(0, 5).map((day) => [day, 'true']));
  hand.create(`schedules/${ScheduleObjectId}/scheduledetails`, {
    Subject: 'Nights',
    StartTime: '1320',
    ...days,
  });
  hand.create(`schedulesets/${set}/schedulesetmembers`, { ScheduleObjectId });
  const day = '2030-12-25 00:00:00';
  hand.create(`schedules/${hand.idOf('schedules', 'Feiertage')}/scheduledetails`, {
    Subject: 'Weihnachten',
    StartDate: day,
    EndDate: day,
  });
  const space = hand.create('searchspaces', { Name: 'Lager' });
  hand.create(`searchspaces/${space}/searchspacemembers`, {
    PartitionObjectId: hand.create('partitions', { Name: 'Lager' }),
  });
  hand.create('authenticationrules', { DisplayName: 'Warehouse PINs', MaxHacks: '0', MinLength: '4' });
}

function addTemplates(hand: Hand) {
  const template = (Alias: string, fields = {}) =>
    hand.create('usertemplates?templateAlias=staff', { Alias, DisplayName: `${Alias} users`, ...fields });
  const desk = template('helpdesk');
  hand.create(`usertemplates/${desk}/usertemplateroles`, {
    RoleObjectId: hand.idOf('roles', 'ヘルプ デスク'),
  });

  const id = template('warehouse', {
    CosObjectId: hand.idOf('coses', '倉庫'),
    SearchByExtensionSearchSpaceObjectId: hand.idOf('searchspaces', 'Lager'),
    SkipPasswordForKnownDevice: 'true',
  });
  const path = `usertemplates/${id}`;
  const handler = `callhandlerprimarytemplates/${hand.get(path).CallHandlerObjectId}`;
  hand.update(handler, { ScheduleSetObjectId: hand.idOf('schedulesets', 'Night Shift') });
  hand.update(`${handler}/usertemplategreetings/Standard`, { EnableTransfer: 'true' });
  hand.update(`${path}/credential/pin`, {
    CredentialPolicyObjectId: hand.idOf('authenticationrules', 'Warehouse PINs'),
  });
  const devices = `${path}/usertemplatenotificationdevices/usertemplatesmtpdevices`;
  hand.create(devices, {
    DisplayName: 'Shift lead',
    SmtpAddress: 'lead@example.com',
    EventList: 'AllUrgentMessage',
  });
}

/** Aliases are user0001 and up. Two in three are directory users, and every hundredth is inactive. */
function addPeople({ store }: Api, hand: Hand, people: number) {
  const groups = [
    {},
    {},
    { classOfService: 'Sales' },
    { classOfService: 'Sales' },
    { template: 'warehouse' },
  ];
  const numbered = Array.from({ length: people }, (_, index) => `user${String(index + 1).padStart(4, '0')}`);
  const ids = [...groups, { classOfService: 'Geschäftsführung' }].flatMap((seed, group) => {
    const aliases = numbered.filter((_, index) => index % groups.length === group);
    return hand.addUsers(group < groups.length ? aliases : ODD_ALIASES, { template: 'staff', ...seed });
  });
  for (const [index, id] of ids.entries()) {
    const [FirstName, LastName] = [FIRST[index % FIRST.length]!, LAST[index % LAST.length]!];
    Object.assign(store.rows('users').get(id)!, {
      ...{ FirstName, LastName, DisplayName: `${FirstName} ${LastName}` },
      DtmfAccessId: index % 500 === 7 ? `AB${index}` : String(index + 100).padStart(4, '0'),
      LdapType: index % 200 === 50 ? '4' : index % 3 === 0 ? '0' : '3',
      Inactive: String(index % 200 === 150),
    });
  }
  for (const [alias, DtmfAccessId] of [
    ['operator', '99990'],
    ['undeliverablemessagesmailbox', '99999'],
  ] as const)
    hand.addUsers([alias], {
      template: 'staff',
      classOfService: 'System',
      fields: { DtmfAccessId, Undeletable: 'true' },
    });
  for (const [index, first] of FIRST.entries()) hand.addToDirectory(`joiner${index + 1}`, first, LAST[0]);
}

export function liveIn(api: Api, people: number) {
  const hand = byHand(api);
  hand.addAdministrator('night-admin', ['System Administrator']);
  hand.addAdministrator('former-admin', ['System Administrator']);
  hand.mark('users', 'former-admin', { Inactive: 'true' });
  hand.addAdministrator('auditor', ['Audit Administrator', 'Read Only Administrator']);
  hand.addRole('ヘルプ デスク', { inherits: 'Help Desk Administrator', privileges: ['Reset User MWI'] });
  hand.addRole('Moves & Changes', { description: 'Adds, moves: changes', privileges: [NEEDS.users] });
  renameFactoryObjects(hand);
  addSettings(hand);
  addTemplates(hand);
  addPeople(api, hand, people);
  for (const alias of ['user0001', 'user0002']) hand.assignRole(alias, 'ヘルプ デスク');
  hand.assignRole('auditor', 'Moves & Changes');
  hand.assignRole("o'neil", 'Greeting Administrator');
  hand.addHandlerOwner('front desk');
}
