import { ACCOUNT_FIELDS, HANDLER_FIELDS, MAILBOX_FIELDS, SCHEDULE_FIELD } from './account-fields.js';
import type { UnityOptions } from './options.js';
import { NEEDS } from './privileges.js';
import { type Call, CRUD, each, type Resource, text } from './resource.js';
import { hasSystemRole } from './roles.js';
import { forbidden, invalid, type Row, type Store } from './store.js';

const hasMailbox = (row: Row) => row.CallHandlerObjectId !== undefined;
const isFactory = (row: Row) => row.Undeletable === 'true';

/** The template's values, taken once: nothing records where they came from. */
export const valuesFrom = (template: Row): Row => ({
  ...template,
  Alias: '',
  DisplayName: '',
  Undeletable: 'false',
  Inactive: 'false',
  LdapType: '0',
});

function templateOf({ store, query }: Call, withMailbox: boolean) {
  const template = store.find('usertemplates', 'Alias', query.get('templateAlias') ?? '');
  if (!template || hasMailbox(template) !== withMailbox)
    throw invalid('templateAlias names no suitable template');
  return template;
}

export function finishUser(store: Store, user: Row, template: Row) {
  const id = user.ObjectId!;
  user.DisplayName ||= user.Alias!;
  for (const { RoleObjectId = '' } of store.list('usertemplateroles', template.ObjectId)) {
    store.add('userroles', { RoleObjectId, UserObjectId: id }, id);
  }
  for (const [kind, credential] of store.rows('credential', template.ObjectId)) {
    store.rows('credential', id).set(kind, { ...credential });
  }
  if (!hasMailbox(template)) return;
  const handler = store.rows('handlers').get(template.CallHandlerObjectId!)!;
  const ScheduleSetObjectId =
    handler.ScheduleSetObjectId ?? template.ScheduleSetObjectId ?? handler._schedule!;
  user.CallHandlerObjectId = store.add('handlers', {
    ...handler,
    ScheduleSetObjectId,
    IsTemplate: 'false',
    IsPrimary: '1',
  }).ObjectId!;
  delete user.ScheduleSetObjectId;
  nameMailboxStore(store, user);
}

function nameMailboxStore(store: Store, user: Row) {
  user.MailboxStoreName = store.rows('mailboxstores').get(user.MailboxStoreObjectId!)?.DisplayName ?? '';
}

function copyPages(call: Call, template: Row) {
  const { store } = call;
  const source = templateOf(call, true);
  const handler = store.add('handlers', store.rows('handlers').get(source.CallHandlerObjectId!)!);
  template.CallHandlerObjectId = handler.ObjectId!;
  store.copyOwned(source.ObjectId!, template.ObjectId!);
  store.copyOwned(source.CallHandlerObjectId!, handler.ObjectId!);
}

function removeHandler({ store }: Call, { CallHandlerObjectId: id, ObjectId }: Row) {
  if (!id) return;
  store.rows('handlers').delete(id);
  store.removeOwned(id);
  for (const [key, policy] of store.rows('policies')) {
    if (policy.UserObjectId === ObjectId) store.rows('policies').delete(key);
  }
}

function requireEditable({ store, systemAdministrator }: Call, user: Row) {
  if (user.ReadOnly === 'true') throw invalid(`${user.Alias} is read-only`);
  if (!systemAdministrator && hasSystemRole(store, user)) throw forbidden(`${user.Alias} has a system role`);
}

const users = (withMailbox: boolean) =>
  ({
    table: 'users',
    key: 'User',
    methods: CRUD,
    unique: ['Alias'],
    has: (row) => hasMailbox(row) === withMailbox,
    base(call) {
      const chosen = withMailbox && call.query.get('MailboxStoreObjectId');
      return {
        ...valuesFrom(templateOf(call, withMailbox)),
        ...(chosen && { MailboxStoreObjectId: chosen }),
      };
    },
    check(call, user, before) {
      if (before) requireEditable(call, before);
      if (!withMailbox) return;
      const clashes = (other: Row) =>
        other !== before &&
        other.DtmfAccessId === user.DtmfAccessId &&
        other.PartitionObjectId === user.PartitionObjectId;
      if (call.store.list('users').some(clashes)) throw invalid(`Duplicate extension ${user.DtmfAccessId}`);
      nameMailboxStore(call.store, user);
    },
    created: (call, user) => finishUser(call.store, user, templateOf(call, withMailbox)),
    checkRemoval: requireEditable,
    removed: removeHandler,
  }) satisfies Partial<Resource>;

const PERSON_FIELDS = { ...ACCOUNT_FIELDS, ...each('FirstName LastName', text(64)), EmailAddress: text() };

export function accountResources(options: UnityOptions): Resource[] {
  const { templateSchedule = 'handler', listFactoryTemplate = true } = options;
  const scheduleOn = (place: string) => (templateSchedule === place ? SCHEDULE_FIELD : {});
  const templates = {
    table: 'usertemplates',
    privilege: NEEDS.templates,
    fields: { ...ACCOUNT_FIELDS, ...MAILBOX_FIELDS, ...scheduleOn('template') },
    required: ['Alias', 'DisplayName', 'CosObjectId'],
    unique: ['Alias'],
  };
  return [
    {
      ...templates,
      path: 'usertemplates',
      key: 'UserTemplate',
      methods: CRUD,
      has: hasMailbox,
      lists: (row) => listFactoryTemplate || !isFactory(row),
      base: (call) => valuesFrom(templateOf(call, true)),
      created: copyPages,
      removed: removeHandler,
    },
    {
      ...templates,
      path: 'userdefaulttemplates',
      uri: 'defaultusertemplates',
      key: 'DefaultUserTemplate',
      methods: 'GET PUT',
      has: isFactory,
      check(_, row) {
        if (!hasMailbox(row)) for (const name of Object.keys(MAILBOX_FIELDS)) delete row[name];
      },
    },
    {
      ...users(true),
      path: 'users',
      privilege: NEEDS.users,
      fields: { ...PERSON_FIELDS, ...MAILBOX_FIELDS, DtmfAccessId: text(40) },
      required: ['Alias', 'DtmfAccessId', 'CosObjectId'],
      listFields: [
        ...['ObjectId', 'Alias', 'FirstName', 'LastName', 'DisplayName', 'DtmfAccessId', 'CosObjectId'],
        ...['PartitionObjectId', 'CallHandlerObjectId', 'TimeZone', 'MailboxStoreName', 'Inactive'],
      ],
    },
    {
      path: 'import/users/ldap',
      key: 'ImportUser',
      id: 'pkid',
      methods: 'GET POST',
      uri: false,
      privilege: NEEDS.users,
    },
    { ...users(false), path: 'adminusers', fields: PERSON_FIELDS, required: ['Alias'] },
    {
      path: 'callhandlerprimarytemplates',
      table: 'handlers',
      key: 'CallhandlerPrimaryTemplate',
      methods: 'GET PUT',
      privilege: NEEDS.templates,
      has: (row) => row.IsTemplate === 'true',
      fields: { ...HANDLER_FIELDS, ...scheduleOn('handler') },
    },
    {
      path: 'handlers/callhandlers',
      table: 'handlers',
      key: 'Callhandler',
      methods: 'GET PUT',
      privilege: NEEDS.users,
      lists: (row) => row.IsTemplate === 'false',
      fields: { ...HANDLER_FIELDS, ...SCHEDULE_FIELD },
    },
  ];
}
