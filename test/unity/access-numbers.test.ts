import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { dialPlanOf } from '../../src/systems/unity/access/numbers/dial-plan.js';
import { NumberSpace } from '../../src/systems/unity/access/numbers/number-set.js';
import { rulesOf } from '../../src/systems/unity/access/numbers/patterns.js';
import { shadowedPatterns } from '../../src/systems/unity/access/shadowed.js';
import * as d from './documents.js';

const space = new NumberSpace(dialPlanOf({}));
const specOf = (patterns, limits = {}) => d.table('T', patterns, { maxDigits: 40, ...limits }).spec;
const set = (patterns, limits = {}) => space.allowedBy(rulesOf(specOf(patterns, limits)));
const words = (numbers) => numbers?.words().object;
const FACTORY = ['!+*', '!9+*', '!91???????*', '!9011???????*', '!9???????????*', '!900', '*'];
const INTRICATE = ['!*7???????????????', '!*8*6*5*', '*'];

describe('words', () => {
  test.each([
    [['*'], 'any number (such as 95550123)'],
    [['944*'], '944* (such as 94450123)'],
    [['911'], '911'],
    [['????'], '???? (such as 1234)'],
    [['91*', '92*', '93*'], '9[1-3]* (such as 912125550123)'],
    [['901144*', '!9011*', '9*'], '9* except 9011*; 901144* (such as 95550123)'],
    [['901149???????*'], 'international numbers 901149???????* (such as 9011492079460000)'],
    [FACTORY, 'any number except 9???????????*, 900, 9011???????*, 91???????*, 9+*, +* (such as 95550123)'],
    [['Sales*@example.com'], 'sales*@example.com (such as sales@example.com)'],
    [['*@example.com'], '*@example.com (such as 5@example.com)'],
    [['!*5551234', '*'], 'any number except *5551234 (such as 95550123)'],
  ])('%j reads as %s', (patterns, expected) => {
    expect(words(set(patterns))).toBe(expected);
  });

  test('a set that patterns cannot put briefly has a code of its own', () => {
    const blocking = (...ends) => words(set([...ends.map((end) => `!9*${end}`), '9*']));
    expect(blocking('5551234', '976')).toMatch(/^part of 9\*, set [0-9a-f]{8} \(such as 95550123\)$/);
    expect(blocking('976', '5551234', '1976')).toBe(blocking('5551234', '976'));
    expect(blocking('5551234', '977')).not.toBe(blocking('5551234', '976'));
  });

  test('length limits are named unless they are the usual ones', () => {
    expect(words(set(['9*'], { minDigits: 3, maxDigits: 8 }))).toBe(
      '9??* of up to 8 digits (such as 95550123)',
    );
    expect(words(set(['9*'], { maxDigits: 50 }))).toBe('9*, of up to 50 digits (such as 95550123)');
  });

  test("examples follow the site's dial plan", () => {
    const german = new NumberSpace(dialPlanOf({ dialPlan: { trunkCodes: ['0'], international: ['00'] } }));
    const { abroad } = german.divided(german.allowedBy(rulesOf(specOf(FACTORY))));
    expect(words(abroad)).toBe('international numbers 000???????*, 0+???????* (such as 000442079460000)');
  });
});

describe('on small tables', () => {
  const longest = 4;
  const texts = [''];
  for (const text of texts) if (text.length < longest) texts.push(...[...'019a5'].map((next) => text + next));
  const table = fc.record({
    patterns: fc.array(fc.stringMatching(/^!?[019a?*]{1,3}$/), { minLength: 1, maxLength: 4 }),
    minDigits: fc.constantFrom(1, 2),
    maxDigits: fc.constantFrom(3, longest),
  });
  const members = ({ patterns, minDigits, maxDigits }) => {
    const expressions = patterns.map(
      (text) => new RegExp(`^${text.replace('!', '').replaceAll('?', '.').replaceAll('*', '.*')}$`),
    );
    const allows = (text) =>
      patterns[expressions.findIndex((one) => one.test(text))]?.startsWith('!') === false;
    return texts.filter((text) => text.length >= minDigits && text.length <= maxDigits && allows(text));
  };

  test('operations are exact, and two sets read alike only if they are equal', () => {
    const [byMembers, byWords] = [new Map(), new Map()];
    fc.assert(
      fc.property(table, table, (first, second) => {
        const [a, b] = [first, second].map(({ patterns, ...limits }) => set(patterns, limits));
        const [mine, theirs] = [members(first), new Set(members(second))];
        expect(a === undefined).toBe(mine.length === 0);
        if (!a || !b) return;
        for (const [result, expected] of [
          [a.minus(b), mine.filter((text) => !theirs.has(text))],
          [a.meet(b), mine.filter((text) => theirs.has(text))],
        ]) {
          expect(texts.filter((text) => result?.has(text))).toEqual(expected);
          expect(result === undefined).toBe(expected.length === 0);
          expect(result === a).toBe(expected.length === mine.length);
          if (!result) continue;
          expect(result.has(result.example())).toBe(true);
          const key = expected.join();
          expect(words(result)).toBe(byMembers.get(key) ?? words(result));
          expect(key).toBe(byWords.get(words(result)) ?? key);
          byMembers.set(key, words(result));
          byWords.set(words(result), key);
        }
      }),
      { seed: 7, numRuns: process.env.CI ? 750 : 250 },
    );
    expect(byWords.size).toBeGreaterThan(100);
  });
});

describe('a table that is too intricate to search', () => {
  const intricate = set(['!900*', ...INTRICATE]);

  test('still answers for one number, and for what its simple blocks cover', () => {
    expect(intricate.inexact).toContain('too intricate');
    expect(intricate.meet(space.one('90114420'))).toMatchObject({ inexact: undefined });
    expect(intricate.meet(space.one('8765'))).toBeUndefined();
    expect(intricate.meet(set(['900*']))).toBeUndefined();
    expect(intricate.meet(set(['9011*'])).inexact).toBeDefined();
  });

  test('is no change from itself, and may be one from another', () => {
    const again = new NumberSpace(dialPlanOf({})).allowedBy(rulesOf(specOf(['!900*', ...INTRICATE])));
    expect(intricate.minus(again)).toBeUndefined();
    const other = set(['!900*', '!*6???????????????', '*']);
    expect(intricate.minus(other).inexact).toBeDefined();
    expect(set(['8*']).minus(intricate).has('8765')).toBe(true);
    expect(words(intricate)).not.toBe(words(other));
  });
});

test.each([
  [['9*', '!9011*', '!*'], [1]],
  [['91*', '92*', '!9?', '!*'], []],
  [['!9011*', '9*', '!*'], []],
  [['901144*', '!9011*', '*'], []],
  [['1*', '!9*', '!9011*', '*'], []],
])('in %j the blocks at %j never apply, and let numbers through', (patterns, indexes) => {
  expect(shadowedPatterns(specOf(patterns)).map(({ index }) => index)).toEqual(indexes);
});
