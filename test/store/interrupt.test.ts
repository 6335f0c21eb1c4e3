import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { logOf } from '../audit/reading.js';
import { declare, liveLab } from '../backends/systems.js';
import * as cucm from '../cucm/scenarios.js';
import { start } from './process.js';
import { group, hosted } from './repositories.js';
import { sample, slowTest } from '../support/sample.js';

/** Applies three groups, and runs `interrupt` while the server holds the first write. */
async function interrupted(store, interrupt) {
  const { simulator, lab: source } = await liveLab('cucm', cucm);
  declare(source, [group('Alpha', ['ana']), group('Beta'), group('Gamma')]);
  const lab = store === 'branch' ? hosted(source).clone() : source;
  const child = start(lab, ['apply', '--auto-approve']);
  simulator.inject({ type: 'hook', when: ({ isWrite }) => isWrite, before: () => interrupt(child) });
  const ending = await child.ended;
  const { runs, locks } = await logOf(lab);
  return {
    simulator,
    lab,
    ending,
    locks,
    run: runs[0],
    results: runs[0].changes.map(({ result }) => result),
  };
}

test.for(
  sample(
    [
      ['SIGINT', 'folder'],
      ['SIGINT', 'branch'],
      ['SIGTERM', 'folder'],
      ['SIGHUP', 'folder'],
    ],
    1,
  ),
)('%s finishes the step in hand, records it and releases the lock in a %s', async ([signal, store]) => {
  const { simulator, lab, ending, locks, run, results } = await interrupted(store, async (child) => {
    child.signal(signal);
    await child.hasSaid('Stopping after the step in hand');
  });
  expect(ending).toMatchObject({ code: 1, stderr: expect.stringContaining('1 of 3 steps were done') });
  expect([simulator.group('Alpha').members, simulator.group('Beta')]).toEqual([['ana'], undefined]);
  expect([run.result, ...results]).toEqual(['interrupted', 'done', 'not started', 'not started']);
  expect(locks).toEqual([]);
  await lab.converge();
});

test('SIGTERM after SIGINT gives up the request, records the run, unlocks and exits', async () => {
  const { ending, locks, run, results } = await interrupted('folder', async (child) => {
    child.signal('SIGINT');
    await child.hasSaid('Stopping after the step in hand');
    child.signal('SIGTERM');
    await child.ended;
  });
  expect([ending.code, locks]).toEqual([1, []]);
  expect([run.result, ...results]).toEqual(['interrupted', 'in flight', 'not started', 'not started']);
});

slowTest('Ctrl-C again stops at once, and the log shows what was in flight', async () => {
  const { lab, ending, results } = await interrupted('folder', async (child) => {
    child.signal('SIGINT');
    await child.hasSaid('Stopping after the step in hand');
    // Any sooner, and it is taken for npm's echo of the first.
    await sleep(600);
    child.signal('SIGINT');
    await child.ended;
  });
  expect(ending.code).toBe(1);
  expect(results).toEqual(['in flight', 'not started', 'not started']);
  await lab.converge();
});
