import { positions as positionFinder, type Position } from '../../access/positions.js';
import type { Access } from '../../model/access.js';
import type { Holding, Remark, Source } from '../../model/evaluation.js';
import { labelOf } from '../../model/extent.js';
import { entryOf, remembered } from '../../model/memo.js';
import { caseless, compare, counted } from '../../model/names.js';
import { printable } from '../escape.js';

/** Whose access a review shows. */
export interface Origin {
  readonly name: string;
  /** The system, and where its state was read. */
  readonly source: string;
  readonly planned: boolean;
}

export interface Permission extends Pick<Holding, 'permission' | 'sensitive' | 'broad'> {
  readonly object?: string;
  /** How it leads to more access. */
  readonly escalation?: string;
  readonly label: string;
  /** The first members of the group that it is held over. */
  readonly over?: string;
}

/** A permission, held for certain or with one doubt. */
export interface Grant {
  readonly permission: number;
  readonly unconfirmed?: string;
}

export interface Group {
  readonly kind: string;
  readonly name: string;
  readonly size: number;
  readonly grants: readonly number[];
}

/** A name, an index into `positions`, and indexes into `groups`. */
export type Person = readonly [name: string, position: number, groups: readonly number[]];

/** One target's access, with each name stored once and referred to by its index. All text is printable. */
export interface Review extends Origin {
  /** Sensitive first; `grants` and every list of them have the same order. */
  readonly permissions: readonly Permission[];
  readonly grants: readonly Grant[];
  /** The lists of grants that people hold. */
  readonly positions: readonly (readonly number[])[];
  readonly people: readonly Person[];
  readonly groups: readonly Group[];
  readonly findings: readonly Remark[];
}

const byName = (a: string, b: string): number => compare(caseless(a), caseless(b)) || compare(a, b);

function permissionOf({ permission, extent, sensitive, opens, broad }: Holding): Permission {
  const words = extent.words();
  const { object, over } = words;
  const more = over && over.count > 10 ? ` and ${counted(over.count - 10, 'more', 'more')}` : '';
  return {
    label: printable(labelOf(permission, words)),
    permission: printable(permission),
    object: object && printable(object),
    over: over && printable(over.first(10).join(', ') + more),
    sensitive,
    escalation: opens?.how,
    broad,
  };
}

const heldThrough = (sources: readonly Source[]): Holding[] =>
  sources.flatMap(({ holdings }) => holdings.filter(({ tacit }) => !tacit));

interface Numbering extends Pick<Review, 'permissions' | 'grants'> {
  readonly numbered: (holdings: readonly Holding[]) => number[];
}

function numbering(lists: Iterable<readonly Holding[]>): Numbering {
  const distinct = new Set<Holding>();
  for (const list of lists) for (const holding of list) distinct.add(holding);
  const described = remembered(permissionOf);
  const sorted = [...distinct].sort(
    (a, b) =>
      Number(b.sensitive ?? false) - Number(a.sensitive ?? false) ||
      Number(b.broad ?? false) - Number(a.broad ?? false) ||
      Number(b.opens !== undefined) - Number(a.opens !== undefined) ||
      byName(described(a).label, described(b).label) ||
      compare(a.unconfirmed ?? '', b.unconfirmed ?? ''),
  );
  const permissions: Permission[] = [];
  const grants: Grant[] = [];
  const numbers = new Map<Holding, number>();
  for (const holding of sorted) {
    if (permissions.at(-1)?.label !== described(holding).label) permissions.push(described(holding));
    const permission = permissions.length - 1;
    const doubt = holding.unconfirmed ?? holding.extent.inexact;
    const unconfirmed = doubt && printable(doubt);
    const last = grants.at(-1);
    if (last?.permission !== permission || last.unconfirmed !== unconfirmed)
      grants.push({ permission, unconfirmed });
    numbers.set(holding, grants.length - 1);
  }
  const numbered = (holdings: readonly Holding[]): number[] =>
    holdings
      .map((holding) => numbers.get(holding) ?? 0)
      .sort((a, b) => a - b)
      // Of two ways to hold one permission, the certain one sorts first and stays.
      .filter((id, at, all) => at === 0 || grants[all[at - 1] ?? 0]?.permission !== grants[id]?.permission);
  return { permissions, grants, numbered };
}

export function reviewOf(origin: Origin, { evaluation }: Access): Review {
  const groups = evaluation
    .groups()
    .filter(({ template }) => !template)
    .map((group) => ({ ...group, members: group.members, holdings: heldThrough(group.sources()) }))
    .sort((a, b) => byName(a.name, b.name) || compare(a.kind, b.kind));
  const subjects = [...evaluation.people(), ...(evaluation.others ?? [])].sort(byName);
  const memberships = new Map(subjects.map((name): [string, number[]] => [name, []]));
  groups.forEach(({ members }, index) => members.forEach((name) => memberships.get(name)?.push(index)));

  const positionOf = positionFinder();
  const positions = new Map<Position, number>();
  const people = subjects.map((name): Person => {
    const position = entryOf(positions, positionOf(evaluation.sourcesOf(name)), () => positions.size);
    return [printable(name), position, memberships.get(name) ?? []];
  });
  const held = Array.from(positions.keys(), ({ sources }) => heldThrough(sources));
  const { permissions, grants, numbered } = numbering([...held, ...groups.map(({ holdings }) => holdings)]);
  return {
    ...origin,
    permissions,
    grants,
    positions: held.map(numbered),
    people,
    groups: groups.map(({ kind, name, members, holdings }) => ({
      kind,
      name: printable(name),
      size: members.length,
      grants: numbered(holdings),
    })),
    findings: evaluation
      .remarks()
      .map(({ type, name, message }) => ({ type, name: printable(name), message: printable(message) }))
      .sort((a, b) => compare(b.type, a.type) || byName(a.name, b.name)),
  };
}
