// The names of the classes of service, templates, restriction tables, schedules and mailbox store are Cisco's.
// The other names, the patterns beyond Default Transfer's and the time zone numbers are plausible stand-ins.
import { DEFAULT_USERNAME } from '../server.js';
import { ACCOUNT_FIELDS } from './account-fields.js';
import type { Api } from './api.js';
import { byHand } from './by-hand.js';
import type { UnityOptions } from './options.js';
import { EXPIRED } from './pages.js';
import { PRIVILEGES, SYSTEM_ADMINISTRATOR, SYSTEM_ROLES } from './privileges.js';
import { initialValues, tableOf } from './resource.js';
import { ACTIVE_DAYS } from './settings.js';
import type { Row } from './store.js';

const TIME_ZONES = [
  ['4', '(GMT-08:00) America/Los_Angeles', '480'],
  ['35', '(GMT-05:00) America/New_York', '300'],
  ['85', '(GMT) Europe/London', '0'],
  ['110', '(GMT+01:00) Europe/Berlin', '-60'],
  ['190', '(GMT+05:30) Asia/Kolkata', '-330'],
  ['235', '(GMT+09:00) Asia/Tokyo', '-540'],
] as const;
const BLOCKED = ['900', '9???????????*', '9011???????*', '91???????*', '9+*', '+*'];
const GREETINGS = ['Standard', 'Off Hours', 'Alternate', 'Busy', 'Error', 'Holiday', 'Internal'];
const DEVICES = {
  pager: ['Pager'],
  phone: ['Work Phone', 'Home Phone', 'Mobile Phone'],
  smtp: ['SMTP'],
  html: ['HTML'],
};
const KEPT = { Undeletable: 'true' };

