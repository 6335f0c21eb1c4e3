import type { RestrictionTableSpec } from '../../../generated/unity/RestrictionTable.js';
import type { NumberSet, NumberSpace } from '../access/numbers/number-set.js';
import { allowing, decide } from '../access/numbers/patterns.js';
import { shadowedPatterns } from '../access/shadowed.js';
import type { Danger } from './dangers.js';
import type { Patterns } from './tables.js';

/** A server's list may repeat a pattern or go on after a star, which changes nothing, and a manifest may not. */
function tidied(patterns: Patterns): Patterns {
  const star = patterns.findIndex(({ pattern }) => pattern === '*');
  const live = star < 0 ? patterns : patterns.slice(0, star + 1);
  return live.filter(({ pattern }, at) => live.findIndex((first) => first.pattern === pattern) === at);
}

/** Leaves out a block that earlier ones cover. Read as a number, a danger's `X` is matched only by a wildcard. */
function blocksFor(dangers: readonly Danger[]): Patterns {
  const blocks: string[] = [];
  const isBlocked = (pattern: string): boolean =>
    ['', 'X'.repeat(20)].every((run) => decide(allowing(blocks), pattern.replace('D', run)).allowed);
  for (const { patterns, block } of dangers) if (!patterns.every(isBlocked)) blocks.push(block);
  return blocks.map((pattern) => ({ pattern, blocked: true }));
}

function closedTo(outside: NumberSet, patterns: Patterns, space: NumberSpace): Patterns {
  const harmless = patterns.filter(
    ({ pattern, blocked }) => blocked !== false || !space.matching([pattern.toLowerCase()])?.meet(outside),
  );
  return [...harmless, { pattern: '*', blocked: true }];
}

/** A block goes above the first pattern that allows its numbers among others. Narrower exceptions stay above it. */
export function reordered(spec: RestrictionTableSpec, space: NumberSpace): Patterns {
  const all = spec.patterns ?? [];
  const blocks = shadowedPatterns(spec, space).flatMap(({ index }) => all[index] ?? []);
  if (blocks.length === 0) return all;
  const moved = blocks.reduce(
    (rows, block) => {
      const own = space.matching([block.pattern.toLowerCase()]);
      const at = rows.findIndex(({ pattern, blocked }) => {
        const other = blocked === false ? space.matching([pattern.toLowerCase()]) : undefined;
        return own && other?.meet(own) && other.minus(own);
      });
      return rows.toSpliced(Math.max(at, 0), 0, block);
    },
    all.filter((row) => !blocks.includes(row)),
  );
  if (shadowedPatterns({ ...spec, patterns: moved }, space).length === 0) return moved;
  const first = all.filter(({ pattern, blocked }) => blocked !== false && pattern !== '*');
  return [...first, ...all.filter((row) => !first.includes(row))];
}

/** The table's patterns with the dangers blocked, and none of `outside` allowed. */
export function mended(
  spec: RestrictionTableSpec,
  dangers: readonly Danger[],
  outside: NumberSet | undefined,
  space: NumberSpace,
): Patterns {
  const own = tidied(spec.patterns ?? []);
  return tidied([...blocksFor(dangers), ...(outside ? closedTo(outside, own, space) : own)]);
}
