import type { Site } from '../../../model/check.js';
import { anyCaller } from '../../../model/evaluation.js';
import { lazy } from '../../../model/memo.js';
import type { Dialled, Table } from '../access/dialling.js';
import { numbersOf, type NumberSpace } from '../access/numbers/number-set.js';
import { isUnreadable } from '../access/numbers/patterns.js';
import { shadowedPatterns, type Shadowed } from '../access/shadowed.js';
import { tablesOf } from '../objects.js';
import * as dangers from './dangers.js';
import { mended, reordered } from './mend-table.js';
import { dialledIn, leakIn, usedTables, type Leak, type Patterns } from './tables.js';

/** Widest first, so that a fix can leave out the blocks that an earlier one covers. */
const lists = new Map([
  [dangers.longDistance, 'dial-long-distance'],
  [dangers.bypass, 'dial-bypass'],
  [dangers.international, 'dial-international'],
  [dangers.operator, 'dial-operator'],
  [dangers.premium, 'dial-premium'],
]);

export interface Gap {
  readonly leak: Leak;
  /** Those that get through. */
  readonly open: readonly dangers.Danger[];
}

/** All that is wrong with one table. */
export interface TableFaults {
  readonly table: Table;
  readonly classes: readonly string[];
  readonly people: number;
  readonly gaps: ReadonlyMap<dangers.Dangers, Gap>;
  /** An outside number that any caller can reach. */
  readonly callers: Leak | undefined;
  readonly shadowed: readonly Shadowed[];
  /**
   * A manifest gives the whole list, so one list clears all its findings that are not waived: pasting a second would undo the first.
   * Many sites want long distance, so only that finding's own fix blocks it.
   */
  readonly patterns: (withLongDistance: boolean) => Patterns;
}

function gapIn(
  holdings: readonly Dialled[],
  all: readonly dangers.Danger[],
  space: NumberSpace,
): Gap | undefined {
  const leak = leakIn(holdings, dangers.numbersIn(space, all));
  const getsThrough = (danger: dangers.Danger): boolean => {
    // Trying one number usually spares a search.
    const sample = danger.patterns[0]?.replaceAll('X', '5').replace('D', '') ?? '';
    return (
      holdings.some(({ extent }) => extent.has(sample)) ||
      !!leakIn(holdings, dangers.numbersIn(space, [danger]))
    );
  };
  return leak && { leak, open: all.filter(getsThrough) };
}

function survey(site: Site): TableFaults[] {
  const space = numbersOf(site.config);
  const used = new Map(usedTables(site).map((entry) => [entry.table, entry]));
  const ofCallers = dialledIn(site.access.evaluation.sourcesOf(anyCaller), 'systemTransfer');
  const outside = dangers.numbersIn(space, dangers.outside(space.plan));
  const readable = [...tablesOf(site.state).values()].filter(({ spec }) => !isUnreadable(spec));
  return readable.map((table) => {
    const { holdings = [], classes = [], people = 0 } = used.get(table) ?? {};
    const gaps = new Map<dangers.Dangers, Gap>();
    const isWaived = (check = ''): boolean =>
      site.waived?.({ check, kind: 'RestrictionTable', name: table.name }) === true;
    const wanted = [...lists].flatMap(([list, check]) => (isWaived(check) ? list(space.plan) : []));
    const spared = wanted.length > 0 ? dangers.numbersIn(space, wanted) : undefined;
    for (const list of holdings.length > 0 ? lists.keys() : []) {
      const gap = gapIn(holdings, list(space.plan), space);
      if (gap)
        gaps.set(list, { ...gap, open: gap.open.map((danger) => dangers.sparing(space, spared, danger)) });
    }
    const callers = leakIn(
      ofCallers.filter((holding) => holding.table === table),
      outside,
    );
    const mend = (skipped?: dangers.Dangers): (() => Patterns) =>
      lazy(() => {
        const blocking = [...gaps].flatMap(([list, { open }]) =>
          list === skipped || isWaived(lists.get(list)) ? [] : open,
        );
        const closed = callers && !isWaived('system-transfer-open') ? outside : undefined;
        const patterns = mended(table.spec, blocking, closed, space);
        return isWaived('pattern-shadowed') ? patterns : reordered({ ...table.spec, patterns }, space);
      });
    const [usual, strict] = [mend(dangers.longDistance), mend()];
    const patterns = (withLongDistance: boolean): Patterns => (withLongDistance ? strict() : usual());
    return { table, classes, people, gaps, callers, shadowed: shadowedPatterns(table.spec, space), patterns };
  });
}

const surveys = new WeakMap<Site, readonly TableFaults[]>();

export function tableFaults(site: Site): readonly TableFaults[] {
  const found = surveys.get(site) ?? survey(site);
  surveys.set(site, found);
  return found;
}
