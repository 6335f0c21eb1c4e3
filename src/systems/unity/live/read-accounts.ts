// Which accounts are inactive or linked to the directory, and whom the directory offers for import.
import { sortedSet } from '../../../model/names.js';
import type { AccountFacts, Inactivity } from '../accounts.js';
import type { Row } from '../wire.js';
import { Refusal } from './cupi.js';
import { idOf, isTrue, type Site } from './site.js';

/** Cisco documents LdapType 0, 1, 2 and 4, and working clients test for 3, so it is read as bit flags. */
const goneBit = 4;
const goneTypes = [4, 5, 6, 7];

const ofType = (type: number): string => `users?query=(LdapType%20is%20${type})`;

async function unlessRefused<T>(
  read: Promise<T>,
  otherwise: (status: number) => T | undefined,
): Promise<T | undefined> {
  try {
    return await read;
  } catch (error) {
    if (!(error instanceof Refusal) || error.status >= 500) throw error;
    return otherwise(error.status);
  }
}

/** By id, the types of these mailboxes, as far as queries tell. Undefined where the server ignores such a query. */
async function queryTypes(
  { cupi }: Site,
  unknown: readonly string[],
): Promise<Map<string, number> | undefined> {
  const [local, first] = await Promise.all([cupi.page(ofType(0), 1, 1), cupi.page(ofType(goneBit), 1, 1)]);
  if (local.total + first.total > unknown.length) return undefined;
  if (local.total === unknown.length) return new Map();
  const types = new Map(unknown.map((id) => [id, 1]));
  await Promise.all(
    [0, ...goneTypes].map(async (type) => {
      for (const row of await cupi.list(ofType(type))) types.set(idOf(row), type);
    }),
  );
  return types;
}

/** The published list rows of mailboxes lack LdapType, and asking for each user would cost too much. */
async function directoryTypes(site: Site, roleHolders: ReadonlySet<string>): Promise<Map<string, number>> {
  const { cupi, users, ids } = site;
  const types = new Map([...users].map(([id, { LdapType }]) => [id, Number(LdapType ?? 0)]));
  const mailboxes = [...users.values()].filter((row) => row.CallHandlerObjectId);
  if (mailboxes.every((row) => row.LdapType !== undefined)) return types;
  const found = await unlessRefused(queryTypes(site, mailboxes.map(idOf)), () => undefined);
  if (found) return new Map([...types, ...found]);

  site.lacks.add('directory query');
  const holders = mailboxes.map(idOf).filter((id) => roleHolders.has(ids.nameOf('User', id) ?? ''));
  await Promise.all(
    holders.map(async (id) => types.set(id, Number((await cupi.get(`users/${id}`)).LdapType ?? 0))),
  );
  return types;
}

async function listWaiting(site: Site): Promise<Row[]> {
  const rows = await unlessRefused(site.cupi.listByOffset('import/users/ldap', 'pkid'), (status) =>
    status === 404 || status === 405 ? [] : undefined,
  );
  if (rows === undefined) site.lacks.add('directory import');
  for (const { pkid = '', alias = '' } of rows ?? []) site.ids.add('directory user', pkid, alias);
  return rows ?? [];
}

export async function readAccounts(site: Site, roleHolders: ReadonlySet<string>): Promise<AccountFacts> {
  const [types, waiting] = await Promise.all([directoryTypes(site, roleHolders), listWaiting(site)]);
  const inactive: [string, Inactivity][] = [];
  const linked: string[] = [];
  for (const [id, row] of site.users) {
    const [alias = '', type = 0] = [site.ids.nameOf('User', id), types.get(id)];
    if (type > 0) linked.push(alias);
    if (type & goneBit) inactive.push([alias, 'directory']);
    else if (isTrue(row.Inactive)) inactive.push([alias, 'flagged']);
  }
  return {
    ...(inactive.length > 0 && { inactive: Object.fromEntries(inactive) }),
    ...(linked.length > 0 && { linked: linked.sort() }),
    ...(waiting.length > 0 && {
      waiting: sortedSet(waiting.map(({ alias = '' }) => alias.normalize('NFC'))),
    }),
  };
}
