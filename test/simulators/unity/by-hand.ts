import { parseXml, tag } from '../xml.js';
import { finishUser, valuesFrom } from './accounts.js';
import { type Api, create, get, list, update, view } from './api.js';
import { GREETING_ADMINISTRATOR } from './privileges.js';
import { privilegesOf, rolesOf } from './roles.js';
import type { Row } from './store.js';

const NAME_FIELDS = ['Alias', 'DisplayName', 'Name', 'RoleName'];
const squeezed = (name = '') => name.toLowerCase().replace(/\s/g, '');

/** What a System Administrator can do and see, under the same rules. Paths are those below /vmrest. */
export function byHand({ store, resolve, remove }: Api) {
  let lastExtension = 100_000;

  function named(table: string, name: string): Row {
    const matches = (row: Row) => NAME_FIELDS.some((field) => squeezed(row[field]) === squeezed(name));
    const row = store.list(table).find(matches);
    if (!row) throw new Error(`The simulator has no ${name} among its ${table}.`);
    return row;
  }
  const idOf = (table: string, name: string) => named(table, name).ObjectId!;

  return {
    /** The id of the object with this alias or name, as in `idOf('coses', 'Sales')`. */
    idOf,
    /** Returns the new object's id. */
    create: (path: string, fields: Row) => create(resolve(path, fields)),
    update: (path: string, fields: Row) => update(resolve(path, fields)),
    remove: (path: string) => remove(resolve(path)),
    get(path: string) {
      const target = resolve(path);
      return view(target, get(target));
    },
    /** Whole rows, even where the server's list has short ones. */
    list(path: string) {
      const target = resolve(path);
      return list(target).map((row) => view(target, row));
    },

    /** Adds mailboxes in bulk, unchecked, with extensions from 100001 up. Returns their ids. */
    addUsers(aliases: string[], seed: { template?: string; classOfService?: string; fields?: Row } = {}) {
      const template = named('usertemplates', seed.template ?? 'voicemailusertemplate');
      const values = { ...valuesFrom(template), DtmfAccessId: '', MailboxStoreName: '', ...seed.fields };
      const cos = seed.classOfService && { CosObjectId: idOf('coses', seed.classOfService) };
      return aliases.map((Alias) => {
        const user = store.add('users', values);
        Object.assign(user, cos, { Alias, DtmfAccessId: user.DtmfAccessId || String(++lastExtension) });
        finishUser(store, user, template);
        return user.ObjectId!;
      });
    },

    /** Sets fields that the API only reads, such as `Inactive` or `LdapType`. */
    mark: (table: string, name: string, fields: Row) => void Object.assign(named(table, name), fields),

    /** Someone whom the directory offers for import. */
    addToDirectory: (alias: string, firstName = '', lastName = '') =>
      void store.rows('ldap').set(`pk-${alias}`, { pkid: `pk-${alias}`, alias, firstName, lastName }),

    /** A pattern that starts with `!` is blocked. The last one is the table's fixed `*`. */
    setPatterns(table: string, patterns: string[]) {
      const id = idOf('restrictiontables', table);
      store.rows('restrictionpatterns', id).clear();
      for (const [index, text] of patterns.entries()) {
        const row = { NumberPattern: text.replace(/^!/, ''), Blocked: String(text.startsWith('!')) };
        const fixed = index === patterns.length - 1 && { _final: '' };
        store.add('restrictionpatterns', { ...row, SequenceNumber: String(index), ...fixed }, id);
      }
    },

    /** In the form that `setPatterns` takes. */
    patternsOf: (table: string) =>
      store
        .list('restrictionpatterns', idOf('restrictiontables', table))
        .sort((one, other) => +one.SequenceNumber! - +other.SequenceNumber!)
        .map(({ NumberPattern, Blocked }) => `${Blocked === 'true' ? '!' : ''}${NumberPattern}`),

    /** An account without a mailbox, holding exactly these roles. */
    addAdministrator(Alias: string, roles: string[]) {
      const template = store.list('usertemplates').find((row) => !row.CallHandlerObjectId)!.Alias!;
      const id = create(resolve(`adminusers?templateAlias=${encodeURIComponent(template)}`, { Alias }));
      store.rows('userroles', id).clear();
      for (const role of roles)
        create(resolve(`users/${id}/userroles`, { RoleObjectId: idOf('roles', role) }));
      return id;
    },

    addRole(RoleName: string, role: { description?: string; inherits?: string; privileges?: string[] } = {}) {
      const ids = (role.privileges ?? []).map((name) => tag('PrivilegeObjectId', idOf('privileges', name)));
      const xml = parseXml(`<Role><AssignPrivileges>${ids.join('')}</AssignPrivileges></Role>`);
      const InheritedObjectId = role.inherits ? idOf('roles', role.inherits) : '';
      const fields = { RoleName, RoleDescription: role.description ?? '', InheritedObjectId };
      return create(resolve('customroles', fields, xml));
    },

    assignRole: (alias: string, role: string) =>
      create(resolve(`users/${idOf('users', alias)}/userroles`, { RoleObjectId: idOf('roles', role) })),

    unassignRole(alias: string, role: string) {
      const path = `users/${idOf('users', alias)}/userroles`;
      const held = list(resolve(path)).find(({ RoleObjectId }) => RoleObjectId === idOf('roles', role));
      remove(resolve(`${path}/${held?.ObjectId}`));
    },

    /** Makes the user a call handler's owner, which shows in /policies only, as Greeting Administrator. */
    addHandlerOwner(alias: string) {
      const { ObjectId = '', CallHandlerObjectId = '' } = named('users', alias);
      const RoleObjectId = idOf('roles', GREETING_ADMINISTRATOR);
      store.add('policies', {
        UserObjectId: ObjectId,
        RoleObjectId,
        TargetHandlerObjectId: CallHandlerObjectId,
      });
    },

    /** Adds a row where the API only reads: `externalservices`, `phonesystems`, `messageagingpolicies`. */
    addReadOnly: (table: string, fields: Row) => store.add(table, fields).ObjectId!,

    rolesOf: (alias: string) =>
      rolesOf(store, named('users', alias))
        .map((role) => role.RoleName)
        .sort(),

    privilegesOf: (role: string) =>
      privilegesOf(store, named('roles', role))
        .map((privilege) => privilege.DisplayName)
        .sort(),
  };
}
