import file from '../../../../schemas/unity/RestrictionTable.json' with { type: 'json' };
import type { RestrictionTableSpec } from '../../../generated/unity/RestrictionTable.js';
import { equal } from '../../../model/json.js';
import type { Kind, Preparation } from '../../../model/kind.js';
import { defaultsOf } from '../../../model/schema.js';
import { routePatternFault } from '../access/numbers/patterns.js';
import { shadowedPatterns } from '../access/shadowed.js';
import { mostPatterns, withoutRepeats, type CallPattern } from '../patterns.js';
import { describedBy } from '../wire.js';

type Context = Preparation<RestrictionTableSpec>;

function checkRepeats(patterns: readonly CallPattern[], { error, warn }: Context): void {
  const seen = new Set<string>();
  // A server can hold a second `*` above its fixed one, so an import or a rollback must be able to say so.
  const endsFixed = patterns.at(-1)?.pattern === '*';
  for (const [index, { pattern }] of patterns.slice(0, endsFixed ? -1 : undefined).entries()) {
    const path = ['patterns', index];
    if (seen.has(pattern)) error(path, `"${pattern}" is listed twice. Keep one.`);
    else if (pattern === '*' && endsFixed)
      warn(path, '"*" matches every number, so nothing after it counts. Keep only the last "*".');
    else if (pattern === '*')
      error(path, '"*" matches every number, so nothing after it would count. Put it last.');
    seen.add(pattern);
  }
}

function withFixedPattern(patterns: CallPattern[], blocked: boolean, { warn }: Context): CallPattern[] {
  if (patterns.some(({ pattern }) => pattern === '*')) return patterns;
  if (patterns.length > 0 && patterns.every((other) => other.blocked === blocked)) {
    const effect = `${blocked ? 'blocks' : 'allows'} every number, as its fixed last pattern "*" does`;
    warn(['patterns'], `this table ${effect}. End the list with { pattern: "*", blocked: ${!blocked} }.`);
  }
  return [...patterns, { pattern: '*', blocked }];
}

export const restrictionTable: Kind<RestrictionTableSpec> = {
  name: 'RestrictionTable',
  ...describedBy(file),
  maxNameLength: 64,
  renamesBuiltIn: true,
  prepare({ spec }, context) {
    const { existing, error, warn } = context;
    const base: RestrictionTableSpec = existing?.spec ?? defaultsOf(restrictionTable.schema);
    const { minDigits = 0, maxDigits = Infinity } = { ...base, ...spec };
    if (minDigits > maxDigits)
      error(['minDigits'], `minDigits (${minDigits}) must not be above maxDigits (${maxDigits}).`);
    if (spec.patterns === undefined) return spec;

    const stated = spec.patterns.map(({ pattern, blocked = true }) => ({ pattern, blocked }));
    checkRepeats(stated, context);
    for (const [index, { pattern }] of stated.entries()) {
      const fault = routePatternFault(pattern);
      if (fault !== undefined) warn(['patterns', index], fault);
    }
    const patterns = withoutRepeats(
      withFixedPattern(stated, base.patterns?.at(-1)?.blocked === true, context),
    );
    if (patterns.length - 1 > mostPatterns && !equal(patterns, base.patterns))
      warn(
        ['patterns'],
        `this table has ${patterns.length - 1} patterns besides the last, and Cisco allows ${mostPatterns} (100 in older releases), so a server may refuse the rest. Join some with ? or *, or allow a few and block "*".`,
      );
    for (const { index, message } of shadowedPatterns({ ...base, ...spec, patterns }))
      warn(['patterns', index], message);
    return { ...spec, patterns };
  },
};
