import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { projects as cucm } from '../cucm/arbitrary.js';
import { allGuards, site } from '../support/project.js';
import { projects as ucware } from '../ucware/arbitrary.js';
import { projects as unity } from '../unity/arbitrary.js';

const settings = { seed: 20261221, numRuns: process.env.CI ? 20 : 4, endOnFailure: true };

// Sets, as opposed to ordered lists such as a restriction table's patterns.
const sets = new Set(['members', 'applicationUsers', 'roles', 'privileges', 'grants']);

function shuffled(items, random) {
  return items
    .map((item) => [random.next().value, item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);
}

/** The same value, with its keys and the items of its sets in another order. */
function reordered(value, random, isSet = false) {
  if (Array.isArray(value)) return isSet ? shuffled(value, random) : value;
  if (typeof value !== 'object') return value;
  const entries = Object.entries(value).map(([key, inner]) => [
    key,
    reordered(inner, random, isSet || sets.has(key)),
  ]);
  return Object.fromEntries(shuffled(entries, random));
}

describe.each(Object.entries({ cucm, unity, ucware }))('any valid %s project', (system, projects) => {
  test('plans empty after apply, also on top of another project, and after import', () =>
    fc.assert(
      fc.asyncProperty(projects, projects, async (first, second) => {
        const lab = site(system, first, { prune: true });
        await lab.converge(...allGuards);
        await lab.write('manifests/site.yaml', second).converge(...allGuards);
        lab.remove('manifests');
        await lab.ok('import', '--out', 'manifests');
        expect((await lab.plan()).changes).toEqual([]);
      }),
      settings,
    ));

  test('plans the same in any order of files, documents, keys and set items', () =>
    fc.assert(
      fc.asyncProperty(projects, fc.infiniteStream(fc.noBias(fc.nat())), async (documents, random) => {
        const mixed = shuffled(documents, random).map((document) => reordered(document, random));
        const other = site(system, mixed.splice(0, 2));
        for (const [index, document] of mixed.entries())
          other.write(`manifests/${random.next().value % 3}/${index}.yml`, [document]);
        const plan = async (lab) => (await lab.ok('plan', '--format', 'json')).stdout;
        expect(await plan(other)).toBe(await plan(site(system, documents)));
      }),
      settings,
    ));
});
