// Users copy a schedule, search spaces and authentication rules from their template, and a server refuses to
// delete one that a user has. Who has which is looked up only for what a plan deletes.
import type { Obstacle } from '../../../model/backend.js';
import type { Change } from '../../../model/change.js';
import { listed, sortedSet } from '../../../model/names.js';
import type { Row } from '../wire.js';
import { ifOffered, Refusal } from './cupi.js';
import { idOf, isTrue, type Site } from './site.js';

/** A search that costs a request for each user stops after the first batch that has a holder. */
const batch = 30;

/** `staying` are the users whom the plan neither deletes nor, for a schedule, gives another. */
type Search = (site: Site, id: string, staying: ReadonlyMap<string, Row>) => Promise<string[]>;

async function firstHolders(
  { progress }: Site,
  users: readonly Row[],
  holds: (user: Row) => Promise<boolean>,
): Promise<string[]> {
  for (let start = 0; start < users.length; start += batch) {
    progress(`Looking for users of what the plan deletes: ${start} of ${users.length}`);
    const some = users.slice(start, start + batch);
    const answers = await Promise.all(some.map(holds));
    if (answers.includes(true)) return some.flatMap(({ Alias = '' }, index) => (answers[index] ? Alias : []));
  }
  return [];
}

/** A server may refuse or ignore a query on a field, so its rows are only candidates. */
async function candidates({ cupi }: Site, path: string, field: string, id: string): Promise<Row[]> {
  try {
    return await cupi.list(`${path}?query=(${field}%20is%20${id})`);
  } catch (error) {
    if (error instanceof Refusal && error.status === 400) return cupi.list(path);
    throw error;
  }
}

export const ofSchedule: Search = async (site, id, staying) => {
  const owners = new Map([...site.users.values()].map((row) => [row.CallHandlerObjectId, row]));
  const rows = await candidates(site, 'handlers/callhandlers', 'ScheduleSetObjectId', id);
  const handlers = rows.flatMap((row): Row[] => {
    const owner = owners.get(idOf(row));
    if (isTrue(row.IsTemplate) || (owner && !staying.has(idOf(owner)))) return [];
    return [{ ...row, Alias: owner?.Alias ?? `the call handler ${row.DisplayName ?? idOf(row)}` }];
  });
  return firstHolders(site, handlers, async (row) => {
    const whole = row.ScheduleSetObjectId ? row : await site.cupi.get(`handlers/callhandlers/${idOf(row)}`);
    return whole.ScheduleSetObjectId === id;
  });
};

const ofSearchSpace: Search = async (site, id, staying) => {
  const fields = ['SearchByExtensionSearchSpaceObjectId', 'SearchByNameSearchSpaceObjectId'];
  const rows = await Promise.all(fields.map((field) => candidates(site, 'users', field, id)));
  const users = [...new Set(rows.flat().map(idOf))]
    .map((user) => staying.get(user))
    .filter((row) => row !== undefined);
  return firstHolders(site, users, async (row) => {
    const whole = await site.cupi.get(`users/${idOf(row)}`);
    return fields.some((field) => whole[field] === id);
  });
};

/** No list of all credentials is documented. */
const ofRule: Search = (site, id, staying) =>
  firstHolders(site, [...staying.values()], async (row) => {
    for (const type of row.CallHandlerObjectId ? ['pin', 'password'] : ['password']) {
      const credential = await ifOffered(site.cupi.get(`users/${idOf(row)}/credential/${type}`));
      if (credential?.CredentialPolicyObjectId === id) return true;
    }
    return false;
  });

const byHand = 'Give them another in the administration pages first';

const searches: Readonly<Record<string, { search: Search; fix: string }>> = {
  Schedule: { search: ofSchedule, fix: 'Give each user another schedule in their manifest' },
  SearchSpace: { search: ofSearchSpace, fix: byHand },
  AuthenticationRule: { search: ofRule, fix: byHand },
};

function stayingUsers({ users, ids }: Site, changes: readonly Change[], deleted: Change): Map<string, Row> {
  const staying = new Map(users);
  for (const { kind, action, name, previousName = name, fields } of changes) {
    const moved = deleted.kind === 'Schedule' && fields?.some(({ path }) => path === 'schedule');
    if (kind === 'User' && (action === 'delete' || moved)) staying.delete(ids.find(kind, previousName) ?? '');
  }
  return staying;
}

export async function findObstacles(site: Site, changes: readonly Change[]): Promise<Obstacle[]> {
  const obstacles: Obstacle[] = [];
  for (const change of changes) {
    const [way, id] = [searches[change.kind], site.ids.find(change.kind, change.name)];
    if (change.action !== 'delete' || way === undefined || id === undefined) continue;
    const holders = await way.search(site, id, stayingUsers(site, changes, change));
    if (holders.length === 0) continue;
    const refusal = `it is still in use, by at least ${listed(sortedSet(holders))}. ${way.fix}, or keep it by declaring or ignoring it.`;
    obstacles.push({ change, refusal });
  }
  return obstacles;
}
