import { basename } from 'node:path';
import type { MemberEntry } from '../generated/member.js';
import type { TeamSpec } from '../generated/ringfence/Team.js';
import type { Manifest } from '../model/kind.js';
import { caseless, didYouMean, listed } from '../model/names.js';
import type { Position } from '../model/problems.js';

/** Teams within teams. Far above real use, and short enough to print as a chain. */
export const nestingLimit = 100;

export type ReportError = (position: Position, message: string) => void;

/** A list of people as it is written, in a team or in any other manifest. */
export interface Roster {
  /** Set when it is a team's. */
  readonly team?: string;
  readonly entries: readonly MemberEntry[];
  position(index: number): Position;
}

export interface Teams {
  named(name: string): Roster | undefined;
  readonly all: readonly Roster[];
  /** Reports each entry of the roster that names a team which is not there. */
  check(roster: Roster): void;
}

export function rosterOf({ spec, locate }: Manifest<object>, field: string, team?: string): Roster {
  const entries = (spec as Record<string, readonly MemberEntry[] | undefined>)[field] ?? [];
  return { team, entries, position: (index) => locate(['spec', field, index]) };
}

export const personIn = (entry: MemberEntry): string | undefined =>
  typeof entry === 'string' ? entry : entry.name;

export const teamIn = (entry: MemberEntry): string | undefined =>
  typeof entry === 'string' ? undefined : entry.team;

/** By name in any letter case. A second one of a name is reported, and left out. */
export function byName<S>(manifests: readonly Manifest<S>[], error: ReportError): Map<string, Manifest<S>> {
  const found = new Map<string, Manifest<S>>();
  for (const manifest of manifests) {
    const key = caseless(manifest.name);
    if (manifest.previousNames.length > 0)
      error(
        manifest.locate(['metadata', 'previousNames']),
        `a ${manifest.kind} is on no server, so previousNames would have no effect. Remove it. An account of another name goes under a Person's accounts.`,
      );
    const first = found.get(key)?.locate(['metadata', 'name']);
    if (first === undefined) found.set(key, manifest);
    else
      error(
        manifest.locate(['metadata', 'name']),
        `${manifest.kind} "${manifest.name}" is declared twice: here and at ${basename(first.file)}:${first.line}. Keep one, or give them different names.`,
      );
  }
  return found;
}

/** Depth first, with a stack of its own: the nesting is not yet known to be within the limit. */
function checkNesting(teams: Teams, error: ReportError): void {
  const heights = new Map<Roster, number>();
  const open = new Set<Roster>();
  for (const root of teams.all) {
    const stack = heights.has(root) ? [] : [{ roster: root, index: 0, height: 1 }];
    for (let top = stack.at(-1); top !== undefined; top = stack.at(-1)) {
      const { roster, index } = top;
      const entry = roster.entries[index];
      if (index === 0) open.add(roster);
      if (entry === undefined) {
        heights.set(roster, top.height);
        open.delete(roster);
        stack.pop();
        continue;
      }
      const name = teamIn(entry);
      const inner = name === undefined ? undefined : teams.named(name);
      const height = inner && heights.get(inner);
      if (inner && open.has(inner)) {
        const names = stack
          .slice(stack.findIndex((frame) => frame.roster === inner))
          .map((frame) => frame.roster.team);
        const circle = [
          roster.team,
          ...(names.length > 10 ? [...names.slice(0, 8), '...', roster.team] : names),
        ];
        error(
          roster.position(index),
          `these teams include each other in a cycle: ${circle.join(' → ')}. Remove one of the entries.`,
        );
      } else if (inner && height === undefined) {
        stack.push({ roster: inner, index: 0, height: 1 });
        continue;
      } else if (height !== undefined) {
        if (height === nestingLimit && top.height <= nestingLimit)
          error(
            roster.position(index),
            `teams are nested deeper than the limit of ${nestingLimit} levels here. Name one of the inner teams directly.`,
          );
        top.height = Math.max(top.height, height + 1);
      }
      top.index++;
    }
  }
}

/** The teams that a target sees. `unreadable` is the text of faulty documents, which may declare more. */
export function indexTeams(
  manifests: readonly Manifest<TeamSpec>[],
  unreadable: readonly string[],
  error: ReportError,
): Teams {
  const rosters = new Map<string, Roster>();
  for (const [key, manifest] of byName(manifests, error))
    rosters.set(key, rosterOf(manifest, 'members', manifest.name));
  const names = manifests.map(({ name }) => name);
  const otherwise =
    names.length > 0
      ? `The teams here are: ${listed(names)}.`
      : 'Declare it as a Team, in a folder that ringfence.yaml lists under people.';
  // Each suggestion compares against every name.
  let suggestions = 50;
  const teams: Teams = {
    all: [...rosters.values()],
    named: (name) => rosters.get(caseless(name)),
    check(roster) {
      roster.entries.forEach((entry, index) => {
        const name = teamIn(entry);
        if (name === undefined || teams.named(name) || unreadable.some((text) => text.includes(name))) return;
        const fix = suggestions-- > 0 ? didYouMean(name, names, otherwise) : otherwise;
        error(roster.position(index), `there is no team "${name}". ${fix}`);
      });
    },
  };
  for (const roster of teams.all) teams.check(roster);
  checkNesting(teams, error);
  return teams;
}
