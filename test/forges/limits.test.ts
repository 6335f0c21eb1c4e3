import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runnerOf } from '../../src/forges/index.js';
import { beyond } from '../../src/operations/reviewing/outline.js';
import { pagesOf } from '../../src/output/forge/page.js';
import { pageText, pageWithin, paragraphs } from '../../src/output/sections.js';
import { project } from '../support/project.js';

const seeded = { seed: 6, numRuns: 300 };

test('a page never passes its limit, and is whole or says that it is not', () => {
  const section = fc.record({
    rank: fc.constantFrom(0, 1, 2, 3),
    items: fc.array(
      fc.string({ unit: fc.constantFrom('a', 'ü', '山'), minLength: 1, maxLength: 60, size: 'max' }),
    ),
    title: fc.constantFrom(undefined, 'Title'),
    folded: fc.constantFrom(undefined, 'Folded'),
    blocks: fc.boolean(),
  });
  fc.assert(
    fc.property(fc.array(section), fc.integer({ min: 10, max: 2000 }), (sections, bytes) => {
      const page = pageWithin(sections, bytes, 'Cut.');
      expect(Buffer.byteLength(page)).toBeLessThanOrEqual(bytes);
      expect(page === pageText(sections) || page.endsWith('Cut.\n')).toBe(true);
      expect(page.split('<details>')).toHaveLength(page.split('</details>').length);
    }),
    seeded,
  );
});

test("one target's flood of warnings leaves room for the next one's", () => {
  const flood = { rank: 1, items: Array(10_000).fill('- A warning') };
  const page = pageWithin([flood, paragraphs('Second'), { rank: 1, items: ['- A guard'] }], 1000, 'Cut.');
  expect(page).toMatch(/- A warning\n\n_9,9\d\d entries left out._\n\nSecond\n\n- A guard/);
});

test("the job's summary stays within 1 MiB, with what was there before", () => {
  const folder = project({ summary: 'x'.repeat(500_000) });
  const runner = runnerOf({ GITHUB_STEP_SUMMARY: `${folder.dir}/summary` });
  const add = (sections) => runner.summarize(pagesOf({ runner }, 'plan', sections).summary);
  add([{ rank: 3, items: Array(100_000).fill('- 山田') }]);
  add([paragraphs('Too much. '.repeat(100_000))]);
  expect(Buffer.byteLength(folder.read('summary'))).toBeLessThanOrEqual(1024 * 1024);
  expect(folder.read('summary')).toContain('This is cut to fit.');
});

test('comparing outlines agrees with comparing every pair of statement and name', () => {
  const words = fc.uniqueArray(fc.constantFrom(...'abcde'));
  const outline = fc.array(fc.record({ statements: words, names: words }), { maxLength: 4 });
  const pairs = (effects) =>
    effects.flatMap(({ statements, names }) => statements.flatMap((s) => names.map((n) => s + n)));
  fc.assert(
    fc.property(outline, outline, (planned, reviewed) => {
      const unreviewed = pairs(planned).filter((pair) => !pairs(reviewed).includes(pair));
      expect(pairs(beyond(planned, reviewed)).sort()).toEqual(unreviewed.sort());
    }),
    seeded,
  );
});
