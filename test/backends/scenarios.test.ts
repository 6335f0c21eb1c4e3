import { describe, expect, test } from 'vitest';
import { objectsIn } from '../audit/reading.js';
import { allGuards } from '../support/project.js';
import { declare, effort, liveLab, storedLab, systems } from './systems.js';

/** Custom objects, and the built-in ones that a scenario declares: the simulators invent the rest of a catalogue. */
function managed(lab, file, stages) {
  const declared = new Set(stages.flat().map(({ kind, metadata }) => `${kind}/${metadata.name}`));
  const { objects } = JSON.parse(lab.read(`.ringfence/${file}/lab.json`)).content;
  const entries = Object.entries(objects).flatMap(([kind, resources]) =>
    resources.map((resource) => [`${kind}/${resource.name}`, resource]),
  );
  // A live server lists every person; the stored backend knows only those that were declared.
  const counts = ([key, { builtIn }]) => declared.has(key) || !(builtIn || key.startsWith('User/'));
  return Object.fromEntries(entries.filter(counts));
}

const approved = ['--auto-approve', ...allGuards];

/** Applies a stage, and requires the next plan to be empty. Returns what undoing it must restore. */
async function advance(lab, stage, hasState) {
  const before = hasState ? await objectsIn(declare(lab, stage)) : undefined;
  const { stdout } = await declare(lab, stage).converge(...allGuards, '--format', 'json');
  return { lab, stage, before, run: JSON.parse(stdout).targets[0].run };
}

const summary = async (lab) =>
  (await lab.plan()).changes.map(({ action, kind, name }) => [action, kind, name]);

describe.each(systems)('%s, stored and live: applied, imported and undone', (system, table) => {
  const { comparable = (objects) => objects } = table;

  test.for(table.scenarios.slice(0, effort(1, Infinity)))('$name', async ({ stages }) => {
    const stored = storedLab(system, table);
    const live = (await liveLab(system, table)).lab;
    const atFirst = await summary(declare(stored, stages[0]));
    const history = [];
    for (const [index, stage] of stages.entries()) {
      // A stored backend has no file to look at before its first apply.
      history.unshift(await advance(stored, stage, index > 0), await advance(live, stage, true));
      const sofar = stages.slice(0, index + 1);
      const [onServer, inStore] = [managed(live, 'snapshots', sofar), managed(stored, 'state', sofar)];
      expect(comparable(onServer, inStore)).toEqual(comparable(inStore, onServer));
    }
    expect((await live.plan('--snapshot')).changes).toEqual([]);

    live.remove('manifests');
    await live.ok('import', '--out', 'manifests');
    expect((await live.plan()).changes).toEqual([]);
    live.remove('manifests');

    for (const { lab, stage, before, run } of history.filter(({ run }) => run !== undefined)) {
      await declare(lab, stage).ok('rollback', run, ...approved);
      if (before) expect(await objectsIn(lab)).toEqual(before);
    }
    expect(await summary(declare(stored, stages[0]))).toEqual(atFirst);
  });
});
