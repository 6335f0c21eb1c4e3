import type { UnityOptions } from './options.js';
import { NEEDS } from './privileges.js';
import { CRUD, each, number, off, on, oneOf, reference, type Resource, text, timestamp } from './resource.js';
import { invalid, type Row, type Store } from './store.js';

const DAYS = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];
export const ACTIVE_DAYS = DAYS.map((day) => `IsActive${day}`);

const named = (field: string) => ({ methods: CRUD, required: [field], unique: [field] });
const deletable = () => ({ Undeletable: 'false' });

const classesOfService = ({ lowerCaseKeys, fewerClassFields }: UnityOptions): Resource => {
  const uncertain = 'EnableVideoMessaging AutoAlternateExtension';
  return {
    path: 'coses',
    key: 'Cos',
    ...named('DisplayName'),
    privilege: NEEDS.classes,
    listFields: ['ObjectId', 'DisplayName'],
    base: ({ store }) => ({ LocationObjectId: store.list('connectionlocations')[0]!.ObjectId! }),
    check({ sent }, row, before) {
      const unknown = fewerClassFields && uncertain.split(' ').find((name) => name in sent);
      if (unknown) throw invalid(`Unknown field ${unknown}`);
      if (before?.ReadOnly === 'true') throw invalid(`${row.DisplayName} is read-only`);
    },
    fields: {
      DisplayName: text(64),
      ...on(`CanRecordName ListInDirectoryStatus PersonalAdministrator ImapCanFetchMessageBody
        MovetoDeleteFolder CanSendToPublicDl`),
      ...off(`AccessLiveReply AccessOutsideLiveReply AccessSTT AccessVmi AccessIMAP AccessCallRoutingRules
        ImapCanFetchPrivateMessageBody CallScreenAvailable CallHoldAvailable AccessUnifiedClient AccessTts
        AccessAdvancedUserFeatures AccessAdvancedUser AccessVui AccessFaxMail SendBroadcastMessage
        UpdateBroadcastMessage EnableEnhancedSecurity Undeletable ReadOnly`),
      ...(!fewerClassFields && off(lowerCaseKeys ? uncertain.toLowerCase() : uncertain)),
      ...each(
        'OutcallRestrictionObjectId XferRestrictionObjectId FaxRestrictionObjectId',
        reference('restrictiontables'),
      ),
      MaxPrivateDlists: number(1, 99, 25),
      MaxMembersPVL: number(1, 999, 99),
      MaxNameLength: number(1, 100, 30),
      MaxMsgLength: number(1, 3600, 300),
      MaxGreetingLength: number(1, 1200, 90),
      SttType: oneOf(1, 2),
      EnableSTTSecureMessage: number(0, 2, 0),
      RequireSecureMessages: number(1, 4, 4),
      UaAlternateExtensionAccess: number(0, 3, 0),
      MessagePlaybackRestriction: number(0, 2, 0),
      WarnIntervalMsgEnd: number(0, 30_000, 0),
      WarnMinMsgLength: number(0, 99_999, 0),
    },
  };
};

const scheduling = {
  methods: CRUD,
  privilege: NEEDS.schedules,
  required: ['DisplayName', 'OwnerLocationObjectId'],
  base: deletable,
};
const SCHEDULE_FIELDS = { DisplayName: text(64), OwnerLocationObjectId: reference('connectionlocations') };
const DIAL_PLAN = {
  ...named('Name'),
  privilege: NEEDS.dialPlan,
  fields: { Name: text(50), Description: text(50) },
};

function licenceCounts(store: Store): Row[] {
  const classes = store
    .list('users')
    .filter((user) => user.Undeletable !== 'true')
    .flatMap<Row>((user) => store.rows('coses').get(user.CosObjectId ?? '') ?? []);
  const transcribed = (tier: string) =>
    classes.filter((cos) => cos.AccessSTT === 'true' && cos.SttType === tier);
  return Object.entries({
    LicSubscribersMax: classes,
    LicSTTSubscribersMax: transcribed('1'),
    LicSTTProSubscribersMax: transcribed('2'),
  }).map(([TagName, used]) => ({ TagName, featureName: TagName, Count: String(used.length) }));
}

