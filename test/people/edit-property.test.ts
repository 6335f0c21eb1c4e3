// Files are written here line by line, so the test knows which lines an edit may touch without asking the editor.
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { planEdits } from '../../src/manifests/edit/index.js';
import { project } from '../support/project.js';

const plainNames = ['ana', 'Bo', 'cy.d', 'Ibáñez', 'ヘルプ', '0123', "o'neill", 'two words'];
const awkwardNames = [
  'a, b',
  '[x]',
  '#31',
  '*72',
  'k: v',
  'say "hi"',
  'DOM\\eve',
  'no',
  '- x',
  ' pad ',
  '😀',
  '&y',
];
const name = fc.constantFrom(...plainNames, ...awkwardNames);
const comment = fc.constantFrom('', '', ' # why, [not]', '   # é: -');
const item = fc.record({
  name,
  quote: fc.constantFrom('', '"', "'"),
  dated: fc.boolean(),
  comment,
  above: fc.boolean(),
});
const team = fc.record({
  items: fc.uniqueArray(item, { maxLength: 5, selector: (one) => one.name }),
  style: fc.constantFrom('block', 'unindented', 'flow', 'tall', 'tall without last comma', 'wrapped'),
  anchor: fc.constantFrom('', '', '', 'unused', 'shared'),
  note: fc.constantFrom(
    'note: text',
    'note: "quoted" # kept',
    'note: |\n  two\n  lines',
    'note: { a: b }',
    'note:\n  a: b',
  ),
  indent: fc.constantFrom('  ', '    '),
  comment,
});
const saving = fc.record({
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  encoding: fc.constantFrom('utf8', 'utf16le', 'utf16be'),
  mark: fc.constantFrom('', '\ufeff'),
  lastLineEnd: fc.boolean(),
});
const change = fc.oneof(
  fc.record({ action: fc.constant('add'), names: fc.uniqueArray(name, { minLength: 1, maxLength: 12 }) }),
  fc.record({ action: fc.constant('remove'), names: fc.uniqueArray(name, { minLength: 8 }) }),
  fc.record({
    action: fc.constant('set'),
    key: fc.constantFrom('note', 'fresh'),
    value: fc.oneof(name, fc.string({ unit: 'grapheme' }), fc.array(name), fc.record({ x: name })),
  }),
  fc.record({ action: fc.constant('delete'), key: fc.constant('note') }),
);

function itemText({ name, quote, dated }) {
  const bare = quote === '' && plainNames.includes(name);
  const text = bare ? name : quote === "'" ? `'${name.replaceAll("'", "''")}'` : JSON.stringify(name);
  return dated ? `{ name: ${text}, until: 2027-01-31 }` : text;
}

/** Each line says what it holds: `list` for the list's own punctuation, or names, or `note`. */
function listLines({ items, style, anchor, indent, comment }) {
  const head = `members:${anchor && ' &all'}`;
  const names = items.map((one) => one.name);
  const texts = items.map(itemText);
  if (style === 'flow' || items.length === 0) return [[`${head} [${texts.join(', ')}]${comment}`, 'list']];
  if (style === 'wrapped')
    return [
      [`${head} [${texts[0]},${comment}`, 'list'],
      [`${indent}${texts.slice(1).join(' , ')} ]`, 'list'],
    ];
  const isBlock = !style.startsWith('tall');
  const lines = items.flatMap((one, index) => {
    const isLast = index === items.length - 1;
    const pad = style === 'unindented' ? '' : indent;
    const isOpen = isLast && style !== 'tall';
    const text = isBlock ? `- ${texts[index]}` : `${texts[index]}${isOpen ? '' : ','}`;
    const holds = !isBlock && isOpen ? 'list' : [names[index]];
    return [...(one.above ? [[`${pad}# above`]] : []), [`${pad}${text}${one.comment}`, holds]];
  });
  return isBlock
    ? [[`${head}${comment}`, 'list'], ...lines]
    : [[`${head} [${comment}`], ...lines, [`${indent}]`]];
}

