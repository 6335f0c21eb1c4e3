import { LostReply } from '../../../model/backend.js';
import type { Step } from '../../../model/change.js';
import { overlay } from '../../../model/json.js';
import type { Kind } from '../../../model/kind.js';
import { RingfenceError } from '../../../model/problems.js';
import { defaultsOf } from '../../../model/schema.js';
import type { Spec } from '../../../model/state.js';
import { classDefaults, classOfService } from '../kinds/class-of-service.js';
import { kinds } from '../kinds/index.js';
import type { Row } from '../wire.js';
import { xmlOf } from './cupi.js';
import { presentName } from './factory-objects.js';
import { endpointOf, idOf, inOrder, type Site } from './site.js';
import { changedPart, encodeRow } from './translate.js';
import { writeRole } from './write-roles.js';
import { deleteSchedule, renameWeek, writeHolidays, writeSchedule } from './write-schedules.js';
import { writeTable } from './write-tables.js';
import { templatePath, writeTemplate } from './write-templates.js';
import { moveUsers, userPath, writeUser } from './write-users.js';

/** A member cannot be edited, so those from the first that is out of place are put in again. */
async function writePartitions({ cupi, ids }: Site, id: string, { partitions }: Spec): Promise<void> {
  if (partitions === undefined) return;
  const path = `searchspaces/${id}/searchspacemembers`;
  const wanted = (partitions as string[]).map((name) => ids.idOf('Partition', name));
  const present = inOrder(await cupi.list(path), 'SortOrder');
  const kept: Row[] = [];
  for (const row of present) {
    if (row.PartitionObjectId === wanted[kept.length]) kept.push(row);
    else await cupi.remove(`${path}/${idOf(row)}`);
  }
  let place = Number(kept.at(-1)?.SortOrder ?? 0);
  for (const PartitionObjectId of wanted.slice(kept.length))
    await cupi.post(path, { PartitionObjectId, SortOrder: String(++place) });
}

/** What lies below an object's own row. Each looks at what is there first, so it can finish an interrupted write. */
const below: Readonly<
  Record<string, (site: Site, id: string, changed: Spec, name: string) => Promise<void>>
> = {
  SearchSpace: writePartitions,
  HolidaySchedule: writeHolidays,
  Schedule: writeSchedule,
};

/** Cisco prints some fields of a class only in lower case, and a release may lack them. */
function fieldsOf({ ids, sampleClass }: Site, kind: Kind, settings: Spec): Row {
  const fields = encodeRow(kind.schema, settings, ids);
  if (kind !== classOfService) return fields;
  const offered = Object.entries(fields).flatMap(([name, value]) => {
    const spelled = [name, name.toLowerCase()].find((one) => one in sampleClass || one.endsWith('ObjectId'));
    return spelled === undefined ? [] : [[spelled, value] as const];
  });
  return Object.fromEntries(offered);
}

/** The defaults are sent too, so that the server has what the plan showed. */
function withDefaults(site: Site, kind: Kind, stated: Spec): Spec {
  const defaults =
    kind === classOfService
      ? classDefaults((table) => presentName(site, 'RestrictionTable', table))
      : defaultsOf(kind.schema);
  return overlay(defaults, stated);
}

async function writeSettings(site: Site, kind: Kind, step: Step & { after: Spec }): Promise<void> {
  const { cupi, ids } = site;
  const { path, nameField } = endpointOf(site, kind);
  const changed =
    step.action === 'update' ? changedPart(step.before, step.after) : withDefaults(site, kind, step.after);
  const fields = fieldsOf(site, kind, changed);
  if (step.action === 'create') {
    const owner = path.startsWith('schedule') && { OwnerLocationObjectId: idOf(site.location) };
    const holiday = kind.name === 'HolidaySchedule' && { IsHoliday: 'true' };
    ids.add(
      kind.name,
      await cupi.post(path, { [nameField]: step.name, ...owner, ...holiday, ...fields }),
      step.name,
    );
  }
  const id = ids.idOf(kind.name, step.name);
  if (kind.name === 'RestrictionTable')
    return step.action === 'update'
      ? writeTable(site, id, step.before, step.after)
      : writeTable(site, id, { ...changed, patterns: undefined }, changed);
  if (step.action === 'update' && Object.keys(fields).length > 0) await cupi.put(`${path}/${id}`, fields);
  await below[kind.name]?.(site, id, changed, step.name);
  if (kind.name === 'ClassOfService') await moveUsers(site, id, step);
}

async function rename(
  site: Site,
  kind: Kind,
  { name, previousName }: Step & { action: 'rename' },
): Promise<void> {
  const { path, nameField } = endpointOf(site, kind);
  const id = site.ids.idOf(kind.name, previousName);
  const fields = { [nameField]: name };
  if (kind.name === 'Schedule') await renameWeek(site, id, name);
  const address = kind.name === 'UserTemplate' ? templatePath(site, id) : `${path}/${id}`;
  await site.cupi.put(
    kind.people ? userPath(site, id) : address,
    kind.name === 'Role' ? xmlOf('Role', fields) : fields,
  );
  site.ids.add(kind.name, id, name);
}

async function remove(site: Site, kind: Kind, step: Step & { action: 'delete' }): Promise<void> {
  const { name, before } = step;
  const id = site.ids.find(kind.name, name);
  if (id === undefined) return;
  // Whether a server deletes a role that is still assigned is not documented.
  if (kind.name === 'Role') await writeRole(site, name, before, { ...before, members: [] });
  if (kind.name === 'Schedule') await deleteSchedule(site, id, name, before);
  else await site.cupi.remove(kind.people ? userPath(site, id) : `${endpointOf(site, kind).path}/${id}`);
  site.ids.remove(kind.name, id);
  site.users.delete(id);
}

async function send(site: Site, step: Step): Promise<void> {
  const kind = kinds.find(({ name }) => name === step.kind) as Kind;
  if (step.action === 'rename') return rename(site, kind, step);
  if (step.action === 'delete') return remove(site, kind, step);
  const before = step.action === 'update' ? step.before : undefined;
  if (kind.name === 'Role') return writeRole(site, step.name, before, step.after);
  if (kind.name === 'UserTemplate') return writeTemplate(site, step.name, before, step.after, step.secrets);
  if (kind.name === 'User') return writeUser(site, step.name, before, step.after, step.secrets);
  return writeSettings(site, kind, step);
}

export async function writeStep(site: Site, step: Step): Promise<void> {
  try {
    await send(site, step);
  } catch (error) {
    // Reading a new object back does not show whether what it copied was taken away again.
    const trimmed = step.action === 'create' && step.after.without !== undefined;
    throw error instanceof LostReply && trimmed ? new RingfenceError(error.message) : error;
  }
}