export const settingResources = (options: UnityOptions): Resource[] => [
  classesOfService(options),
  { path: 'schedulesets', key: 'ScheduleSet', ...scheduling, fields: SCHEDULE_FIELDS },
  {
    path: 'schedulesets/*/schedulesetmembers',
    ownerTable: 'schedulesets',
    ownerField: 'ScheduleSetObjectId',
    key: 'ScheduleSetMember',
    id: 'ScheduleObjectId',
    ...named('ScheduleObjectId'),
    methods: 'GET POST DELETE',
    privilege: NEEDS.schedules,
    fields: { ScheduleObjectId: reference('schedules'), ...off('Exclude') },
  },
  { path: 'schedules', key: 'Schedule', ...scheduling, fields: { ...SCHEDULE_FIELDS, ...off('IsHoliday') } },
  {
    path: 'schedules/*/scheduledetails',
    ownerTable: 'schedules',
    ownerField: 'ScheduleObjectId',
    key: 'ScheduleDetail',
    methods: CRUD,
    privilege: NEEDS.schedules,
    fields: {
      Subject: text(),
      ...each('StartTime EndTime', number(0, 1435, '')),
      ...each('StartDate EndDate', timestamp),
      ...off(ACTIVE_DAYS.join(' ')),
    },
  },
  { path: 'partitions', key: 'Partition', ...DIAL_PLAN },
  { path: 'searchspaces', key: 'SearchSpace', ...DIAL_PLAN },
  {
    path: 'searchspaces/*/searchspacemembers',
    ownerTable: 'searchspaces',
    ownerField: 'SearchSpaceObjectId',
    key: 'SearchSpaceMember',
    ...named('PartitionObjectId'),
    methods: 'GET POST DELETE',
    privilege: NEEDS.dialPlan,
    fields: { PartitionObjectId: reference('partitions'), SortOrder: number(0, Infinity, 1) },
  },
  {
    path: options.mailboxStoresPath ?? 'mailboxstores',
    table: 'mailboxstores',
    key: 'MailboxStore',
    ...named('DisplayName'),
    privilege: NEEDS.storage,
    fields: { DisplayName: text(), MaxSizeMB: number(0, Infinity, 15_000), ...on('Mounted') },
    base({ store }) {
      if (store.rows('mailboxstores').size >= 5) throw invalid('There can be five mailbox stores at most');
      return { ...deletable(), Status: '0' };
    },
  },
  {
    path: 'authenticationrules',
    key: 'AuthenticationRule',
    ...named('DisplayName'),
    privilege: NEEDS.authentication,
    fields: {
      DisplayName: text(64),
      MaxHacks: number(0, 100, 3),
      HackResetTime: number(1, 120, 30),
      LockoutDuration: number(0, 1440, 30),
      MaxDays: number(0, 3653, 180),
      MinLength: number(1, 64, 8),
      PrevCredCount: number(0, 25, 12),
      MinDuration: number(0, 129_600, 0),
      MinCharsToChange: number(1, 64, 1),
      ExpiryWarningDays: number(0, Infinity, 15),
      ...off('TrivialCredChecking'),
    },
  },
  { path: 'locations/connectionlocations', key: 'ConnectionLocation', methods: 'GET' },
  { path: 'timezones', key: 'TimeZone', id: 'TimeZoneId', methods: 'GET' },
  { path: 'phonesystems', key: 'PhoneSystem', methods: 'GET' },
  { path: 'messageagingpolicies', key: 'MessageAgingPolicy', methods: 'GET' },
  { path: 'postgreetingrecordings', key: 'PostGreetingRecording', methods: 'GET' },
  { path: 'externalservices', key: 'ExternalService', methods: 'GET' },
  {
    path: 'licensestatuscounts',
    key: 'LicenseStatusCount',
    id: 'TagName',
    methods: 'GET',
    computed: ({ store }) => licenceCounts(store),
  },
];
