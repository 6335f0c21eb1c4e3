import file from '../../../../schemas/unity/UserTemplate.json' with { type: 'json' };
import type { Device, UserTemplateSpec } from '../../../generated/unity/UserTemplate.js';
import { isObject, own, valueAt, withValueAt, type JsonObject } from '../../../model/json.js';
import type { Kind, Preparation } from '../../../model/kind.js';
import { caseless, didYouMean, sortedSet } from '../../../model/names.js';
import type { State } from '../../../model/state.js';
import { isDate, onUntil } from '../hours.js';
import { factoryObject, isAdministratorTemplate, templateNamed } from '../installed.js';
import { isLive, templatesOf, voicemailTemplate } from '../objects.js';
import { describedBy } from '../wire.js';

type Context = Preparation<UserTemplateSpec>;

/** The pages whose entries can be added and removed, each with the directory that its keys name. */
export const collections = {
  notificationDevices: undefined,
  unifiedMessagingAccounts: 'unified messaging service',
  videoAccounts: 'video service',
} as const;

export type Collection = keyof typeof collections;

export const builtInDevices = {
  Pager: 'pager',
  'Work Phone': 'phone',
  'Home Phone': 'phone',
  'Mobile Phone': 'phone',
  SMTP: 'smtp',
  HTML: 'html',
} as const;

/** All that the administrator template has, as it makes accounts without a mailbox. */
// prettier-ignore
const administratorFields = [
  'displayName', 'displayNameOrder', 'timeZone', 'language', 'address', 'building', 'city', 'state',
  'postalCode', 'country', 'department', 'manager', 'billingId', 'roles', 'passwordSettings.password',
  'changePassword.passwordEnv',
].map((path) => path.split('.'));

export function administratorPart(spec: JsonObject): JsonObject {
  return administratorFields.reduce((part, path) => withValueAt(part, path, valueAt(spec, path)), {});
}

/** The server puts the offset before a zone's name. */
export function zoneName(displayName: string): string {
  return displayName.replace(/^\((GMT|UTC)[^)]*\)\s*(?=\S)/, '');
}

/** Servers name zones as IANA does, or in an older release's own words, which only a server can confirm. */
function doubtZone(zone: string, { warn }: Context): void {
  const zones = Intl.supportedValuesOf('timeZone');
  if (!zone.includes('/') || zones.includes(zone)) return;
  try {
    // The list has only one name for each zone.
    new Intl.DateTimeFormat('en', { timeZone: zone });
  } catch {
    warn(
      ['timeZone'],
      `"${zone}" is no known time zone. ${didYouMean(zone, zones, 'Write one such as Europe/Berlin.')}`,
    );
  }
}

export function isDialled({ type }: Device): boolean {
  return type === 'phone' || type === 'pager';
}

export function newDevice(type: Device['type']): Device {
  const address = isDialled({ type }) ? { phoneNumber: '' } : { emailAddress: '' };
  return { type, active: false, events: ['voicemail'], ...address };
}

/** A template less the entries that its manifest names under `without`. */
export function trimmed(spec: UserTemplateSpec, stated: UserTemplateSpec | undefined): UserTemplateSpec {
  for (const page of Object.keys(collections) as Collection[]) {
    for (const key of stated?.without?.[page] ?? []) spec = withValueAt(spec, [page, key], undefined);
  }
  return spec;
}

function copyOf(name: string, state: State, declared: Context['declared']): UserTemplateSpec | undefined {
  const source = templatesOf(state).get(name)?.spec;
  return source && trimmed(source, declared('UserTemplate', name)?.spec);
}

function refuseMailboxPages(
  spec: JsonObject,
  allowed: JsonObject,
  path: string[],
  error: Context['error'],
): void {
  for (const [key, value] of Object.entries(spec)) {
    const inner = own(allowed, key);
    if (inner === undefined) {
      const why = key === 'basedOn' ? 'can only be edited' : 'makes accounts without a mailbox';
      error([...path, key], `the administrator template ${why}, so it has no ${key}. Remove it.`);
    } else if (isObject(value) && isObject(inner)) {
      refuseMailboxPages(value, inner, [...path, key], error);
    }
  }
}

