import { expect, test } from 'vitest';
import { allGuards } from '../support/project.js';
import { declare, effort, liveLab, systems } from './systems.js';
import { sample } from '../support/sample.js';

const apply = ['apply', '--auto-approve', ...allGuards];
const snapshotIn = (lab) => JSON.parse(lab.read('.ringfence/snapshots/lab.json')).content.objects;

const isWrite = (request) => request.isWrite;
const isRead = (request) => !request.isWrite;
const faults = [
  ...['unavailable', 'drop-before', 'drop-after', 'expire-cookie', 'truncate-body'].map((type) => ({
    type,
    when: isWrite,
  })),
  ...['unavailable', 'drop-after', 'expire-cookie', 'missing-rows'].map((type) => ({ type, when: isRead })),
];

/** Some of the numbers up to `count`, evenly spread. `offset`, from 0 to 1, moves them along. */
function spread(count, offset) {
  const length = Math.min(count, effort(1, 5));
  return Array.from({ length }, (_, index) => 1 + Math.floor(((index + offset) * count) / length));
}

test.for(sample(systems, 0, 2))(
  '%s: a fault at a write or a read of an apply loses and doubles nothing',
  async ([system, table]) => {
    const { simulator, lab } = await liveLab(system, table);
    // Going back and forth between two stages creates, updates and deletes, and needs only one server.
    const stages = table.scenarios[0].stages.slice(0, 2);
    const clean = new Map();
    // Settings that only one stage states stay, so the first round is unlike the others.
    for (const stage of [...stages, ...stages]) {
      const earlier = simulator.requests.length;
      await declare(lab, stage).ok(...apply);
      clean.set(stage, { state: snapshotIn(lab), requests: simulator.requests.slice(earlier) });
    }

    const strikes = stages.map((stage) =>
      faults.flatMap((fault, index) =>
        spread(clean.get(stage).requests.filter(fault.when).length, index / faults.length).map((at) => ({
          ...fault,
          at,
        })),
      ),
    );
    // A sample strikes each point in one direction only.
    const rounds = Math.max(...strikes.map(({ length }) => length));
    const turns = Array.from({ length: rounds }, (_, round) =>
      (process.env.EXHAUSTIVE ? [0, 1] : [round % 2]).map((way) => [stages[way], strikes[way][round]]),
    ).flat();
    const struck = new Set();
    for (const [stage, strike] of turns) {
      const fault = strike && simulator.inject(strike);
      const { code, stderr } = await declare(lab, stage).run(...apply);
      simulator.clearFaults();
      const where = `${strike?.type} at ${strike?.when.name} ${strike?.at}`;
      if (fault?.fired) struck.add(`${strike.type} ${strike.when.name}`);
      if (code !== 0) {
        expect(stderr, where).toMatch(/error: /);
        expect(stderr, where).not.toMatch(/fault in ringfence|undefined|\n\s+at /);
        await lab.ok(...apply);
        await lab.ok('snapshot');
      }
      expect(snapshotIn(lab), `${where}: ${stderr}`).toEqual(clean.get(stage).state);
    }
    expect((await lab.plan()).changes).toEqual([]);
    expect(struck.size).toBe(faults.length);
  },
);
