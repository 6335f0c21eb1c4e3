import type { RestrictionTableSpec } from '../../../../generated/unity/RestrictionTable.js';
import { isUnworded } from '../../wire.js';
import { digits, explore, lengths, longest, symbolsFor, type Machine } from './machine.js';

export interface Rule {
  /**
   * `?` is any character and `*` any run of them. A table's letters are in lower case, which leaves two capitals for
   * ringfence's own patterns: `X` is a digit and `D` any run of digits.
   */
  readonly pattern: string;
  readonly blocked: boolean;
}

/** The first rule that matches decides. What none matches is blocked. */
export interface Rules {
  readonly rules: readonly Rule[];
  readonly shortest: number;
  readonly longest: number;
}

export function rulesOf({ minDigits = 1, maxDigits = longest, patterns = [] }: RestrictionTableSpec): Rules {
  const rules = patterns.map(({ pattern, blocked = true }) => ({ pattern: pattern.toLowerCase(), blocked }));
  return { rules, shortest: minDigits, longest: maxDigits };
}

/** The server has limits or patterns that a manifest cannot state. */
export function isUnreadable({ minDigits, maxDigits, patterns }: RestrictionTableSpec): boolean {
  return !Array.isArray(patterns) || isUnworded(minDigits) || isUnworded(maxDigits);
}

/** CUCM's route patterns write a digit as X. Here that is a letter, so the pattern matches no number. */
export function routePatternFault(pattern: string): string | undefined {
  if (!/^[0-9*?#+x]+$/i.test(pattern) || !/\dx|xxx/i.test(pattern)) return undefined;
  return `"${pattern}" matches no number, since X is a letter to Unity Connection. Write "${pattern.replace(/x/gi, '?')}".`;
}

export function allowing(patterns: readonly string[]): Rules {
  return { rules: patterns.map((pattern) => ({ pattern, blocked: false })), shortest: 1, longest };
}

const repeats = (token: string | undefined): boolean => token === '*' || token === 'D';

function takes(token: string | undefined, character: string | undefined): boolean {
  if (token === '*' || token === '?') return true;
  if (token === undefined || character === undefined) return false;
  return token === 'X' || token === 'D' ? digits.includes(character) : token === character;
}

/** Positions in tokens, in order, after one more character. An undefined token ends a pattern. */
function advance(
  tokens: readonly (string | undefined)[],
  positions: readonly number[],
  character: string | undefined,
): number[] {
  const reached: number[] = [];
  for (const at of positions)
    if (takes(tokens[at], character)) enter(tokens, repeats(tokens[at]) ? at : at + 1, reached);
  return reached;
}

/** Adds a position, and each later one that is reached without reading a character. */
function enter(tokens: readonly (string | undefined)[], from: number, reached: number[]): number[] {
  for (let at = from; ; at++) {
    if (at > (reached.at(-1) ?? -1)) reached.push(at);
    if (!repeats(tokens[at])) return reached;
  }
}

/** Follows every position at once: a regular expression would backtrack on many stars. */
function matches(pattern: string, text: string): boolean {
  const tokens = pattern.split('');
  return text
    .split('')
    .reduce((positions, character) => advance(tokens, positions, character), enter(tokens, 0, []))
    .includes(tokens.length);
}

export interface Decision {
  readonly allowed: boolean;
  readonly why: string;
}

export function decide({ rules, shortest, longest }: Rules, text: string): Decision {
  if (text.length < shortest) return { allowed: false, why: `numbers need at least ${shortest} digits` };
  if (text.length > longest) return { allowed: false, why: `numbers may have at most ${longest} digits` };
  const first = rules.find(({ pattern }) => matches(pattern, text));
  if (first === undefined) return { allowed: false, why: 'no pattern matches' };
  return {
    allowed: !first.blocked,
    why: `pattern ${first.pattern} is ${first.blocked ? 'blocked' : 'allowed'}`,
  };
}

/** What the rules allow, or undefined where they are too intricate. */
export function compile({ rules, shortest, longest }: Rules): Machine | undefined {
  const tokens = rules.flatMap(({ pattern }) => [...pattern.split(''), undefined]);
  const allows = rules.flatMap(({ pattern, blocked }) => Array<boolean>(pattern.length + 1).fill(!blocked));
  const symbols = symbolsFor(rules.flatMap(({ pattern }) => pattern.replace(/[?XD]/g, '').split('')));

  // A pattern that has come to its last star matches whatever follows, so nothing after it counts any more.
  const settled = (positions: number[]): number[] => {
    const last = positions.findIndex((at) => tokens[at] === '*' && tokens[at + 1] === undefined);
    if (last < 0) return positions;
    const star = positions[last] ?? 0;
    const rival = positions.slice(0, last).findLastIndex((at) => allows[at] !== allows[star]);
    return [...positions.slice(0, rival + 1), ...(allows[star] ? [star, star + 1] : [])];
  };

  const start: number[] = [];
  for (let at = 0; at < tokens.length; at++) if (tokens[at - 1] === undefined) enter(tokens, at, start);
  const found = explore(settled(start), String, symbols.length + 1, (positions, column) =>
    settled(advance(tokens, positions, symbols[column])),
  );
  const permitted = lengths(shortest, longest);
  const acceptsOf = (positions: readonly number[]): bigint =>
    allows[positions.find((at) => tokens[at] === undefined) ?? -1] ? permitted : 0n;
  return found && { symbols, next: found.next, accepts: found.states.map(acceptsOf) };
}

/** Simpler rules that allow all that these do: no pattern has anything after a star. */
export function widened({ rules, ...limits }: Rules): Rules {
  const simple = rules.flatMap(({ pattern, blocked }) => {
    const start = pattern.replace(/\*.*/s, '*');
    return blocked && start !== pattern ? [] : { pattern: start, blocked };
  });
  return { ...limits, rules: simple };
}
