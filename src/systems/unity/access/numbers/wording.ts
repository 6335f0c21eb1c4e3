import { diagramOf, type Node } from './diagram.js';
import { exampleOf } from './example.js';
import { isEmpty, lengthBit, lengths, memberLengths, split, type Machine } from './machine.js';
import { allowing, compile } from './patterns.js';

/** Unity Connection's own default, which goes without saying. */
const usualLongest = 40;
const mostStarts = 400;
const mostPatterns = 60;

/** The numbers that begin in one way and have one of some lengths, less exceptions. */
interface Part {
  readonly patterns: readonly string[];
  readonly lengths: bigint;
  readonly except: string[];
}

interface Span {
  readonly shortest: number;
  readonly longest: number;
}

/** The unbroken runs of `all` that have one of `wanted`. */
function runsOf(all: bigint, wanted: bigint): Span[] {
  const runs: Span[] = [];
  for (let length = 0; all >= lengthBit(length); length++) {
    const shortest = length;
    while (all & lengthBit(length)) length++;
    if (lengths(shortest, length - 1) & wanted) runs.push({ shortest, longest: length - 1 });
  }
  return runs;
}

/** `open` is the length that a final star stands for. */
function patternOf(start: readonly string[], { shortest, longest }: Span, open: number): string {
  const fixed = start.join('') + '?'.repeat(shortest - start.length);
  if (longest === shortest) return fixed;
  const pattern = fixed === '?' ? 'any number' : `${fixed}*`;
  return longest === open ? pattern : `${pattern} of up to ${longest} digits`;
}

/** "9", "[2-9]", "[^01]". The star key is in brackets, to tell it from the wildcard. */
function oneOf(characters: readonly string[], not = ''): string {
  const all = characters.join('');
  if (!not && all.length === 1 && all !== '*') return all;
  const runs = all.replace(/\d{3,}/g, (run) =>
    '0123456789'.includes(run) ? `${run[0]}-${run.at(-1)}` : run,
  );
  return `[${not}${runs}]`;
}

/** The set as patterns that look at how a number starts, or undefined where that would take too many. */
function byStarts(root: Node, longest: number): string | undefined {
  const parts: Part[] = [];
  let [starts, patterns] = [0, 0];
  const open = Math.max(longest, usualLongest);

  function visit(node: Node, start: readonly string[], inherited: bigint, above: readonly Part[]): boolean {
    if (++starts > mostStarts || patterns > mostPatterns) return false;
    const possible = lengths(Math.max(start.length, 1), longest);
    const [added, removed] = [node.lengths & ~inherited, inherited & possible & ~node.lengths];
    for (const part of above) {
      const runs = runsOf(possible & ~node.lengths, removed & part.lengths);
      part.except.push(...runs.map((run) => patternOf(start, run, longest)));
      patterns += runs.length;
    }
    if (added) {
      const own = runsOf(node.lengths, added);
      const covered = own.reduce((all, run) => all | lengths(run.shortest, run.longest), 0n);
      const part = { patterns: own.map((run) => patternOf(start, run, open)), lengths: covered, except: [] };
      parts.push(part);
      patterns += own.length;
      above = [...above, part];
    }
    const ways = new Map<Node, string[]>();
    for (const [character, next] of node.branches) ways.set(next, [...(ways.get(next) ?? []), character]);
    const onward = [...ways].map(([next, characters]): [Node, string] => [next, oneOf(characters)]);
    if (node.rest && !node.rest.plain) {
      const named = node.branches.map(([character]) => character);
      onward.push([node.rest, named.length > 0 ? oneOf(named, '^') : '?']);
    }
    return onward.every(([next, step]) => visit(next, [...start, step], node.lengths, above));
  }

  if (!visit(root, [], 0n, [])) return undefined;
  const words = parts.map(({ patterns, except }) =>
    except.length > 0 ? `${patterns.join(', ')} except ${except.join(', ')}` : patterns.join(', '),
  );
  const limit = longest > usualLongest ? `, of up to ${longest} digits` : '';
  return words.join(parts.some(({ except }) => except.length > 0) ? '; ' : ', ') + limit;
}

function within(machine: Machine, other: Machine | undefined): boolean {
  const outside = other && split(machine, other)?.outside;
  return outside !== undefined && isEmpty(outside);
}

/** The narrowest pattern with one star that has the whole set, and whether the set is all of it. */
function outline(machine: Machine, longest: number): { pattern: string; exact: boolean } {
  const member = exampleOf(machine, []);
  const numbersOf = (pattern: string): Machine | undefined => compile({ ...allowing([pattern]), longest });
  let [start, end] = [0, member.length];
  const pattern = (from: number, to: number): string => `${member.slice(0, from)}*${member.slice(to)}`;
  while (start < end && within(machine, numbersOf(pattern(start + 1, end)))) start++;
  while (start < end && within(machine, numbersOf(pattern(start, end - 1)))) end--;
  const all = numbersOf(pattern(start, end));
  return { pattern: pattern(start, end), exact: all !== undefined && within(all, machine) };
}

export const fingerprint = (hash: number): string => hash.toString(16).padStart(8, '0');

/**
 * Words for a set that is not empty. They depend on nothing but its members. One that patterns cannot put briefly
 * gets a fingerprint, so that two such sets still read differently.
 */
export function describe(machine: Machine): string {
  const longest = Math.max(...memberLengths(machine));
  const root = diagramOf(machine);
  const simple = byStarts(root, longest);
  if (simple !== undefined) return simple;

  const limit = longest === usualLongest ? '' : ` of up to ${longest} digits`;
  const { pattern, exact } = outline(machine, longest);
  if (exact) return pattern + limit;
  const everything = compile({ ...allowing(['*']), longest });
  const others = pattern === '*' && everything ? split(everything, machine)?.outside : undefined;
  const exception = others && outline(others, longest);
  if (exception?.exact) return `any number${limit} except ${exception.pattern}`;
  return `${pattern === '*' ? 'some numbers' : `part of ${pattern}`}, set ${fingerprint(root.hash)}`;
}
