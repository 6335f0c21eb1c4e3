import fc from 'fast-check';
import { expect } from 'vitest';
import { drawsOf, historiesOf } from './histories.js';
import { minus } from './holdings.js';

const seed = Number(process.env.MODEL_SEED ?? 20261223);

/** `MODEL_RUNS` and `MODEL_SEED` explore beyond the usual runs. */
export const runs = (usual, inCi) => Number(process.env.MODEL_RUNS ?? (process.env.CI ? inCi : usual));

/** How many of the hard histories a slow property takes. */
export const sampled = (count) => (process.env.CI ? Infinity : count);

function stagesOf({ sites }, history, isLive) {
  const [one, two] = drawsOf(history);
  const first = sites.declared(one, sites.factory, isLive);
  return [first, sites.declared(two, first.state, isLive)];
}

function placesOf({ model, sites }, [{ state: before }, { state: after }], isLive, wanted) {
  const factsIn = (state, subject, start) =>
    model.subjects(state).includes(subject)
      ? model.held(state, subject, model.worlds[0]).filter((fact) => fact.startsWith(start))
      : [];
  const view = {
    before,
    after,
    gains: (subject, start) =>
      minus(factsIn(after, subject, start), new Set(factsIn(before, subject, start))).length > 0,
    keeps: (subject, start) => [before, after].every((state) => factsIn(state, subject, start).length > 0),
  };
  const tests = sites.hardPlaces(isLive);
  return wanted.filter((place) => tests[place](view));
}

/** A few histories that together reach every hard place. Each starts at random, and takes the redraws that reach more. */
function coverOf(system, histories, isLive, atMost) {
  const pool = fc.sample(histories, { seed, numRuns: 40, unbiased: true });
  const redraws = pool.flatMap(({ edits }) => edits);
  const chosen = [];
  let open = Object.keys(system.sites.hardPlaces(isLive));
  for (const [turn, start] of pool.entries()) {
    let history = start;
    const reachedBy = (tried) => placesOf(system, stagesOf(system, tried, isLive), isLive, open);
    let reached = reachedBy(history);
    for (let step = 0; step < 150 && reached.length < open.length; step++) {
      const edit = redraws[(turn * 150 + step) % redraws.length];
      const tried =
        step % 2 === 0
          ? { ...history, edits: [...history.edits, edit] }
          : { ...history, first: { ...history.first, [edit[0]]: edit[1] } };
      const places = reachedBy(tried);
      if (places.length >= reached.length) [history, reached] = [tried, places];
    }
    if (reached.length > 0) chosen.push([history]);
    open = open.filter((place) => !reached.includes(place));
    if (open.length === 0) break;
    if (chosen.length === atMost) return chosen;
  }
  expect(open, 'Hard places that no history reaches').toEqual([]);
  return chosen;
}

const printed = (documents) =>
  documents.map(({ kind, metadata, spec }) => JSON.stringify([kind, metadata, spec]));

/**
 * Runs `faultsOf` on histories that reach every hard place, or on the first `hard` of those, and on `more` others.
 * A failure shows the manifests.
 */
export async function forHistories(system, options, faultsOf) {
  const { isLive = false, hard = Infinity, more } = options;
  const histories = historiesOf(system.sites.slots(isLive));
  const examples = (options.examples ??= coverOf(system, histories, isLive, hard));

  const property = fc.asyncProperty(histories, async (history) => {
    const stages = stagesOf(system, history, isLive);
    const faults = await faultsOf(...stages).catch((error) => [error.stack]);
    if (faults.length === 0) return;
    const [first, second] = stages.map(({ manifests }) => printed(manifests));
    const edit = [
      ...first.filter((line) => !second.includes(line)).map((line) => `- ${line}`),
      ...second.filter((line) => !first.includes(line)).map((line) => `+ ${line}`),
    ];
    throw new Error([...faults, 'Applied first:', ...first, 'The edit:', ...edit].join('\n'));
  });
  const { failed, errorInstance } = await fc.check(property, {
    ...{ seed: seed + 1, examples, numRuns: examples.length + more, unbiased: true },
    // Shrinking takes hundreds of runs.
    endOnFailure: !process.env.MODEL_SHRINK,
  });
  if (failed) throw errorInstance;
}

/** `journey` is slow, and returns the faults of several properties. This makes a test of each, on the same journeys. */
export function sharing(system, options, journey) {
  const journeys = new Map();
  return (property) => () =>
    forHistories(system, options, async (first, second) => {
      const key = JSON.stringify([first.manifests, second.manifests]);
      if (!journeys.has(key)) journeys.set(key, journey(system, first, second));
      return (await journeys.get(key))[property];
    });
}
