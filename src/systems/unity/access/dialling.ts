import type { RestrictionTableSpec } from '../../../generated/unity/RestrictionTable.js';
import type { Holding } from '../../../model/evaluation.js';
import type { Extent } from '../../../model/extent.js';
import { equal } from '../../../model/json.js';
import { remembered } from '../../../model/memo.js';
import { RingfenceError } from '../../../model/problems.js';
import type { Resource, State } from '../../../model/state.js';
import { longDistance } from '../factory.js';
import { factoryTables, installedName, tablesThatMayBe } from '../installed.js';
import { isLive } from '../objects.js';
import { longest } from './numbers/machine.js';
import type { NumberSet, NumberSpace } from './numbers/number-set.js';
import { decide, isUnreadable, routePatternFault, rulesOf } from './numbers/patterns.js';

export type Table = Resource<RestrictionTableSpec>;

export const uses = ['transfer', 'outcall', 'fax'] as const;
export type Use = (typeof uses)[number];

/** A holding that has its own last steps in a chain. */
export interface Explained extends Holding {
  readonly ending: (wanted: Extent) => readonly string[];
}

/** Numbers that a table lets through. */
export interface Dialled extends Explained {
  readonly extent: NumberSet;
  readonly table?: Table;
}

export const isExplained = (holding: Holding): holding is Explained => 'ending' in holding;
export const isDialled = (holding: Holding): holding is Dialled => 'table' in holding;

const separators = /[\s().\p{Pd}]/gu;

/** Takes a number or URI as people write it, a pattern, or the words for a set, which end with a number. */
export function readNumbers(typed: string, space: NumberSpace): { text: string; numbers: NumberSet } {
  const written = (/\(such as (\S+)\)$/.exec(typed)?.[1] ?? typed).trim();
  const fault = routePatternFault(written.replace(separators, ''));
  if (fault !== undefined) throw new RingfenceError(fault);
  const isUri = /^[!-~]+$/.test(written) && /@|^(?=.*[a-z]).*[*?]/i.test(written);
  const text = isUri ? written.toLowerCase() : written.replace(separators, '');
  if (text.length > longest || !(isUri || /^[0-9*#+?]+$/.test(text)))
    throw new RingfenceError(
      `"${typed}" is not a number to dial. Give digits, such as 90114420, a URI, such as bo@example.com, or a pattern, such as 9011*.`,
    );
  // In a number, a star that does not come last is the key, as in *72.
  const isPattern = (isUri ? /[*?]/ : /\?|\*$/).test(text);
  return { text, numbers: (isPattern && space.matching([text])) || space.one(text) };
}

/** How a table decides on one of these numbers. */
export function verdictOn({ spec }: Table, numbers: NumberSet): string {
  const example = numbers.example();
  if (example === undefined || isUnreadable(spec)) return numbers.words().object ?? '';
  return `${example}: ${decide(rulesOf(spec), example).why}`;
}

/** Dialling abroad is a holding of its own, because it is sensitive. */
function holdingsOver(
  space: NumberSpace,
  numbers: NumberSet | undefined,
  common: Omit<Dialled, 'extent'>,
): Dialled[] {
  const { abroad, home } = numbers ? space.divided(numbers) : {};
  return [
    ...(abroad ? [{ ...common, extent: abroad, sensitive: true }] : []),
    ...(home ? [{ ...common, extent: home }] : []),
  ];
}

export function anyNumber(space: NumberSpace, permission: string, unconfirmed?: string): Dialled[] {
  const ending = (wanted: Extent): string[] => [`${permission} to ${wanted.words().object}`];
  return holdingsOver(space, space.everything, { permission, ending, unconfirmed, table: undefined });
}

function doubtAbout(state: State, table: Table): string | undefined {
  const name = installedName(table) ?? factoryTables.transfer;
  if (isLive(state) || name === factoryTables.transfer || !equal(table.spec.patterns, longDistance))
    return undefined;
  return `Cisco does not list the patterns of ${name}, so they are taken to be those of ${factoryTables.transfer}`;
}

export interface Dialling {
  readonly space: NumberSpace;
  through(table: Table, permission: string): Dialled[];
  /** Through the factory table that has this job, whatever it is called. */
  throughFactory(name: string, permission: string): Dialled[];
}

export function dialling(state: State, space: NumberSpace): Dialling {
  function through(table: Table, permission: string): Dialled[] {
    const via = [`restriction table ${table.name}`];
    if (isUnreadable(table.spec)) {
      const doubt = `ringfence cannot read the rules of ${table.name}`;
      return anyNumber(space, permission, doubt).map((holding) => ({ ...holding, via, table }));
    }
    const ending = remembered((wanted: Extent) => [verdictOn(table, wanted as NumberSet)]);
    const common = { permission, via, table, ending, unconfirmed: doubtAbout(state, table) };
    const allowed = space.allowedBy(rulesOf(table.spec));
    // Where the patterns are only assumed, so is what they block.
    const blocked = common.unconfirmed && allowed && space.everything.minus(allowed);
    return [
      ...holdingsOver(space, allowed, common),
      ...(blocked ? [{ ...common, extent: blocked, tacit: true }] : []),
    ];
  }

  return {
    space,
    through,
    throughFactory: (name, permission) =>
      tablesThatMayBe<RestrictionTableSpec>(state, name).flatMap((table) => {
        const holdings = through(table, permission);
        if (installedName(table) === name) return holdings;
        const unconfirmed = `the server does not show whether ${table.name} is the table that was installed as ${name}`;
        return holdings.map((holding) => ({ ...holding, unconfirmed }));
      }),
  };
}
