import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { declare, effort, liveLab, systems } from '../backends/systems.js';
import { projects as cucm } from '../cucm/arbitrary.js';
import { allGuards, ringfence, site } from '../support/project.js';
import { sample } from '../support/sample.js';
import { projects as ucware } from '../ucware/arbitrary.js';
import { projects as unity } from '../unity/arbitrary.js';
import { lastRun, objectsIn } from './reading.js';

const approved = ['--auto-approve', ...allGuards];

/** Returns the run's name, or undefined when there was nothing to do. */
async function apply(lab, documents) {
  const { stdout } = await declare(lab, documents).ok('apply', ...approved, '--format', 'json');
  return JSON.parse(stdout).targets[0].run;
}

async function rollBack(lab, before, ...args) {
  await lab.ok('rollback', ...args, ...approved);
  expect(await objectsIn(lab)).toEqual(before);
}

describe.each(systems)('%s', (system, table) => {
  describe.each(sample(['interrupted', 'failed'], 1))(
    'a run that was %s at any write is undone',
    (ending) => {
      test.for(table.scenarios.slice(0, ending === 'failed' ? effort(1, 3) : 1))(
        '$name',
        async ({ stages: [first, second] }) => {
          const { simulator, lab } = await liveLab(system, table);
          await apply(lab, first);
          const before = await objectsIn(declare(lab, second));
          let undone = 0;
          for (let at = 1; undone < effort(2, 5); at++) {
            const stop = new AbortController();
            const effect =
              ending === 'failed' ? { type: 'drop-before' } : { type: 'hook', before: () => stop.abort() };
            const fault = simulator.inject({ ...effect, at, when: ({ isWrite }) => isWrite });
            await ringfence(['apply', ...approved], { cwd: lab.dir, env: lab.env, signal: stop.signal });
            simulator.clearFaults();
            if (fault.fired === 0) break;
            if ((await lastRun(lab)).result === ending) undone++;
            await rollBack(lab, before);
          }
          expect(undone).toBeGreaterThan(1);
        },
      );
    },
  );
});

test.each(Object.entries({ cucm, unity, ucware }))('any %s apply is undone', (system, projects) =>
  fc.assert(
    fc.asyncProperty(projects, projects, async (first, second) => {
      const lab = site(system, first, { prune: true });
      fc.pre((await apply(lab, first)) !== undefined);
      const before = await objectsIn(lab);
      fc.pre((await apply(lab, second)) !== undefined);
      await rollBack(lab, before);
    }),
    { seed: 20261221, numRuns: process.env.CI ? 15 : 3, endOnFailure: true },
  ),
);
