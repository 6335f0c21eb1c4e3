import { existsSync, lstatSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { editText } from '../../src/manifests/edit/file.js';
import { editFiles, planEdits, writeChanges } from '../../src/manifests/edit/index.js';
import { project } from '../support/project.js';

const add = (...items) => ({ action: 'add', path: ['m'], items });
const remove = (...names) => ({
  action: 'remove',
  path: ['m'],
  matches: (item) => names.includes(item?.name ?? item),
});
const set = (path, value) => ({ action: 'set', path: path.split('.'), value });
const drop = (path) => ({ action: 'delete', path: path.split('.') });
const edited = (text, ...edits) =>
  editText(
    'a.yaml',
    text,
    edits.map((edit) => ({ file: 'a.yaml', ...edit })),
  );
const many = Array.from({ length: 12 }, (_, index) => `person-${10 + index}`);
const team = (name) => `kind: Team\nmetadata: { name: ${name} }\n`;

describe('an edit changes only its own text', () => {
  test.each([
    ['m:\n  - bo # why\n  - ana\n# end\n', add('cy'), 'm:\n  - bo # why\n  - ana\n  - cy\n# end\n'],
    ['m:\n- bo\n- dee', add('eve', 'Cy', 'ana'), 'm:\n- ana\n- bo\n- Cy\n- dee\n- eve'],
    ['m: [bo, ana] # two\n', add('cy'), 'm: [bo, ana, cy] # two\n'],
    ["m: ['bo']\n", add("o'neill"), "m: ['bo', 'o''neill']\n"],
    ['m: [\n  bo, # why\n  ana\n]\n', add('cy'), 'm: [\n  bo, # why\n  ana,\n  cy\n]\n'],
    ['m: []\n', add('0123', 'no', 'a, b', '*'), 'm: ["0123", "no", "a, b", "*"]\n'],
    ['m: [] # none\n', add(...many), `m: # none\n${many.map((name) => `  - ${name}\n`).join('')}`],
    ['a: 1\n', add({ name: 'bo', until: '2027-01-31' }), 'a: 1\nm: [{ name: bo, until: 2027-01-31 }]\n'],
    ['m: &unused [bo]\n', add('cy'), 'm: &unused [bo, cy]\n'],
    ['m: [a, b, c]\n', remove('b'), 'm: [a, c]\n'],
    ['m: [a, b, c]\n', remove('b', 'c'), 'm: [a]\n'],
    ['m: [a, b]\n', remove('a', 'b'), 'm: []\n'],
    ['m: [\n  a, # one\n  b, # two\n]\n', remove('a'), 'm: [\n  b, # two\n]\n'],
    [
      'm:\n  # first\n  - a\n  - name: b\n    until: x\n\nz: 1\n',
      remove('b'),
      'm:\n  # first\n  - a\n\nz: 1\n',
    ],
    ['m: # all\n  - a\nz: 1\n', remove('a'), 'm: [] # all\nz: 1\n'],
    ['a: "x" # why\n', set('a', 'y'), 'a: "y" # why\n'],
    ['a: # later\n', set('a.b', 3), 'a: # later\n  b: 3\n'],
    ['a: { b: 1 }\n', set('a.c', true), 'a: { b: 1, c: true }\n'],
    ['a: |\n  long\n  text\n\nb: 1\n', set('a', 'short'), 'a: short\n\nb: 1\n'],
    ['a: &x { b: 1 }\nc:\n  <<: *x\n', set('c.b', 2), 'a: &x { b: 1 }\nc:\n  <<: *x\n  b: 2\n'],
    ['a:\n  b: 1\nc: 2\n', drop('a.b'), 'a: {}\nc: 2\n'],
    ['a: { b: 1, c: 2 }\n', drop('a.c'), 'a: { b: 1 }\n'],
    ['a:   01\n', set('a', '01'), 'a:   01\n'],
    ['\ufeffm:\r\n  - b\r\n  - c\r\n', add('a', 'd'), '\ufeffm:\r\n  - a\r\n  - b\r\n  - c\r\n  - d\r\n'],
  ])('%j', (before, edit, after) => expect(edited(before, edit)).toBe(after));

  test('documents come and go, and the comments at the top stay', () => {
    const text = `# ours\n${team('a')}---\n# about b\n${team('b')}---\n${team('c')}`;
    const without = (name) => edited(text, { action: 'removeDocument', document: { kind: 'Team', name } });
    expect(without('a')).toBe(`# ours\n---\n# about b\n${team('b')}---\n${team('c')}`);
    expect(without('b')).toBe(`# ours\n${team('a')}---\n${team('c')}`);
    const value = { kind: 'Team', metadata: { name: 'd' } };
    expect(edited('a: 1\r\nb: 2', { action: 'addDocument', value })).toBe(
      'a: 1\r\nb: 2\r\n---\r\nkind: Team\r\nmetadata:\r\n  name: d\r\n',
    );
  });
});

test.each([
  ['m: &all [a]\nn: *all\n', add('b'), 4, /anchor \(&all\).*by hand: add b to m/],
  ['n: &all [a]\nm: *all\n', remove('a'), 5, /alias \*all.*by hand: remove a from m/],
  ['n: &x { m: [a] }\n<<: *x\n', add('b'), 2, /merge key/],
])('an edit of a shared value names the line to change: %j', (text, edit, line, message) => {
  const faults = (() => {
    try {
      edited(`---\n${team('a')}${text}`, edit);
    } catch (error) {
      return error.diagnostics;
    }
  })();
  expect(faults).toMatchObject([{ position: { line }, message: expect.stringMatching(message) }]);
});

describe('files', () => {
  const files = () => {
    const site = project({ 'a.yaml': 'm: [a]\n', 'b.yaml': 'm: &x [a]\nn: *x\n', 'c.yaml': team('c') });
    return { site, at: (name, edit) => ({ file: join(site.dir, name), ...edit }) };
  };

  test('none is written when one edit is unsafe', async () => {
    const { site, at } = files();
    await expect(editFiles([at('a.yaml', add('b')), at('b.yaml', add('b'))])).rejects.toThrow(
      'no file was changed',
    );
    expect(site.read('a.yaml')).toBe('m: [a]\n');
  });

  test('those already written are put back when a later one cannot be', async () => {
    const { site, at } = files();
    const edits = [
      at('a.yaml', add('b')),
      at('c.yaml', { action: 'removeDocument', document: { kind: 'Team', name: 'c' } }),
      at('new/d.yaml', { action: 'addDocument', value: { a: 1 } }),
      at('b.yaml/e.yaml', { action: 'addDocument', value: { a: 1 } }),
    ];
    await expect(editFiles(edits)).rejects.toThrow('cannot be written');
    expect([site.read('a.yaml'), site.read('c.yaml')]).toEqual(['m: [a]\n', team('c')]);
    expect(existsSync(join(site.dir, 'new'))).toBe(false);
  });

  test("someone else's change in the meantime is not overwritten", async () => {
    const { site, at } = files();
    const changes = planEdits([at('a.yaml', add('b'))]);
    writeFileSync(join(site.dir, 'a.yaml'), 'm: [z]\n');
    await expect(writeChanges(changes)).rejects.toThrow('changed it meanwhile');
    expect(site.read('a.yaml')).toBe('m: [z]\n');
  });

  test.skipIf(process.platform === 'win32')(
    'a link stays a link, and both names reach one file',
    async () => {
      const { site, at } = files();
      symlinkSync('a.yaml', join(site.dir, 'link.yaml'));
      await editFiles([at('link.yaml', add('b')), at('a.yaml', add('c'))]);
      expect(readFileSync(join(site.dir, 'a.yaml'), 'utf8')).toBe('m: [a, b, c]\n');
      expect(lstatSync(join(site.dir, 'link.yaml')).isSymbolicLink()).toBe(true);
    },
  );
});