/** Spells a page's keys as the template or the server has them, and checks them against `without`. */
function withKeys(
  spec: UserTemplateSpec,
  page: Collection,
  base: UserTemplateSpec,
  context: Context,
): JsonObject {
  const { state, error } = context;
  const namespace = collections[page];
  const services = namespace && state.directory[namespace];
  const known = new Map(
    [...Object.keys(base[page] ?? {}), ...(services ?? [])].map((key) => [caseless(key), key]),
  );
  const removed = spec.without?.[page]?.map((name) => {
    const key = known.get(caseless(name)) ?? name;
    if (!namespace && Object.hasOwn(builtInDevices, key))
      error(
        ['without', page, name],
        `the device "${key}" is built in and cannot be removed. Set "active: false".`,
      );
    return key;
  });
  const seen = new Set(removed?.map(caseless));
  const entries = Object.entries((spec[page] ?? {}) as Record<string, JsonObject>).map(
    ([name, entry]): [string, JsonObject] => {
      if (seen.has(caseless(name)))
        error([page, name], `"${name}" is listed twice, or also under without. Keep one.`);
      seen.add(caseless(name));
      if (services && !known.has(caseless(name)))
        error(
          [page, name],
          `the server has no ${namespace} "${name}". ${didYouMean(name, services, 'Add it there first.')}`,
        );
      return [known.get(caseless(name)) ?? name, entry];
    },
  );
  const keyed = withValueAt(spec, [page], spec[page] && Object.fromEntries(entries));
  return withValueAt(keyed, ['without', page], removed);
}

function prepareDevice(
  name: string,
  device: Device,
  base: UserTemplateSpec,
  { error, missing }: Context,
): Device {
  const old = own(base.notificationDevices, name);
  const path = ['notificationDevices', name];
  if (old === undefined && device.type === undefined) {
    const fix = didYouMean(name, Object.keys(base.notificationDevices ?? {}), 'To add it, give its type.');
    missing(path, `the template has no device "${name}". ${fix}`);
  } else if (old && device.type !== undefined && device.type !== old.type) {
    error(
      [...path, 'type'],
      `"${name}" is of type ${old.type}, which cannot change. Add a device under another name.`,
    );
  }
  const events = device.events && { events: sortedSet(device.events) as Device['events'] };
  return { ...(old ? {} : newDevice(device.type)), ...device, ...events };
}

function withExpiries(spec: JsonObject, { error }: Context): JsonObject {
  for (const page of ['greetings', 'transferRules']) {
    for (const key of Object.keys(valueAt(spec, [page]) ?? {})) {
      const path = [page, key, 'enabled'];
      const time = valueAt(spec, path);
      if (typeof time !== 'string') continue;
      if (isDate(time.slice(0, 10)) && /^( ([01]\d|2[0-3]):[0-5]\d)?$/.test(time.slice(10)))
        spec = withValueAt(spec, path, onUntil(time));
      else error(path, `there is no such time as ${time}. Write year-month-day hour:minute.`);
    }
  }
  return spec;
}

export const userTemplate: Kind<UserTemplateSpec> = {
  name: 'UserTemplate',
  ...describedBy(file),
  maxNameLength: 64,
  renamesBuiltIn: true,
  lists: { roles: { shape: 'set' } },
  inputs: ['basedOn', 'without'],
  source: 'basedOn',
  secrets: ['changePassword.pinEnv', 'changePassword.passwordEnv'],
  prepare({ name, spec: stated }, context) {
    const { existing, state, declared, error } = context;
    let spec = stated.timeZone === undefined ? stated : { ...stated, timeZone: zoneName(stated.timeZone) };
    if (spec.timeZone?.toLowerCase() === 'default') spec = { ...spec, timeZone: 'default' };
    if (spec.timeZone && spec.timeZone !== existing?.spec.timeZone && !isLive(state))
      doubtZone(spec.timeZone, context);
    if (isAdministratorTemplate(existing)) {
      const allowed = administratorPart(spec);
      refuseMailboxPages(spec, allowed, [], error);
      return allowed;
    }

    const basedOn = templateNamed(spec.basedOn ?? voicemailTemplate, context);
    if (!existing) {
      spec = { displayName: name, ...spec, basedOn };
      if (isAdministratorTemplate(templatesOf(state).get(basedOn)))
        error(
          ['basedOn'],
          'the administrator template can only be edited, not copied. Choose another template.',
        );
    }
    const base =
      existing?.spec ??
      copyOf(basedOn, state, declared) ??
      factoryObject(state, 'UserTemplate', voicemailTemplate)?.spec ??
      {};
    for (const page of Object.keys(collections) as Collection[]) spec = withKeys(spec, page, base, context);
    if (spec.notificationDevices) {
      const devices = Object.entries(spec.notificationDevices).map(
        ([key, device]) => [key, prepareDevice(key, device ?? {}, base, context)] as const,
      );
      spec = { ...spec, notificationDevices: Object.fromEntries(devices) };
    }
    return withExpiries(spec, context);
  },
  initial: ({ basedOn = voicemailTemplate }, state, declared) => copyOf(basedOn, state, declared) ?? {},
};
