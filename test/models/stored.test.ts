import { describe, test } from 'vitest';
import { site } from '../support/project.js';
import { answerFaults, carriedOut, planFaults, policyFaults, reviewFaults, shareOf } from './agreement.js';
import { forHistories, runs, sampled, sharing } from './running.js';
import { systems } from './systems.js';

async function edited(system, first, second) {
  const lab = site(system.name, first.manifests, system.sites.target);
  await carriedOut(lab, 'apply');
  return lab.write('manifests/site.yaml', second.manifests);
}

const during = (stage, faults) => faults.map((fault) => `${stage}: ${fault}`);

/** Applies the edit, reviews the result and rolls it back. Questions and policies are about the plan to do it again. */
async function journey(system, first, second) {
  const lab = await edited(system, first, second);
  const { changes, access } = await carriedOut(lab, 'apply');
  const questions = shareOf(system.words.questions(second.state), access.length, 10);
  const faults = await reviewFaults(system, lab, second.state);

  const undoing = changes.length > 0 && (await carriedOut(lab, 'rollback'));
  const rollback = [
    ...during('its plan', undoing ? planFaults(system, undoing, second.state, first.state) : []),
    ...during('afterwards', await reviewFaults(system, lab, first.state)),
  ];
  // A plan also knows of people whom only the present state lists, so policies are held to the planned answers.
  const { faults: wrong, answers } = await answerFaults(system, lab, second.state, questions, '--planned');
  faults.push(
    ...wrong,
    ...during('planned', await reviewFaults(system, lab, second.state, '--planned')),
    ...(await policyFaults(system, lab, second.state, answers)),
  );
  return { answers: faults, rollback };
}

describe.each(systems)('the model of $name, stored', (system) => {
  const holds = sharing(system, { hard: sampled(1), more: runs(0, 5) }, journey);

  test('the access diff and the effect are its difference', () =>
    forHistories(system, { hard: sampled(3), more: runs(2, 40) }, async (first, second) =>
      planFaults(system, await (await edited(system, first, second)).plan(), first.state, second.state),
    ));
  test('can, who, the review and policies agree with it', holds('answers'));
  test('a rollback restores what everyone held', holds('rollback'));
});