export function install(api: Api, options: UnityOptions) {
  const { store, resolve } = api;
  const hand = byHand(api);
  const mark = (table: string, id: string, flags: Row) =>
    void Object.assign(store.rows(table).get(id)!, flags);

  /** Adds a row with the resource's defaults, even where the API offers no POST. */
  function seed(path: string, fields: Row = {}) {
    const target = resolve(path);
    const { resource, owner } = target;
    const base = resource.table === 'usertemplates' ? {} : resource.base?.(target);
    const row = { ...initialValues(resource.fields), ...base, ...fields };
    return store.add(tableOf(resource), row, owner, resource.id).ObjectId!;
  }

  function roles() {
    const ids = new Map(PRIVILEGES.map((DisplayName) => [DisplayName, seed('privileges', { DisplayName })]));
    for (const [RoleName, inheritable, privileges] of SYSTEM_ROLES) {
      seed('roles', {
        ...{ RoleName, RoleDescription: RoleName, IsEnabled: 'true', ReadOnly: 'false' },
        _system: inheritable ? 'inheritable' : 'fixed',
        _privileges: privileges.map((name) => ids.get(name)).join(' '),
      });
    }
  }

  function restrictionTable(DisplayName: string, blocked = BLOCKED) {
    const id = hand.create('restrictiontables', { DisplayName });
    for (const NumberPattern of options.newPattern === 'before-last' ? blocked.toReversed() : blocked) {
      hand.create(`restrictiontables/${id}/restrictionpatterns`, { NumberPattern });
    }
    if (blocked.length === 0) store.list('restrictionpatterns', id)[0]!.Blocked = 'true';
    mark('restrictiontables', id, KEPT);
    return id;
  }

  function schedules(OwnerLocationObjectId: string) {
    const owned = { OwnerLocationObjectId, ...KEPT };
    const holidays = seed('schedules', { DisplayName: 'Holidays', IsHoliday: 'true', ...owned });
    for (let copy = 0; copy < 2; copy++) seed('schedules', { DisplayName: 'Sync Schedule' });
    const week = (DisplayName: string, days: number, times: Row) => {
      const set = seed('schedulesets', { DisplayName, ...owned });
      const ScheduleObjectId = seed('schedules', { DisplayName, ...owned });
      const active = Object.fromEntries(ACTIVE_DAYS.slice(0, days).map((day) => [day, 'true']));
      seed(`schedules/${ScheduleObjectId}/scheduledetails`, { Subject: DisplayName, ...times, ...active });
      seed(`schedulesets/${set}/schedulesetmembers`, { ScheduleObjectId });
      return set;
    };
    const weekdays = week('Weekdays', 5, { StartTime: '480', EndTime: '1020' });
    seed(`schedulesets/${weekdays}/schedulesetmembers`, { ScheduleObjectId: holidays, Exclude: 'true' });
    week('All Hours', 7, {});
    mark('schedulesets', week('Voice Recognition Update Schedule', 7, {}), { Undeletable: 'false' });
    return weekdays;
  }

  function handler(schedule: Row) {
    const id = seed('callhandlerprimarytemplates', { IsTemplate: 'true', ...schedule });
    const path = `callhandlerprimarytemplates/${id}`;
    for (const TransferOptionType of GREETINGS.slice(0, 3)) {
      const disabled = TransferOptionType === 'Alternate' && { Enabled: 'false', TimeExpires: EXPIRED };
      seed(`${path}/transferoptions`, { TransferOptionType, ...disabled });
    }
    for (const TouchtoneKey of '*#0123456789') seed(`${path}/menuentries`, { TouchtoneKey });
    for (const GreetingType of GREETINGS) {
      const TimeExpires = ['Standard', 'Error'].includes(GreetingType) ? '' : EXPIRED;
      seed(`${path}/usertemplategreetings`, { GreetingType, TimeExpires });
    }
    return id;
  }

  roles();
  for (const [TimeZoneId, DisplayName, Bias] of TIME_ZONES)
    seed('timezones', { TimeZoneId, DisplayName, Bias });
  const { host = 'cuc1' } = options;
  const weekdays = schedules(seed('locations/connectionlocations', { DisplayName: host }));
  const tables = {
    XferRestrictionObjectId: restrictionTable('Default Transfer'),
    OutcallRestrictionObjectId: restrictionTable('Default Outdial'),
    FaxRestrictionObjectId: restrictionTable('Default Fax'),
  };
  restrictionTable('Default System Transfer', []);
  restrictionTable('User-Defined and Automatically-Added Alternate Extensions');
  const CosObjectId = seed('coses', { DisplayName: 'Voice Mail User COS', ...tables, ...KEPT });
  seed('coses', { DisplayName: 'System', ReadOnly: 'true', ...tables, ...KEPT });
  const PartitionObjectId = seed('partitions', { Name: `${host} Partition`, _undeletable: '' });
  const searchSpace = seed('searchspaces', { Name: `${host} Search Space`, _undeletable: '' });
  seed(`searchspaces/${searchSpace}/searchspacemembers`, { PartitionObjectId });
  const MediaSwitchObjectId = seed('phonesystems', { DisplayName: 'PhoneSystem' });
  const rule = (use: string, fields: Row) =>
    seed('authenticationrules', {
      DisplayName: `Recommended ${use} Authentication Rule`,
      ...{ TrivialCredChecking: 'true', PrevCredCount: '5', ...fields },
    });
  const pin = rule('Voice Mail', { MinLength: '6', MinDuration: '1440' });
  const password = rule('Web Application', { MaxHacks: '7', MaxDays: '120' });

  const { templateSchedule = 'handler', mailboxStoresPath = 'mailboxstores' } = options;
  const scheduleOn = (place: string) =>
    templateSchedule === place ? { ScheduleSetObjectId: weekdays } : undefined;
  const voicemail = seed('usertemplates', {
    ...{ Alias: 'voicemailusertemplate', DisplayName: 'Voice Mail User Template', ...KEPT },
    ...{ CosObjectId, PartitionObjectId, MediaSwitchObjectId, ...scheduleOn('template') },
    SearchByExtensionSearchSpaceObjectId: searchSpace,
    SearchByNameSearchSpaceObjectId: searchSpace,
    MailboxStoreObjectId: seed(mailboxStoresPath, { DisplayName: 'Unity Messaging Database -1', ...KEPT }),
    MessageAgingPolicyObjectId: seed('messageagingpolicies', { DisplayName: 'Default System Policy' }),
    CallHandlerObjectId: handler({ _schedule: weekdays, ...scheduleOn('handler') }),
  });
  seed(`usertemplates/${voicemail}/usertemplatemessageactions`);
  for (const [kind, names] of Object.entries(DEVICES)) {
    const path = `usertemplates/${voicemail}/usertemplatenotificationdevices/usertemplate${kind}devices`;
    const dialled = ['pager', 'phone'].includes(kind) && { MediaSwitchObjectId };
    for (const DisplayName of names) seed(path, { DisplayName, ...dialled, ...KEPT });
  }

  const administrator = store.add('usertemplates', {
    ...initialValues(ACCOUNT_FIELDS),
    ...{ Alias: 'administratortemplate', DisplayName: 'Administrator Template', ...KEPT },
  }).ObjectId;
  const RoleObjectId = hand.idOf('roles', SYSTEM_ADMINISTRATOR);
  seed(`usertemplates/${administrator}/usertemplateroles`, { RoleObjectId });
  seed(`usertemplates/${voicemail}/credential`, { _kind: 'pin', CredentialPolicyObjectId: pin });
  for (const template of [voicemail, administrator]) {
    seed(`usertemplates/${template}/credential`, { _kind: 'password', CredentialPolicyObjectId: password });
  }

  const builtIn = { admin: [SYSTEM_ADMINISTRATOR], UnityConnection: [], Replication: [] };
  for (const [alias, held] of Object.entries(builtIn)) {
    mark('users', hand.addAdministrator(alias, held), { ...KEPT, ReadOnly: 'true' });
  }
  const { username = DEFAULT_USERNAME, accountRoles = [SYSTEM_ADMINISTRATOR] } = options;
  if (username !== 'admin') hand.addAdministrator(username, accountRoles);
}
