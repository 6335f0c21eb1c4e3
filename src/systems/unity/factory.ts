import type { RestrictionTableSpec } from '../../generated/unity/RestrictionTable.js';
import type { UserTemplateSpec } from '../../generated/unity/UserTemplate.js';
import { overlay, withValueAt } from '../../model/json.js';
import type { Kind } from '../../model/kind.js';
import { defaultsOf } from '../../model/schema.js';
import { createState, type Resource, type Spec, type State } from '../../model/state.js';
import { privilege, systemAdministrator, systemRoles } from './catalogue.js';
import { classOfService } from './kinds/class-of-service.js';
import { restrictionTable } from './kinds/restriction-table.js';
import { holidaySchedule, schedule } from './kinds/schedules.js';
import { authenticationRule, mailboxStore, partition, searchSpace } from './kinds/settings.js';
import { administratorPart, builtInDevices, newDevice, userTemplate } from './kinds/template.js';
import { factoryTables, voiceRecognitionSchedule } from './installed.js';
import { administratorTemplate, systemClass, voicemailClass, voicemailTemplate } from './objects.js';

// A server names these two after its host.
const defaultPartition = 'Default Partition';
const defaultSearchSpace = 'Default Search Space';
const pinRule = 'Recommended Voice Mail Authentication Rule';
const passwordRule = 'Recommended Web Application Authentication Rule';

/** Cisco publishes these for Default Transfer, and says only that the others also block long distance. */
export const longDistance: RestrictionTableSpec['patterns'] = [
  ...['+*', '9+*', '91???????*', '9011???????*', '9???????????*', '900'].map((pattern) => ({
    pattern,
    blocked: true,
  })),
  { pattern: '*', blocked: false },
];

const voicemailSettings: UserTemplateSpec = {
  displayName: 'Voice Mail User Template',
  partition: defaultPartition,
  searchSpace: defaultSearchSpace,
  nameSearchSpace: defaultSearchSpace,
  passwordSettings: { pin: { authenticationRule: pinRule }, password: { authenticationRule: passwordRule } },
  roles: [],
  transferRules: { standard: { enabled: true }, alternate: { enabled: false } },
  greetings: { standard: { enabled: true }, error: { enabled: true }, alternate: { enabled: false } },
  notificationDevices: Object.fromEntries(
    Object.entries(builtInDevices).map(([name, type]) => [name, newDevice(type)]),
  ),
  unifiedMessagingAccounts: {},
  videoAccounts: {},
};

function installed(kind: Kind, specs: Record<string, Spec>): [string, Resource[]] {
  const defaults = withValueAt(defaultsOf(kind.schema), ['basedOn'], undefined);
  const resources = Object.entries(specs).map(([name, settings]) => {
    const spec = overlay(defaults, settings);
    return { name, builtIn: true, spec: name === administratorTemplate ? administratorPart(spec) : spec };
  });
  return [kind.name, resources];
}

export function factory(): State {
  const objects = Object.fromEntries([
    installed(authenticationRule, {
      [pinRule]: {
        minLength: 6,
        rememberedCredentials: 5,
        minMinutesBetweenChanges: 1440,
        refuseTrivial: true,
      },
      [passwordRule]: { maxFailedSignIns: 7, expiryDays: 120, rememberedCredentials: 5, refuseTrivial: true },
    }),
    installed(mailboxStore, { 'Unity Messaging Database -1': {} }),
    installed(partition, { [defaultPartition]: {} }),
    installed(searchSpace, { [defaultSearchSpace]: { partitions: [defaultPartition] } }),
    installed(holidaySchedule, { Holidays: {} }),
    installed(schedule, {
      Weekdays: { hours: ['Mon-Fri 08:00-17:00'], holidays: 'Holidays' },
      'All Hours': { hours: ['Mon-Sun 00:00-24:00'] },
      [voiceRecognitionSchedule]: { hours: ['Mon-Sun 00:00-24:00'] },
    }),
    installed(restrictionTable, {
      [factoryTables.transfer]: { patterns: longDistance },
      [factoryTables.outcall]: { patterns: longDistance },
      [factoryTables.fax]: { patterns: longDistance },
      [factoryTables.alternateExtensions]: { patterns: longDistance },
      [factoryTables.systemTransfer]: { patterns: [{ pattern: '*', blocked: true }] },
    }),
    installed(classOfService, { [voicemailClass]: { members: [] }, [systemClass]: { members: [] } }),
    installed(userTemplate, {
      [voicemailTemplate]: voicemailSettings,
      [administratorTemplate]: {
        ...voicemailSettings,
        displayName: 'Administrator Template',
        roles: [systemAdministrator],
      },
    }),
  ]);
  const Role = Object.keys(systemRoles).map((name) => ({
    name,
    builtIn: true,
    spec: { privileges: [], members: [] },
  }));
  return createState(
    { ...objects, Role, User: [] },
    { directory: { privilege: Object.values(privilege).sort() } },
  );
}
