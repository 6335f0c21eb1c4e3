import type { Group } from '../cluster.js';
import type { People, Person } from './people.js';

/** People of one type who are in exactly the same groups. They are numbers, since a site can have one for each person. */
export interface Cohorts {
  readonly count: number;
  of(person: Person): number;
  /** In the state's order. */
  groupsIn(cohort: number): Group[];
}

/** Hands out one group at a time, which needs no key or list per person: a cohort is an earlier one and a group. */
export function cohortsOf({ roster, members }: People): Cohorts {
  const numbers = new Int32Array(roster.names.length);
  for (const person of roster.applicationUsers) numbers[person] = 1;
  const added: (Group | undefined)[] = [undefined, undefined];
  const most = [...members.values()].reduce((sum, people) => sum + people.length, added.length);
  const [earlier, latest] = [new Int32Array(most), new Int32Array(most)];
  for (const [group, people] of members) {
    const firstWithGroup = added.length;
    for (const person of people) {
      const from = numbers[person] ?? 0;
      if (from >= firstWithGroup) continue;
      let to = latest[from] ?? 0;
      if (to < firstWithGroup) {
        latest[from] = to = added.push(group) - 1;
        earlier[to] = from;
      }
      numbers[person] = to;
    }
  }
  return {
    count: added.length,
    of: (person) => numbers[person] ?? 0,
    groupsIn(cohort) {
      const groups: Group[] = [];
      for (let at = cohort, group = added[at]; group; group = added[(at = earlier[at] ?? 0)])
        groups.push(group);
      return groups.reverse();
    },
  };
}
