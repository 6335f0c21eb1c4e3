import { afterTrunk, isNorthAmerican, startsAbroad, type DialPlan } from '../access/numbers/dial-plan.js';
import type { NumberSet, NumberSpace } from '../access/numbers/number-set.js';

/** Some costly numbers, and the pattern that a table blocks them with. */
export interface Danger {
  /** `X` is a digit and `D` any run of digits. */
  readonly patterns: readonly string[];
  readonly block: string;
}

export type Dangers = (plan: DialPlan) => Danger[];

const some = (count: number): string => 'X'.repeat(count);

/** A number of no fixed length may end with #. */
const openEnded = (start: string): string[] => [`${start}${some(7)}D`, `${start}${some(7)}D#`];

/** Dialled like a call within North America, and billed as one abroad. */
const caribbean = '242 246 264 268 284 345 441 473 649 658 664 721 758 767 784 809 829 849 868 869 876'.split(
  ' ',
);

const exactBlock = (pattern: string): string => pattern.replace(/D#?$/, '*').replaceAll('X', '?');

/** Without a trunk code, a block of all that starts this way would take extensions with it. */
function dangers(plan: DialPlan, start: string, patterns: readonly string[]): Danger[] {
  return plan.trunkCodes.flatMap((trunk) =>
    patterns.map((pattern) => ({
      patterns: [trunk + pattern],
      block: trunk === '' ? exactBlock(pattern) : trunk + start,
    })),
  );
}

const northAmerican =
  (list: Dangers): Dangers =>
  (plan) =>
    isNorthAmerican(plan) ? list(plan) : [];

export const international: Dangers = (plan) =>
  startsAbroad(plan).map((start) => ({
    patterns: openEnded(start),
    block: plan.international.includes(start) ? `${start}???????*` : `${start}*`,
  }));

export const operator = northAmerican((plan) => dangers(plan, '00', ['00']));

/** A table has room for these codes twice at most, so trunk codes of one digit share their blocks. */
export const premium = northAmerican((plan) => {
  const shared = plan.trunkCodes.length > 1 && plan.trunkCodes.every((trunk) => trunk.length === 1);
  return ['900', ...caribbean].flatMap((code) =>
    dangers(plan, `1${code}*`, [`1${code}${some(7)}`]).map((danger) =>
      shared ? { ...danger, block: `?1${code}???????*` } : danger,
    ),
  );
});

export const longDistance = northAmerican((plan) => dangers(plan, '1???????*', [`1${some(10)}`]));

// No area code or country code starts with 0, and 011 is the ordinary way abroad.
const leading = [...'23456789'];
const assisted = [
  '0',
  ...leading.flatMap((digit) => [`0${digit}${some(9)}`, `01${digit}${some(6)}D`, `01${digit}${some(6)}D#`]),
];
const carried = [...assisted, '00', `1${some(10)}`, ...openEnded('011')].map(
  (number) => `101${some(4)}${number}`,
);

export const bypass = northAmerican((plan) => [
  ...dangers(plan, '0*', assisted),
  ...dangers(plan, '101*', carried),
]);

export const outside: Dangers = (plan) => [
  ...afterTrunk(plan, ['']).map((trunk) => ({ patterns: openEnded(trunk), block: `${trunk}???????*` })),
  ...[international, operator, bypass].flatMap((list) => list(plan)),
];

export function numbersIn(space: NumberSpace, list: readonly Danger[]): NumberSet | undefined {
  return space.matching(list.flatMap(({ patterns }) => patterns));
}

/** The danger with a block of its own numbers alone, where the usual one would take some of `spared` too. */
export function sparing(space: NumberSpace, spared: NumberSet | undefined, danger: Danger): Danger {
  const [pattern = ''] = danger.patterns;
  const own = numbersIn(space, [danger]);
  const besides = spared && own && space.matching([danger.block])?.meet(spared)?.minus(own);
  return besides ? { ...danger, block: exactBlock(pattern) } : danger;
}
