// The quick reader is only a short cut: with it and without, a file has the same values, positions and errors.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { findManifestFiles } from '../../src/manifests/discover.js';
import { limits } from '../../src/manifests/limits.js';
import { parseDocuments } from '../../src/manifests/parse.js';
import { readQuickly } from '../../src/manifests/quick.js';

const pathsIn = (value, path = []) => [
  path,
  ...Object.entries(value && typeof value === 'object' ? value : {}).flatMap(([key, inner]) =>
    pathsIn(inner, [...path, Array.isArray(value) ? Number(key) : key]),
  ),
];

/** As text, so that the order of keys counts too. */
const reading = (text, quick, positions = true) =>
  JSON.stringify(
    Array.from(parseDocuments('a.yaml', text, quick), ({ value, faults, locate }) => ({
      value,
      faults,
      positions: positions && pathsIn(value).map(locate),
    })),
  );

const expectSame = (text, positions?) =>
  expect(reading(text, true, positions)).toBe(reading(text, false, positions));

test.each([
  ['a: 0123\nb: +4930123\nc: no\nd: ~\ne: 1e3\n', { a: '0123', b: '+4930123', c: 'no', d: '~', e: '1e3' }],
  ['--- # One\na:\n- b # Two\n\n# Three\n- c: d\n  e:\nf: -1', { a: ['b', { c: 'd', e: null }], f: '-1' }],
  [
    `a: [ "*72", 'O''Neil', 9#1, ]\nb: { c: 10:30, "d":[] }`,
    { a: ['*72', "O'Neil", '9#1'], b: { c: '10:30', d: [] } },
  ],
  [
    'a:\n  [\n    ヘルプ デスク,\n    josé\u00a0\n  ]\nb: [\n  c\n]\n',
    { a: ['ヘルプ デスク', 'josé'], b: ['c'] },
  ],
  ['# Nothing\n', null],
])('reads %j itself', (text, value) => {
  expect(readQuickly(text)).toEqual(value);
  expectSame(text);
});

const aliases = `a: &a [${'x,'.repeat(999)}]\nb: [${'*a,'.repeat(600)}]\n`;

test.each([
  ['a merge key', 'a: &a { b: c }\nd:\n  <<: *a\n', '"d":{"b":"c"}'],
  ['a merge key without an alias', 'd:\n  <<: { b: c }\n', '"d":{"b":"c"}'],
  ['a duplicate key', 'a: b\na: c\n', 'it is also on line 3'],
  ['a value lost to a comment', 'code: #31\n', '#31 would be lost'],
  ['a quote that is never closed', "a: 'b\n", 'not valid YAML'],
  ['a long key', `${'k'.repeat(1025)}: b\n`, '1024'],
  ['deep nesting', `a: ${'['.repeat(70)}${']'.repeat(70)}\n`, 'limit of 64 levels'],
  [
    'aliases that pass the limit together',
    `${aliases}---\nq: r\n---\n${aliases}`,
    'limit of 1,000,000 values',
  ],
])('leaves %s to yaml, between documents that it reads', (_, document, outcome) => {
  const text = `x: y\n---\n${document}---\ny: z\n`;
  expect(readQuickly(document)).toBeUndefined();
  expect(reading(text, true, false)).toContain(outcome);
  expectSame(text, document.length < 1000);
});

test('declines a document that is past the limit on length, and reads a group of 100,000', () => {
  const members = (count) => `members:\n${'  - ana\n'.repeat(count)}`;
  expect(readQuickly(members(100_000)).members).toHaveLength(100_000);
  expect(readQuickly(members(Math.ceil(limits.documentTokens / 6)))).toBeUndefined();
});

test('reads the examples and templates as yaml does', () => {
  const files = findManifestFiles(['examples', 'templates/cucm', 'templates/unity', 'templates/ucware'], []);
  expect(files.length).toBeGreaterThan(10);
  for (const file of files) expectSame(readFileSync(file, 'utf8'));
});

const words = [
  'a',
  'b',
  'name',
  'Help Desk',
  '0123',
  '+4930123',
  'no',
  'null',
  '-1',
  '9#1',
  '10:30',
  'é',
  'ヘルプ',
];
const odd = [
  '<<',
  '__proto__',
  '*72',
  '#31',
  "O'Neil",
  'a: b',
  'a, b',
  '',
  '?x',
  '“a”',
  'a\\b',
  'a\nb',
  '😀',
];
const word = fc.oneof({ weight: 12, arbitrary: fc.constantFrom(...words) }, fc.constantFrom(...odd));
const { mapping } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, word, word, fc.array(tie('value'), { maxLength: 3 }), tie('mapping')),
  mapping: fc.array(fc.tuple(word, tie('value')), { minLength: 1, maxLength: 3 }).map(Object.fromEntries),
}));
const style = fc.record({
  collectionStyle: fc.constantFrom('any', 'any', 'flow'),
  defaultStringType: fc.constantFrom('PLAIN', 'PLAIN', 'QUOTE_SINGLE', 'QUOTE_DOUBLE'),
  defaultKeyType: fc.constantFrom('PLAIN', null),
  flowCollectionPadding: fc.boolean(),
  indent: fc.integer({ min: 1, max: 4 }),
  indentSeq: fc.boolean(),
  lineWidth: fc.constantFrom(0, 30),
});
const document = fc
  .tuple(mapping, style)
  .map(([value, how]) => stringify(value, { ...how, schema: 'failsafe' }));
const slips = [
  ...' \n\t:-,#[]{}\'"?&*!|>%\\\u00a0\u3000\u2028\u0085',
  ...[
    '',
    '  ',
    '\n\n',
    '\n  ',
    ': ',
    '- ',
    '? ',
    ' # c',
    ' #c',
    ' #1',
    '\n# c\n',
    '\n   # c\n',
    '\n#1\n',
    '\n \n',
  ],
  ...[
    '\n---\n',
    '\n--- ',
    '\n...\n',
    '---',
    '&x ',
    '*x',
    '<<: ',
    '\na: b',
    ' [a, b]',
    ' { a: b }',
    ' [a,\n b]',
  ],
];
const slip = fc.tuple(fc.nat(), fc.boolean(), fc.nat(2), fc.constantFrom(...slips));

/** Types over a place in the text, or over the end of its line. */
function withSlip(text, [place, atLineEnd, cut, typed]) {
  const inside = place % (text.length + 1);
  const at = atLineEnd ? `${text}\n`.indexOf('\n', inside) : inside;
  return text.slice(0, at) + typed + text.slice(at + (cut === 2 ? 1 : 0));
}

test('any file, in any style and with any slips, reads the same either way', () => {
  const file = fc
    .tuple(fc.array(document, { minLength: 1, maxLength: 3 }), fc.array(slip, { maxLength: 4 }))
    .map(([documents, typed]) => typed.reduce(withSlip, documents.join('---\n')));
  const numRuns = process.env.CI ? 4000 : 800;
  let taken = 0;
  fc.assert(
    fc.property(file, (text) => {
      if (readQuickly(text.split('\n---\n')[0])) taken++;
      expectSame(text);
    }),
    { seed: 15, numRuns },
  );
  // Both readers must have had their share.
  expect(taken / numRuns).toBeGreaterThan(0.3);
  expect(taken / numRuns).toBeLessThan(0.8);
});
