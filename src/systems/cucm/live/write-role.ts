import type { Step } from '../../../model/change.js';
import { RingfenceError } from '../../../model/problems.js';
import { oneLine, type RoleSpec } from '../cluster.js';
import { bitOf, levelBits, privilegesOf, type Level, type Place } from '../privileges.js';
import { findId, missing, newSetting, type Session } from './session.js';
import { literal } from './sql.js';
import { bitsIn, type Numbering } from './translate.js';

const resourceMap = 'functionroleresourcemap';

/** Update includes viewing, so it sets both bits. */
const bitsOfLevel: Readonly<Record<Level, number>> = { read: 1, allow: 1, update: 3 };

/** The bits that a spec gives on each of the server's resources. */
function bitsOf(
  spec: RoleSpec,
  { catalogue, places }: Numbering,
  present: readonly Place[],
): Map<Place, number> {
  const all = [...places.values()];
  const bits = new Map<Place, number>();
  for (const { application, resource: name, level } of privilegesOf(spec, catalogue)) {
    const { resource, bit } = bitOf(name) ?? { resource: name, bit: bitsOfLevel[level] };
    // While a role changes application, its old resources are still listed until the step that revokes them.
    const place =
      all.find((one) => one.application === application && one.resource === resource) ??
      present.find((one) => one.resource === resource);
    if (place) bits.set(place, (bits.get(place) ?? 0) | bit);
  }
  return bits;
}

/** Each resource goes from its old bits to its new ones in one statement. A bit that neither spec names stays. */
async function writePrivileges(
  { sql, numbering }: Session,
  id: string,
  before: RoleSpec,
  after: RoleSpec,
): Promise<void> {
  const ofRole = `fkfunctionrole = ${literal(id)}`;
  const { rows } = await sql.select({
    rows: { from: `${resourceMap} WHERE ${ofRole}`, columns: ['tkresource', 'permission'] },
  });
  const present = bitsIn(rows, numbering);
  const had = bitsOf(before, numbering, [...present.keys()]);
  const wanted = bitsOf(after, numbering, [...present.keys()]);

  const emptied: number[] = [];
  for (const place of new Set([...wanted.keys(), ...present.keys()])) {
    const [now, old, next] = [present.get(place), had.get(place) ?? 0, wanted.get(place) ?? 0];
    const bits = ((now ?? 0) & ~levelBits(place.application) & ~old) | next;
    if (bits === (now ?? 0) || (now !== undefined && old === next)) continue;
    const numbers = [...numbering.places]
      .filter(([, one]) => one === place)
      .map(([number]) => Number(number));
    if (bits === 0) emptied.push(...numbers);
    else
      await sql.run(
        now === undefined
          ? `INSERT INTO ${resourceMap} (pkid, fkfunctionrole, tkresource, permission) VALUES (newid(), ${literal(id)}, ${Number(numbers[0])}, ${bits})`
          : `UPDATE ${resourceMap} SET permission = ${bits} WHERE ${ofRole} AND tkresource IN (${numbers.join(', ')})`,
      );
  }
  if (emptied.length > 0)
    await sql.run(`DELETE FROM ${resourceMap} WHERE ${ofRole} AND tkresource IN (${emptied.join(', ')})`);
}

async function deleteRole({ sql }: Session, id: string, name: string): Promise<void> {
  const ofRole = `fkfunctionrole = ${literal(id)}`;
  const { groups } = await sql.select({
    groups: { from: `functionroledirgroupmap WHERE ${ofRole}`, columns: ['fkdirgroup'] },
  });
  // SQL may neither refuse this nor cascade, and the role would be emptied first.
  if (groups.length > 0)
    throw new RingfenceError(`Role "${name}" is still in a user group on the server. Plan again.`);
  await sql.run(`DELETE FROM ${resourceMap} WHERE ${ofRole}`);
  await sql.run(`DELETE FROM functionrole WHERE pkid = ${literal(id)}`);
}

/** AXL has no operation for roles. They are edited in place, which keeps their advanced settings. */
export async function writeRole(session: Session, step: Step): Promise<void> {
  const { sql } = session;
  const find = (name: string): Promise<string | undefined> => findId(sql, 'functionrole', name);
  const set = (id: string, column: string, value: string): Promise<void> =>
    sql.run(`UPDATE functionrole SET ${column} = ${literal(value)} WHERE pkid = ${literal(id)}`);

  let id = await find(step.action === 'rename' ? step.previousName : step.name);
  if (step.action === 'delete') return id === undefined ? undefined : deleteRole(session, id, step.name);
  if (step.action === 'rename') {
    if (id !== undefined) await set(id, 'name', step.name);
    else if ((await find(step.name)) === undefined) missing(step);
    return;
  }

  const description = newSetting<string>(step, 'description');
  if (id === undefined && step.action === 'create') {
    const values = `newid(), ${literal(step.name)}, ${literal(oneLine(description ?? ''))}`;
    await sql.run(`INSERT INTO functionrole (pkid, name, description) VALUES (${values})`);
    id = await find(step.name);
  } else if (id !== undefined && description !== undefined)
    await set(id, 'description', oneLine(description));
  if (step.action === 'update' && step.fields.every(({ path }) => path === 'description') && id !== undefined)
    return;
  await writePrivileges(
    session,
    id ?? missing(step),
    step.action === 'update' ? step.before : {},
    step.after,
  );
}
