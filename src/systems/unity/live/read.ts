import type { ConnectionOptions, ReadScope } from '../../../model/backend.js';
import type { Kind } from '../../../model/kind.js';
import { caseless, compare } from '../../../model/names.js';
import { RingfenceError } from '../../../model/problems.js';
import { createState, type Resource, type Spec, type State } from '../../../model/state.js';
import { classOfService } from '../kinds/class-of-service.js';
import { settingKinds } from '../kinds/index.js';
import { restrictionTable } from '../kinds/restriction-table.js';
import { holidaySchedule, schedule } from '../kinds/schedules.js';
import { mailboxStore, searchSpace } from '../kinds/settings.js';
import { zoneName } from '../kinds/template.js';
import { withoutRepeats } from '../patterns.js';
import { unworded, type Row } from '../wire.js';
import { ifOffered, type Cupi } from './cupi.js';
import { identifyClass, identifyTables, isBuiltIn, isUndeletable, renaming } from './factory-objects.js';
import { createIds } from './ids.js';
import { readAccounts } from './read-accounts.js';
import { readRoles } from './read-roles.js';
import { readHolidays, readSchedule } from './read-schedules.js';
import { readTemplates } from './read-templates.js';
import { listUsers, readUsers } from './read-users.js';
import { endpointOf, idOf, inOrder, isTrue, type Site } from './site.js';
import { decodeRow } from './translate.js';

/** What manifests name but ringfence does not manage. Every mailbox has a primary handler; those are left out. */
const directories = {
  'phone system': ['phonesystems'],
  'message aging policy': ['messageagingpolicies'],
  'unified messaging service': ['externalservices'],
  recording: ['postgreetingrecordings'],
  handler: [
    'handlers/callhandlers?query=(IsPrimary%20is%200)',
    'handlers/interviewhandlers',
    'handlers/directoryhandlers',
  ],
};

async function readDirectory({ cupi, ids }: Site): Promise<Record<string, string[]>> {
  const lists = Object.entries(directories).map(async ([namespace, paths]) => {
    const rows = await Promise.all(paths.map(async (path) => (await ifOffered(cupi.list(path))) ?? []));
    for (const row of rows.flat()) ids.add(namespace, idOf(row), row.DisplayName ?? idOf(row));
  });
  const [zones] = await Promise.all([cupi.list('timezones'), ...lists]);
  for (const { TimeZoneId = '', DisplayName = '' } of zones)
    ids.add('time zone', TimeZoneId, zoneName(DisplayName));
  const names = Object.keys(directories).map((namespace) => [namespace, ids.names(namespace)] as const);
  return { ...Object.fromEntries(names), 'time zone': [...ids.names('time zone'), 'default'] };
}

async function listObjects(site: Site, kind: Kind): Promise<Row[]> {
  const { cupi } = site;
  if (kind === mailboxStore) {
    const rows = await ifOffered(cupi.list(site.storesPath));
    // Cisco's guide spells this path in two ways.
    return rows ?? cupi.list((site.storesPath = 'voicemailboxstores'));
  }
  const { path } = endpointOf(site, kind);
  const rows = await cupi.list(path);
  if (kind === classOfService) return Promise.all(rows.map((row) => cupi.get(`${path}/${idOf(row)}`)));
  if (path.startsWith('schedule'))
    for (const row of rows.filter(isUndeletable)) site.undeletable.add(idOf(row));
  // Users own schedules too, for their personal rules.
  if (kind === schedule) return rows.filter((row) => row.OwnerLocationObjectId);
  return kind === holidaySchedule
    ? rows.filter((row) => row.OwnerLocationObjectId && isTrue(row.IsHoliday))
    : rows;
}

async function readPatterns({ cupi }: Site, id: string): Promise<Spec> {
  const rows = inOrder(await cupi.list(`restrictiontables/${id}/restrictionpatterns`), 'SequenceNumber');
  const patterns = rows.map((row) => ({ pattern: row.NumberPattern ?? '', blocked: isTrue(row.Blocked) }));
  return { patterns: withoutRepeats(patterns) };
}

async function readPartitions({ cupi, ids }: Site, id: string): Promise<Spec> {
  const rows = inOrder(await cupi.list(`searchspaces/${id}/searchspacemembers`), 'SortOrder');
  return {
    partitions: rows.map(
      ({ PartitionObjectId = '' }) =>
        ids.nameOf('Partition', PartitionObjectId) ?? unworded(PartitionObjectId),
    ),
  };
}

