import { earlier, type Day } from '../model/days.js';
import { personIn, teamIn, type Roster, type Teams } from './teams.js';

export interface Expansion {
  /** Everyone that the list gives on the day. A name may repeat. */
  readonly present: readonly string[];
  /** Everyone behind an entry that has ended. Another entry may still give them. */
  readonly ended: readonly string[];
  /** The earliest last day of an entry that still counts. */
  readonly nextEnd?: Day;
}

/** The names in a list on one day. It visits each team once, however many ways lead there. */
export function expand(list: Roster, teams: Teams, day: Day): Expansion {
  const present: string[] = [];
  const ended: string[] = [];
  let nextEnd: Day | undefined;
  // A set's iterator also visits what is added meanwhile.
  const counting = new Set([list]);
  const lapsed = new Set<Roster>();
  const visit = ({ entries }: Roster, counts: boolean): void => {
    for (const entry of entries) {
      if (typeof entry === 'string') {
        (counts ? present : ended).push(entry);
        continue;
      }
      const lasts = counts && (entry.until === undefined || entry.until >= day);
      if (lasts) nextEnd = earlier(nextEnd, entry.until);
      const inner = entry.team === undefined ? undefined : teams.named(entry.team);
      if (inner) (lasts ? counting : lapsed).add(inner);
      else if (entry.name !== undefined) (lasts ? present : ended).push(entry.name);
    }
  };
  for (const roster of counting) visit(roster, true);
  for (const roster of lapsed) if (!counting.has(roster)) visit(roster, false);
  return { present, ended, nextEnd };
}

/** The way from a list into a team, or to one entry. */
interface Way {
  /** Innermost first. Everyone in one team shares the array. */
  readonly teams: readonly string[];
  /** The earliest on the way. */
  readonly until?: Day;
  readonly reason?: string;
}

export interface Route extends Way {
  readonly roster: Roster;
  readonly index: number;
}

function follow({ teams, until: outerEnd, reason: outerReason }: Way, roster: Roster, index: number): Route {
  const entry = roster.entries[index];
  const own = typeof entry === 'object' ? entry : undefined;
  const until = earlier(outerEnd, own?.until);
  const reason = until === own?.until ? (own?.reason ?? outerReason) : (outerReason ?? own?.reason);
  return { roster, index, teams, until, reason };
}

function isBetter(way: Way, known: Way | undefined): boolean {
  if (known === undefined) return true;
  if (way.until === known.until) return way.teams.length < known.teams.length;
  return earlier(way.until, known.until) === known.until;
}

/** For everyone that a list names, on any day, the route that lasts longest, and then the shortest. */
export function routesIn(list: Roster, teams: Teams, keyOf: (name: string) => string): Map<string, Route> {
  const ways = new Map<Roster, Way>([[list, { teams: [] }]]);
  const waiting = new Map(ways);
  for (const [roster, outer] of waiting) {
    waiting.delete(roster);
    roster.entries.forEach((entry, index) => {
      const name = teamIn(entry);
      const inner = name === undefined ? undefined : teams.named(name);
      if (inner?.team === undefined) return;
      const way = { ...follow(outer, roster, index), teams: [inner.team, ...outer.teams] };
      if (!isBetter(way, ways.get(inner))) return;
      ways.set(inner, way);
      waiting.set(inner, way);
    });
  }
  const routes = new Map<string, Route>();
  for (const [roster, way] of ways) {
    roster.entries.forEach((entry, index) => {
      const name = personIn(entry);
      if (name === undefined) return;
      const key = keyOf(name);
      const route = follow(way, roster, index);
      if (isBetter(route, routes.get(key))) routes.set(key, route);
    });
  }
  return routes;
}

export const personOn = ({ roster, index }: Route): string => personIn(roster.entries[index] ?? '') ?? '';
