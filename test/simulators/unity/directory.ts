// People whom the LDAP directory offers for import. Their list has no total, and pages by offset.
import { type Api, create, list, type Target } from './api.js';
import { matching } from './paging.js';
import { invalid } from './store.js';
import { type Format, objectReply } from './wire.js';

export function listImports(target: Target, format: Format) {
  const { query, options } = target;
  const all = matching(list(target), query);
  if (!query.has('limit') && all.length > 2000) throw invalid('Too many rows: give a limit');
  const offset = Number(query.get('offset') ?? 0);
  const rows = all.slice(
    offset,
    offset + Math.min(Number(query.get('limit') ?? 2000), options.pageCap ?? 2001),
  );
  return objectReply(
    format,
    'ImportUsers',
    rows.length ? { ImportUser: rows.length === 1 ? rows[0] : rows } : {},
  );
}

export function importUser({ resolve }: Api, { store, sent, query }: Target) {
  const person = store.rows('ldap').get(sent.pkid ?? '');
  if (!person) throw invalid('pkid names nobody in the directory');
  const { alias: Alias = '', firstName: FirstName = '', lastName: LastName = '' } = person;
  const names = { Alias, FirstName, LastName, DisplayName: `${FirstName} ${LastName}`.trim() };
  const address = `users?templateAlias=${encodeURIComponent(query.get('templateAlias') ?? '')}`;
  const id = create(resolve(address, { ...names, DtmfAccessId: sent.dtmfAccessId ?? '' }));
  store.rows('users').get(id)!.LdapType = '3';
  store.rows('ldap').delete(person.pkid!);
}