function membersByClass({ ids, users }: Site): Map<string, string[]> {
  const members = new Map<string, string[]>();
  for (const [id, { CosObjectId, Alias, CallHandlerObjectId }] of users) {
    if (!CallHandlerObjectId) continue;
    if (CosObjectId === undefined || ids.nameOf('ClassOfService', CosObjectId) === undefined)
      throw new RingfenceError(
        `The class of service of "${Alias}" is not in the server's list. Run the command again.`,
      );
    if (!members.has(CosObjectId)) members.set(CosObjectId, []);
    members.get(CosObjectId)?.push(ids.nameOf('User', id) ?? '');
  }
  return members;
}

/** Gathers the objects' names. What it returns reads the rest, once users are listed too. */
async function readSettings(site: Site): Promise<() => Promise<Record<string, Resource[]>>> {
  const listed = await Promise.all(
    settingKinds.map(async (kind) => {
      const rows = (await listObjects(site, kind)).sort((a, b) => compare(idOf(a), idOf(b)));
      const { nameField } = endpointOf(site, kind);
      return {
        kind,
        objects: rows.map((row) => ({ row, name: site.ids.add(kind.name, idOf(row), row[nameField] ?? '') })),
      };
    }),
  );
  const rowsOf = (wanted: Kind): Row[] =>
    listed.find(({ kind }) => kind === wanted)?.objects.map(({ row }) => row) ?? [];
  const classes = rowsOf(classOfService);
  site.sampleClass = Object.fromEntries(classes.flatMap((row) => Object.entries(row)));
  identifyClass(site, classes);
  identifyTables(site, rowsOf(restrictionTable), classes);

  return async () => {
    const members = membersByClass(site);
    const below = new Map<Kind, (site: Site, id: string) => Promise<Spec> | Spec>([
      [searchSpace, readPartitions],
      [holidaySchedule, readHolidays],
      [schedule, readSchedule],
      [restrictionTable, readPatterns],
      [classOfService, (_, id) => ({ members: (members.get(id) ?? []).sort() })],
    ]);
    const entries = listed.map(async ({ kind, objects }) => {
      const lower = await Promise.all(objects.map(async ({ row }) => below.get(kind)?.(site, idOf(row))));
      const resources = objects.map(({ row, name }, index): Resource => ({
        name,
        spec: { ...decodeRow(kind.schema, row, site.ids), ...lower[index] },
        ...(isBuiltIn(site, kind, row) && { builtIn: true, ...renaming(site, idOf(row), name) }),
      }));
      return [kind.name, resources] as const;
    });
    return Object.fromEntries(await Promise.all(entries));
  };
}

export interface Reading {
  readonly site: Site;
  readonly state: State;
}

export async function readSite(
  cupi: Cupi,
  options: ConnectionOptions,
  scope: ReadScope,
  reassigned: Set<string>,
): Promise<Reading> {
  const { env, progress, config } = options;
  const locations = await cupi.list('locations/connectionlocations');
  const site: Site = {
    cupi,
    env,
    progress,
    reassigned,
    ids: createIds(),
    lacks: new Set(),
    location: locations.find((row) => isTrue(row.IsPrimary)) ?? locations[0] ?? {},
    storesPath: 'mailboxstores',
    sampleClass: {},
    installed: new Map(),
    undeletable: new Set(),
    users: new Map(),
    extensions: new Map(),
    scheduleSets: new Map(),
    assignments: 'policies',
  };

  // Every name is gathered before any reference is translated.
  progress('Reading users and settings');
  const [directory, finishSettings] = await Promise.all([
    readDirectory(site),
    readSettings(site),
    listUsers(site),
  ]);
  const [settings, { roles, privileges, systemRoles }] = await Promise.all([
    finishSettings(),
    readRoles(site, config.username),
  ]);
  progress('Reading templates');
  const [UserTemplate, User, accounts] = await Promise.all([
    readTemplates(site),
    readUsers(site, scope.User ?? []),
    readAccounts(site, new Set(roles.flatMap(({ spec }) => spec.members as string[]))),
  ]);

  const account =
    User.find(({ name }) => caseless(name) === caseless(config.username))?.name ?? config.username;
  const state = createState(
    { ...settings, Role: roles, UserTemplate, User },
    {
      directory: { ...directory, privilege: privileges },
      facts: { ...accounts, systemRoles, lacks: [...site.lacks].sort() },
      account,
    },
  );
  return { site, state };
}
