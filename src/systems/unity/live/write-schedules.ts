import type { HolidayScheduleSpec } from '../../../generated/unity/HolidaySchedule.js';
import type { ScheduleSpec } from '../../../generated/unity/Schedule.js';
import { equal, type Json } from '../../../model/json.js';
import { listed } from '../../../model/names.js';
import { RingfenceError } from '../../../model/problems.js';
import { endOfDay, parseHours, parseSpan, weekdays, type Span } from '../hours.js';
import { wholeDay } from '../kinds/schedules.js';
import { isUnworded, type Row } from '../wire.js';
import { Refusal } from './cupi.js';
import { ofSchedule } from './obstacles.js';
import { holidayIn, openingIn } from './read-schedules.js';
import { idOf, isTrue, type Site } from './site.js';

function timesOf({ start, end }: Span): Row {
  return { StartTime: String(start), EndTime: String(end % endOfDay) };
}

/**
 * `meaning` is what a row reads as, if a manifest can say it. Rows are edited where possible, and spare ones
 * go first: a read joins overlapping hours, so it would not show one that an interrupted run left.
 */
async function writeDetails(
  { cupi }: Site,
  id: string,
  wanted: readonly Row[],
  meaning: (row: Row) => unknown,
): Promise<void> {
  const path = `schedules/${id}/scheduledetails`;
  const surplus = await cupi.list(path);
  const missing: Row[] = [];
  for (const row of wanted) {
    const index = surplus.findIndex((other) => equal(meaning(other) as Json, meaning(row) as Json));
    if (index >= 0) surplus.splice(index, 1);
    else missing.push(row);
  }
  const reused = surplus.filter((row) => meaning(row) !== undefined).slice(0, missing.length);
  for (const row of surplus) if (!reused.includes(row)) await cupi.remove(`${path}/${idOf(row)}`);
  for (const [index, row] of missing.entries()) {
    const old = reused[index];
    await (old ? cupi.put(`${path}/${idOf(old)}`, row) : cupi.post(path, row));
  }
}

export async function writeHolidays(site: Site, id: string, { days }: HolidayScheduleSpec): Promise<void> {
  const rows = days?.map(({ name, date, until = date, hours }) => ({
    Subject: name,
    StartDate: `${date} 00:00:00`,
    EndDate: `${until} 00:00:00`,
    ...timesOf(parseSpan(hours ?? '') ?? wholeDay),
  }));
  if (rows) await writeDetails(site, id, rows, holidayIn);
}

const scheduleIn = (member: Row): string => member.ScheduleObjectId ?? '';

function membersOf({ scheduleSets }: Site, set: string, exclude: boolean): string[] {
  return (scheduleSets.get(set) ?? []).filter((member) => isTrue(member.Exclude) === exclude).map(scheduleIn);
}

function usedElsewhere({ scheduleSets }: Site, set: string, id: string): boolean {
  return [...scheduleSets].some(([other, members]) => other !== set && members.map(scheduleIn).includes(id));
}

async function link({ cupi, scheduleSets }: Site, set: string, id: string, exclude: boolean): Promise<void> {
  const member = { ScheduleSetObjectId: set, ScheduleObjectId: id, Exclude: String(exclude) };
  await cupi.post(`schedulesets/${set}/schedulesetmembers`, member);
  scheduleSets.set(set, [...(scheduleSets.get(set) ?? []), member]);
}

async function unlink({ cupi, scheduleSets }: Site, set: string, id: string): Promise<void> {
  await cupi.remove(`schedulesets/${set}/schedulesetmembers/${id}`);
  scheduleSets.set(set, scheduleSets.get(set)?.filter((member) => scheduleIn(member) !== id) ?? []);
}

/** Weekly schedules of this name that are in no set: what an interrupted run leaves. */
async function strays(site: Site, name: string): Promise<string[]> {
  const linked = new Set([...site.scheduleSets.values()].flat().map(scheduleIn));
  const ours = (row: Row): boolean =>
    Boolean(row.OwnerLocationObjectId) && !isTrue(row.IsHoliday) && !isTrue(row.Undeletable);
  const rows = await site.cupi.list('schedules');
  return rows.filter((row) => row.DisplayName === name && ours(row) && !linked.has(idOf(row))).map(idOf);
}

async function writeHours(site: Site, set: string, name: string, hours: readonly string[]): Promise<void> {
  const members = membersOf(site, set, false);
  // A schedule that another set shares is left as it is, and this set gets its own.
  const week =
    members.find((id) => !usedElsewhere(site, set, id)) ??
    (await strays(site, name))[0] ??
    (await site.cupi.post('schedules', {
      DisplayName: name,
      OwnerLocationObjectId: idOf(site.location),
      IsHoliday: 'false',
    }));
  const rows = hours.flatMap((line) =>
    (parseHours(line) ?? []).map((opening) => ({
      Subject: line,
      ...timesOf(opening),
      ...Object.fromEntries(
        weekdays.map((day, index) => [`IsActive${day}`, String(opening.days.includes(index))]),
      ),
    })),
  );
  await writeDetails(site, week, rows, openingIn);
  if (!members.includes(week)) await link(site, set, week, false);
  for (const id of members) if (id !== week) await unlink(site, set, id);
}

export async function writeSchedule(
  site: Site,
  set: string,
  { hours, holidays }: ScheduleSpec,
  name: string,
): Promise<void> {
  if (hours) await writeHours(site, set, name, hours);
  if (holidays === undefined) return;
  const wanted = holidays && site.ids.idOf('HolidaySchedule', holidays);
  const members = membersOf(site, set, true);
  for (const id of members) if (id !== wanted) await unlink(site, set, id);
  if (wanted !== '' && !members.includes(wanted)) await link(site, set, wanted, true);
}

/** The administration pages show the name of the set's schedule, so the two keep one name. */
export async function renameWeek(site: Site, set: string, DisplayName: string): Promise<void> {
  const own = membersOf(site, set, false).filter((id) => !usedElsewhere(site, set, id));
  for (const row of await site.cupi.list('schedules')) {
    if (own.includes(idOf(row)) && row.DisplayName !== DisplayName)
      await site.cupi.put(`schedules/${idOf(row)}`, { DisplayName });
  }
}

/** The set goes last: while it is there, the next run sees that a deletion is unfinished. */
export async function deleteSchedule(
  site: Site,
  set: string,
  name: string,
  before: ScheduleSpec,
): Promise<void> {
  const { cupi } = site;
  // The set is emptied before the server can refuse to delete it, which would close it for its users.
  const holders = await ofSchedule(site, set, site.users);
  if (holders.length > 0)
    throw new RingfenceError(
      `the schedule is still the active one of ${listed(holders)}. Give them another first.`,
    );
  await renameWeek(site, set, name);
  for (const id of membersOf(site, set, false)) await unlink(site, set, id);
  try {
    for (const id of await strays(site, name)) await cupi.remove(`schedules/${id}`);
    await cupi.remove(`schedulesets/${set}`);
  } catch (error) {
    if (error instanceof Refusal)
      await writeHours(site, set, name, before.hours?.filter((line) => !isUnworded(line)) ?? []);
    throw error;
  }
  site.scheduleSets.delete(set);
}
