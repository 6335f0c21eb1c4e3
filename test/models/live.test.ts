import { describe, test } from 'vitest';
import { allGuards, liveSite } from '../support/project.js';
import { answerFaults, carriedOut, complaint, planFaults, reviewFaults, shareOf } from './agreement.js';
import { added, holdings, minus, subjectOf } from './holdings.js';
import { runs, sampled, sharing } from './running.js';
import { systems } from './systems.js';
import { sample } from '../support/sample.js';

/** What some state along the way gives, and neither end does, unless the plan warned of it for that subject. */
function overreach(model, { plan, states }) {
  // The order of steps rests on an assumption that docs/cucm.md lists: a role that omits a resource does not deny it.
  const worlds = model.worlds.filter(({ omissionDenies }) => !omissionDenies);
  const [first, ...later] = states.map((state) => holdings({ ...model, worlds }, state));
  const last = later.pop() ?? first;
  const warnings = plan.warnings.filter((warning) => /Split the plan/i.test(warning));
  const isAnnounced = (line) =>
    warnings.some((warning) => new RegExp(` ${subjectOf(line)}[ ,)]`).test(warning));
  return later.flatMap((held, index) => {
    const extra = new Set(held.flatMap((lines, world) => minus(lines, first[world], last[world])));
    return complaint(
      `after write ${index + 1} of ${later.length + 1}`,
      [...extra].filter((line) => !isAnnounced(line)),
    );
  });
}

/** Applies the edit to a simulator and rolls it back, reading the simulator's own data after every write. */
async function journey(system, first, second) {
  const { model, sites, words } = system;
  const { start, read, backend } = system.server;
  const server = await start(first.state);
  try {
    const lab = liveSite(system.name, server, first.manifests, { ...sites.target, backend });
    await lab.ok('apply', '--auto-approve', ...allGuards);
    lab.write('manifests/site.yaml', second.manifests);

    let states;
    server.inject({
      type: 'hook',
      always: true,
      when: ({ isWrite }) => isWrite,
      after: () => states.push(read(server)),
    });
    async function run(command) {
      states = [read(server)];
      return { plan: await carriedOut(lab, command), states };
    }

    const apply = await run('apply');
    const [before, after] = [apply.states[0], apply.states.at(-1)];
    const questions = shareOf(words.questions(after), apply.states.length, 4);
    const faults = {
      plan: planFaults(system, apply.plan, before, after),
      answers: [
        ...(await reviewFaults(system, lab, after, '--snapshot')),
        ...(await answerFaults(system, lab, after, questions, '--snapshot')).faults,
      ],
      steps: overreach(model, apply),
      rollback: [],
    };
    if (apply.states.length === 1) return faults;

    const rollback = await run('rollback');
    const [had, has] = [before, rollback.states.at(-1)].map((state) => holdings(model, state));
    faults.steps.push(...overreach(model, rollback).map((fault) => `in the rollback, ${fault}`));
    faults.rollback.push(
      ...complaint('held only after the rollback', [...added(had, has).possible]),
      ...complaint('not restored', [...added(has, had).possible]),
      ...planFaults(system, rollback.plan, after, rollback.states.at(-1)).map(
        (fault) => `rollback's plan: ${fault}`,
      ),
    );
    return faults;
  } finally {
    await server.close();
  }
}

describe.each(sample(systems, 1, 2))('the model of $name, live', (system) => {
  const holds = sharing(system, { isLive: true, hard: sampled(1), more: runs(0, 3) }, journey);

  test('the access diff and the effect are its difference', holds('plan'));
  test('can, who and the review agree with it', holds('answers'));
  test('no state between two requests is wider than both ends, unless the plan said so', holds('steps'));
  test('a rollback restores what everyone held', holds('rollback'));
});
