import { holdingLabel, type AccessModel, type Finding, type Holding } from '../../model/legacy-access.js';
import { caseless, compare, listed } from '../../model/names.js';
import { printable } from '../escape.js';

/** Whose access a review shows. */
export interface Origin {
  readonly name: string;
  /** The system, and where its state was read. */
  readonly source: string;
  readonly planned: boolean;
}

export interface Permission extends Omit<Holding, 'over' | 'unconfirmed'> {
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
  readonly findings: readonly Finding[];
}

const labelOf = (holding: Holding): string =>
  holding.over ? `${holding.permission} over ${holding.object}` : holdingLabel(holding);

const byName = (a: string, b: string): number => compare(caseless(a), caseless(b)) || compare(a, b);

function permissionOf(holding: Holding): Permission {
  const { permission, object, over, sensitive, escalation, broad } = holding;
  return {
    label: printable(labelOf(holding)),
    permission: printable(permission),
    object: object && printable(object),
    over: over && printable(listed([...over].sort(), 10)),
    sensitive,
    escalation,
    broad,
  };
}

interface Numbering extends Pick<Review, 'permissions' | 'grants'> {
  readonly numbered: (holdings: readonly Holding[]) => number[];
}

function numbering(lists: Iterable<readonly Holding[]>): Numbering {
  const distinct = new Set<Holding>();
  for (const list of lists) for (const holding of list) distinct.add(holding);
  const sorted = [...distinct].sort(
    (a, b) =>
      Number(b.sensitive ?? false) - Number(a.sensitive ?? false) ||
      Number(b.broad ?? false) - Number(a.broad ?? false) ||
      Number(b.escalation !== undefined) - Number(a.escalation !== undefined) ||
      byName(labelOf(a), labelOf(b)) ||
      compare(a.unconfirmed ?? '', b.unconfirmed ?? ''),
  );
  const permissions: Permission[] = [];
  const grants: Grant[] = [];
  const numbers = new Map<Holding, number>();
  for (const holding of sorted) {
    const described = permissionOf(holding);
    if (permissions.at(-1)?.label !== described.label) permissions.push(described);
    const permission = permissions.length - 1;
    const unconfirmed = holding.unconfirmed && printable(holding.unconfirmed);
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

export function reviewOf(origin: Origin, model: AccessModel): Review {
  const groups = model.groups().toSorted((a, b) => byName(a.name, b.name) || compare(a.kind, b.kind));
  const memberships = new Map(model.subjects().map((name): [string, number[]] => [name, []]));
  groups.forEach(({ members }, index) => members.forEach((name) => memberships.get(name)?.push(index)));

  const positions = new Map<readonly Holding[], number>();
  const people = model
    .subjects()
    .toSorted(byName)
    .map((name): Person => {
      const holdings = model.holdings(name);
      const position = positions.get(holdings) ?? positions.size;
      positions.set(holdings, position);
      return [printable(name), position, memberships.get(name) ?? []];
    });
  const { permissions, grants, numbered } = numbering([
    ...positions.keys(),
    ...groups.map(({ holdings }) => holdings),
  ]);
  return {
    ...origin,
    permissions,
    grants,
    positions: Array.from(positions.keys(), numbered),
    people,
    groups: groups.map(({ kind, name, members, holdings }) => ({
      kind,
      name: printable(name),
      size: members.length,
      grants: numbered(holdings),
    })),
    findings: model
      .findings()
      .map(({ type, name, message }) => ({ type, name: printable(name), message: printable(message) }))
      .sort((a, b) => compare(b.type, a.type) || byName(a.name, b.name)),
  };
}
