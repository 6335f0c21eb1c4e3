import type { ReadScope } from '../../../model/backend.js';
import type { Resource } from '../../../model/state.js';
import { systemMailboxes } from '../installed.js';
import { user } from '../kinds/user.js';
import { unworded, type Row } from '../wire.js';
import { ifOffered } from './cupi.js';
import { idOf, isTrue, keepUser, type Site } from './site.js';
import { decode } from './translate.js';

/** The ids of the server's own mailboxes, which list rows do not mark. One that was renamed is looked for at its extension. */
async function findSystemMailboxes({ cupi, ids, extensions }: Site): Promise<Set<string>> {
  const found = [...systemMailboxes].map(async ([alias, extension]) => {
    const id = ids.find('User', alias);
    if (id !== undefined) return [id];
    const users = await Promise.all((extensions.get(extension) ?? []).map((one) => cupi.get(`users/${one}`)));
    return users.filter((row) => isTrue(row.Undeletable)).map(idOf);
  });
  return new Set((await Promise.all(found)).flat());
}

export function addUser(site: Site, row: Row): void {
  keepUser(site, row);
  site.ids.add('User', idOf(row), row.Alias ?? '');
}

export async function listUsers(site: Site): Promise<void> {
  const [mailboxes, administrators] = await Promise.all([
    site.cupi.list('users'),
    ifOffered(site.cupi.list('adminusers')),
  ]);
  if (administrators === undefined) site.lacks.add('adminusers');
  for (const row of mailboxes.concat(administrators ?? []))
    if (!site.users.has(idOf(row))) addUser(site, row);
}

/** Past this many users, and this share of all, the list of every call handler is the cheaper read. */
const fewUsers = 20;
const smallShare = 0.01;

/** By user id, their call handler, which holds their schedule. */
async function readHandlers(
  { cupi, users, progress }: Site,
  wanted: readonly string[],
): Promise<Map<string, Row>> {
  const many = wanted.length > Math.max(fewUsers, users.size * smallShare);
  const rows = (many && (await ifOffered(cupi.list('handlers/callhandlers')))) || [];
  // Nothing promises that a list row has the schedule.
  const listed = new Map(rows.filter((row) => row.ScheduleSetObjectId).map((row) => [idOf(row), row]));
  const handlers = new Map<string, Row>();
  await Promise.all(
    wanted.map(async (id) => {
      const handler = users.get(id)?.CallHandlerObjectId;
      if (handler)
        handlers.set(id, listed.get(handler) ?? (await cupi.get(`handlers/callhandlers/${handler}`)));
      progress(`Reading users' schedules: ${handlers.size} of ${wanted.length}`);
    }),
  );
  return handlers;
}

/** Only a user's schedule costs more than the list of users, so it is read for those in `scope` alone. `*` is all. */
export async function readUsers(site: Site, scope: ReadScope[string]): Promise<Resource[]> {
  const { ids, users } = site;
  const wanted = scope.includes('*')
    ? [...users.keys()]
    : scope.flatMap((name) => ids.find('User', name) ?? []);
  const [handlers, system] = await Promise.all([readHandlers(site, wanted), findSystemMailboxes(site)]);

  return Array.from(users, ([id, row]) => {
    const name = ids.nameOf('User', id) ?? '';
    const mailbox = Boolean(row.CallHandlerObjectId);
    const own = mailbox
      ? row
      : { FirstName: row.FirstName, LastName: row.LastName, DisplayName: row.DisplayName };
    const spec = decode(user.schema, (at) => (at === '' ? own : handlers.get(id)), ids);
    // A list row names the store, where a whole user has its id.
    const store = mailbox && row.MailboxStoreName;
    const named = store && {
      mailboxStore: ids.nameOf('MailboxStore', ids.find('MailboxStore', store)) ?? unworded(store),
    };
    const builtIn = isTrue(row.Undeletable) || system.has(id);
    return { name, spec: { mailbox, ...named, ...spec }, ...(builtIn && { builtIn }) };
  });
}