function documentLines(one, index) {
  const spec = [
    ...listLines(one),
    [''],
    ...one.note.split('\n').map((line) => [line, 'note']),
    ...(one.anchor === 'shared' ? [['again: *all']] : []),
    ['last: 1'],
  ];
  return [
    [index === 0 ? '# Teams' : '--- # next'],
    ['kind: Team'],
    [`metadata: { name: t${index} }`],
    ['spec:'],
    ...spec.map(([text, holds]) => [text && one.indent + text, holds]),
  ];
}

function encode(text, encoding) {
  const bytes = Buffer.from(text, encoding === 'utf8' ? 'utf8' : 'utf16le');
  return encoding === 'utf16be' ? bytes.swap16() : bytes;
}

const meaning = (text) =>
  parseAllDocuments(text, { schema: 'failsafe' }).map((document) => {
    expect(document.errors).toEqual([]);
    return document.toJS();
  });
const nameOf = (entry) => entry.name ?? entry;
const inOrder = (list) => list.map((entry) => JSON.stringify(entry)).sort();

test('an edited file means what was intended, and every other byte is the same', () => {
  const site = project();
  const file = join(site.dir, 'teams.yaml');
  const outcomes = { edited: 0, refused: 0 };
  const property = (teams, pick, { lineEnd, encoding, mark, lastLineEnd }, { action, names, key, value }) => {
    const chosen = pick % teams.length;
    const isList = names !== undefined;
    const mayChange = (holds) =>
      isList ? holds === 'list' || (action === 'remove' && names.includes(holds?.[0])) : holds === key;
    const lines = teams.flatMap((one, index) =>
      documentLines(one, index).map(([text, holds]) => ({
        text,
        fixed: index !== chosen || !mayChange(holds),
      })),
    );
    const texts = lines.map(({ text }) => text);
    site.write('teams.yaml', encode(mark + texts.join(lineEnd) + (lastLineEnd ? lineEnd : ''), encoding));

    const wanted = meaning(texts.join('\n'));
    const { spec } = wanted[chosen];
    const before = spec.members;
    const matches = (entry) => names.includes(nameOf(entry));
    if (action === 'add') spec.members = [...before, ...names];
    else if (action === 'remove') spec.members = before.filter((entry) => !matches(entry));
    else if (action === 'set') spec[key] = value;
    else delete spec[key];

    const document = { kind: 'Team', name: `t${chosen}` };
    const run = () =>
      planEdits([{ file, document, action, path: ['spec', key ?? 'members'], items: names, matches, value }]);
    if (isList && spec.members.length === before.length) return void expect(run()).toEqual([]);
    if (isList && teams[chosen].anchor === 'shared') {
      outcomes.refused++;
      return void expect(run).toThrow(/anchor \(&all\)\. Change this line by hand/);
    }
    outcomes.edited++;
    const [{ after }] = run();
    const text = new TextDecoder({ utf8: 'utf-8', utf16le: 'utf-16le', utf16be: 'utf-16be' }[encoding], {
      ignoreBOM: true,
      fatal: true,
    }).decode(after);
    expect([text.startsWith('\ufeff'), text.endsWith(lineEnd)]).toEqual([mark !== '', lastLineEnd]);
    const now = text.slice(mark.length, lastLineEnd ? -lineEnd.length : undefined).split(lineEnd);
    expect(now.join('')).not.toMatch(/[\r\n]/);

    const found = meaning(now.join('\n'));
    for (const { spec } of action === 'add' ? [found[chosen], wanted[chosen]] : [])
      spec.members = inOrder(spec.members);
    expect(found).toEqual(wanted);
    let at = 0;
    for (const { text } of lines.filter(({ fixed }) => fixed)) {
      at = now.indexOf(text, at) + 1;
      expect(at, `the line ${JSON.stringify(text)} stays`).toBeGreaterThan(0);
    }
    const newLines = action === 'add' ? names.length : action === 'set' ? 1 + Object.keys(value).length : 0;
    expect(now.length).toBeLessThanOrEqual(lines.length + newLines);
  };
  fc.assert(fc.property(fc.array(team, { minLength: 1, maxLength: 3 }), fc.nat(), saving, change, property), {
    seed: 13,
    numRuns: process.env.CI ? 1000 : 200,
  });
  expect(outcomes.edited).toBeGreaterThan(100);
  expect(outcomes.refused).toBeGreaterThan(5);
});
