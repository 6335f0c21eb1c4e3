import type { RestrictionTableSpec } from '../../../generated/unity/RestrictionTable.js';
import { dialPlanOf } from './numbers/dial-plan.js';
import { NumberSpace } from './numbers/number-set.js';
import { decide, isUnreadable, rulesOf } from './numbers/patterns.js';

/** A block that never decides, although the table allows some of its numbers. */
export interface Shadowed {
  /** In `patterns`. */
  readonly index: number;
  /** One of its numbers that gets through. */
  readonly example: string;
  readonly message: string;
}

/** Those that can be proved: patterns that are too intricate to search are passed over. */
export function shadowedPatterns(
  spec: RestrictionTableSpec,
  space = new NumberSpace(dialPlanOf({})),
): Shadowed[] {
  if (isUnreadable(spec)) return [];
  const table = rulesOf(spec);
  const firstAllowed = table.rules.findIndex(({ blocked }) => !blocked);
  return table.rules.flatMap(({ pattern, blocked }, index) => {
    // The last star is fixed, and is there for what nothing else matches.
    if (!blocked || firstAllowed < 0 || index < firstAllowed || pattern === '*') return [];
    const own = space.allowedBy({ ...table, rules: [{ pattern, blocked: false }] });
    const allowed = space.allowedBy(table);
    const example = allowed && own?.meet(allowed)?.example();
    if (example === undefined) return [];
    const above = table.rules.slice(0, index).map((rule) => ({ ...rule, blocked: true }));
    if (space.allowedBy({ ...table, rules: [...above, { pattern, blocked: false }] })) return [];
    const { why } = decide(table, example);
    const written = spec.patterns?.[index]?.pattern;
    return {
      index,
      example,
      message: `the block of "${written}" never applies: ${example} gets through, because the earlier ${why}.`,
    };
  });
}
