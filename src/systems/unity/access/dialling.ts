import type { ClassOfServiceSpec } from '../../../generated/unity/ClassOfService.js';
import type { RestrictionTableSpec } from '../../../generated/unity/RestrictionTable.js';
import type { Answer, Holding } from '../../../model/legacy-access.js';
import { equal } from '../../../model/json.js';
import { RingfenceError } from '../../../model/problems.js';
import type { Resource, State } from '../../../model/state.js';
import { longDistance } from '../factory.js';
import { classesOf, isLive, tablesOf } from '../objects.js';
import { passes, rangesOf, type NumberRange } from './numbers.js';

export const uses = ['transfer', 'outcall', 'fax'] as const;
export type Use = (typeof uses)[number];

/** What a class of service's restriction tables let its members dial. */
export interface Dialling {
  /** `chain` leads to the class. A pattern means any number that matches it, and no number means any. */
  answer(chain: string, settings: ClassOfServiceSpec, use: Use, number: string | undefined): Answer;
  holdings(settings: ClassOfServiceSpec, use: Use, permission: string): Holding[];
}

/** Takes a number as people write it, or the label of a range, which ends with one. */
export function readNumber(text: string): string {
  const number = (/\(such as (\S+)\)$/.exec(text)?.[1] ?? text).replace(/[\s().\p{Pd}]/gu, '');
  if (/^[0-9*#+?]+$/.test(number)) return number;
  throw new RingfenceError(
    `"${text}" is not a number to dial. Give digits, such as 90114420, or a pattern, such as 9011*.`,
  );
}

/** Elsewhere a star is the key, as in *72. */
const isPattern = (number: string): boolean => /\?|\*$/.test(number);

interface Judgement {
  /** Absent when it cannot be told. */
  readonly allowed?: boolean;
  /** Follows the table's name. */
  readonly why: string;
}

/** A pattern is allowed when any number that matches it is. */
function judge(table: RestrictionTableSpec, number: string): Judgement {
  let example: string | undefined = number;
  if (isPattern(number)) {
    const both = [table, { patterns: [{ pattern: number, blocked: false }] }];
    const ranges = rangesOf(both);
    if (ranges.some((range) => range.example === undefined))
      return { why: ': its patterns are too intricate to search; give a number' };
    example = ranges.find((range) => both.every(range.allowedBy))?.example;
  }
  if (example === undefined)
    return { allowed: false, why: ` blocks every number${number === '*' ? '' : ` that matches ${number}`}` };
  const { allowed, why } = passes(table, example);
  return { allowed, why: ` → ${example}: ${why}` };
}

function tableFor(
  state: State,
  settings: ClassOfServiceSpec,
  use: Use,
): Resource<RestrictionTableSpec> | undefined {
  return tablesOf(state).get(settings.restrictionTables?.[use] ?? '');
}

function tablesInUse(state: State): RestrictionTableSpec[] {
  return [...classesOf(state).values()].flatMap(({ spec }) =>
    uses.flatMap((use) => tableFor(state, spec, use)?.spec ?? []),
  );
}

export function dialling(state: State, other: State = state): Dialling {
  let divided: NumberRange[] | undefined;
  const ranges = (): NumberRange[] => (divided ??= rangesOf([state, other].flatMap(tablesInUse)));

  function doubtAbout({ name, builtIn, spec }: Resource<RestrictionTableSpec>): string | undefined {
    if (isLive(state) || !builtIn || name === 'Default Transfer' || !equal(spec.patterns, longDistance))
      return undefined;
    return `Cisco does not list the patterns of ${name}, so they are taken to be those of Default Transfer`;
  }

  // Every member of a class asks the same, and a pattern is a search.
  const judged = new Map<string, Judgement>();

  return {
    answer(chain, settings, use, number) {
      const table = tableFor(state, settings, use);
      if (table === undefined)
        return { verdict: 'unknown', reasons: [`${chain} names no ${use} restriction table`] };
      const through = `${chain} → restriction table ${table.name}`;
      const key = `${number} ${table.name}`;
      const judgement = judged.get(key) ?? judge(table.spec, number ?? '*');
      judged.set(key, judgement);
      const { allowed, why } = judgement;
      const doubt = doubtAbout(table);
      if (allowed === undefined || doubt)
        return { verdict: 'unknown', reasons: [`${through}${why}`, ...(doubt ? [doubt] : [])] };
      return { verdict: allowed ? 'yes' : 'no', reasons: [`${through}${why}`] };
    },
    holdings(settings, use, permission) {
      const table = tableFor(state, settings, use);
      if (table === undefined) return [];
      const unconfirmed = doubtAbout(table);
      const allowed = ranges().filter((range) => range.allowedBy(table.spec));
      return allowed.map(({ label }) => ({ permission, object: label, ...(unconfirmed && { unconfirmed }) }));
    },
  };
}
