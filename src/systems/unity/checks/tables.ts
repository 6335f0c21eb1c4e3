import type { RestrictionTableSpec } from '../../../generated/unity/RestrictionTable.js';
import type { Hit, Site } from '../../../model/check.js';
import type { Source } from '../../../model/evaluation.js';
import { entryOf } from '../../../model/memo.js';
import { compare } from '../../../model/names.js';
import { isDialled, uses, type Dialled, type Table } from '../access/dialling.js';
import type { NumberSet } from '../access/numbers/number-set.js';
import { isUnreadable } from '../access/numbers/patterns.js';
import { templatesOf } from '../objects.js';

export type Patterns = NonNullable<RestrictionTableSpec['patterns']>;

/** A table in the hands of people, or of the next user from a template. */
export interface UsedTable {
  readonly table: Table;
  readonly holdings: readonly Dialled[];
  readonly classes: string[];
  people: number;
}

export function dialledIn(sources: readonly Source[], permission: string): Dialled[] {
  const all = sources.flatMap(({ holdings }) => holdings.filter(isDialled));
  return all.filter((holding) => holding.permission === permission && !holding.tacit);
}

export function usedTables({ state, access }: Site): UsedTable[] {
  const copied = new Set(Array.from(templatesOf(state).values(), ({ spec }) => spec.classOfService));
  const used = new Map<Table, UsedTable>();
  for (const group of access.evaluation.groups().toSorted((a, b) => compare(a.name, b.name))) {
    if (group.kind !== 'ClassOfService' || (group.members.length === 0 && !copied.has(group.name))) continue;
    for (const use of uses) {
      const holdings = dialledIn(group.sources(), use);
      const table = holdings[0]?.table;
      if (!table || isUnreadable(table.spec)) continue;
      const entry = entryOf(used, table, () => ({ table, holdings, classes: [], people: 0 }));
      if (entry.classes.at(-1) === group.name) continue;
      entry.classes.push(group.name);
      entry.people += group.members.length;
    }
  }
  return [...used.values()];
}

export type Leak = Pick<Hit, 'example' | 'inferred'>;

/** One of `numbers` that the holdings have. Where the patterns are too intricate to rule that out, only the doubt. */
export function leakIn(holdings: readonly Dialled[], numbers: NumberSet | undefined): Leak | undefined {
  const leaks = holdings.flatMap(({ extent, unconfirmed }) => {
    const shared = numbers?.meet(extent);
    const example = shared?.example();
    return shared ? { example, inferred: example === undefined ? shared.inexact : unconfirmed } : [];
  });
  return leaks.findLast(({ example }) => example !== undefined) ?? leaks[0];
}
