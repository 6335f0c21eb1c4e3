import { soonDays, type Ending, type Holders } from '../../model/access-review.js';
import { addDays, type Day } from '../../model/days.js';
import { compare } from '../../model/names.js';

/** The access that is held and has a last day. A leaver is listed once, not for each group that ends with them. */
export function endingsIn({ accounts, profiles, seats, groups }: Holders, day: Day): Ending[] {
  const horizon = addDays(day, soonDays);
  const whenOf = (until: Day): Ending['when'] =>
    until < day ? 'overdue' : until <= horizon ? 'soon' : 'later';
  const endings: Ending[] = [];
  for (const { name: account, person, left, profile } of accounts) {
    const held = profiles[profile];
    if (!held) continue;
    if (left !== undefined && held.givers.length + held.seats.length > 0)
      endings.push({ account, person, until: left, when: whenOf(left) });
    for (const index of held.seats) {
      const seat = seats[index];
      if (seat?.until === undefined || (left !== undefined && seat.until >= left)) continue;
      const { kind = '', name = '' } = groups[seat.group] ?? {};
      const { until } = seat;
      endings.push({ ...seat, account, person, group: { kind, name }, until, when: whenOf(until) });
    }
  }
  return endings.sort((a, b) => compare(a.until, b.until));
}
