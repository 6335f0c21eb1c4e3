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

/** An entry, and the entries that lead to its team from the list. */
export interface Route {
  readonly roster: Roster;
  readonly index: number;
  readonly outer?: Route;
  readonly depth: number;
  /** The earliest on the way. */
  readonly until?: Day;
  readonly reason?: string;
}

function follow(outer: Route | undefined, roster: Roster, index: number): Route {
  const entry = roster.entries[index];
  const own = typeof entry === 'object' ? entry : undefined;
  const until = earlier(outer?.until, own?.until);
  const endsHere = until === own?.until;
  const reason = endsHere ? (own?.reason ?? outer?.reason) : (outer?.reason ?? own?.reason);
  return { roster, index, outer, depth: (outer?.depth ?? 0) + 1, until, reason };
}

function isBetter(route: Route, known: Route | undefined): boolean {
  if (known === undefined) return true;
  if (route.until === known.until) return route.depth < known.depth;
  return earlier(route.until, known.until) === known.until;
}

/** For everyone that a list names, on any day, the route that lasts longest, and then the shortest. */
export function routesIn(list: Roster, teams: Teams, keyOf: (name: string) => string): Map<string, Route> {
  const toTeams = new Map<Roster, Route | undefined>([[list, undefined]]);
  const waiting = new Set([list]);
  for (const roster of waiting) {
    waiting.delete(roster);
    roster.entries.forEach((entry, index) => {
      const name = teamIn(entry);
      const inner = name === undefined ? undefined : teams.named(name);
      if (inner === undefined) return;
      const route = follow(toTeams.get(roster), roster, index);
      if (!isBetter(route, toTeams.get(inner))) return;
      toTeams.set(inner, route);
      waiting.add(inner);
    });
  }
  const routes = new Map<string, Route>();
  for (const [roster, outer] of toTeams) {
    roster.entries.forEach((entry, index) => {
      const name = personIn(entry);
      if (name === undefined) return;
      const [key, route] = [keyOf(name), follow(outer, roster, index)];
      if (isBetter(route, routes.get(key))) routes.set(key, route);
    });
  }
  return routes;
}

/** From the person outwards. */
export function teamsOn(route: Route): string[] {
  const names: string[] = [];
  for (let step: Route | undefined = route; step?.roster.team !== undefined; step = step.outer)
    names.push(step.roster.team);
  return names;
}

export const personOn = ({ roster, index }: Route): string => personIn(roster.entries[index] ?? '') ?? '';
