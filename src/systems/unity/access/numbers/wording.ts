import { diagramOf, type Node } from './diagram.js';
import { lengthBit, lengths, memberLengths, type Machine } from './machine.js';
import { outlineOf } from './outline.js';

/** Unity Connection's own default, which goes without saying. */
const usualLongest = 40;
const mostStarts = 300;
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
  for (let length = 0; all >> BigInt(length) > 0n; length++) {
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
    for (const [character, next] of node.branches()) ways.set(next, [...(ways.get(next) ?? []), character]);
    const onward = [...ways].map(([next, characters]): [Node, string] => [next, oneOf(characters)]);
    if (node.rest && !node.rest.plain) {
      const named = node.branches().map(([character]) => character);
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

export const fingerprint = (hash: number): string => (hash >>> 0).toString(16).padStart(8, '0');

/**
 * Words for a set that is not empty. They depend on nothing but its members. One that patterns cannot put briefly
 * gets a fingerprint, so that two such sets still read differently.
 */
export function describe(machine: Machine, abroad: boolean): string {
  const longest = Math.max(...memberLengths(machine));
  const root = diagramOf(machine);
  const sort = abroad ? 'international numbers ' : '';
  const simple = byStarts(root, longest);
  if (simple !== undefined) return sort + simple;

  const limit = longest === usualLongest ? '' : ` of up to ${longest} digits`;
  const { pattern, exact } = outlineOf(machine, root, longest);
  if (exact) return sort + pattern + limit;
  if (pattern !== '*') return `part of ${sort}${pattern}, set ${fingerprint(root.hash)}`;
  const others = { ...machine, accepts: machine.accepts.map((some) => lengths(1, longest) & ~some) };
  const exception = abroad ? undefined : outlineOf(others, diagramOf(others), longest);
  if (exception?.exact) return `any number${limit} except ${exception.pattern}`;
  return `some ${sort.trim() || 'numbers'}, set ${fingerprint(root.hash)}`;
}
