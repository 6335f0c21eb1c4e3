import { expect, test } from 'vitest';
import { declare, liveLab, storedLab, systems } from '../backends/systems.js';
import { allGuards } from '../support/project.js';
import { start } from './process.js';
import { hosted } from './repositories.js';
import { sample } from '../support/sample.js';

const apply = ['apply', '--auto-approve', ...allGuards];
const labelOf = ({ kind, name }) => `${kind}/${name}`;

/** Someone leaves a class of service by the step that puts them in another, and is logged under that one. */
function ownPart(change) {
  if (change.kind !== 'ClassOfService' || change.action !== 'update') return change;
  const { before, after, fields } = change;
  return {
    ...change,
    before: { ...before, members: before.members.filter((name) => after.members.includes(name)) },
    fields: fields.filter(({ path, added }) => path !== 'members' || added.length > 0),
  };
}

/** A project that goes back and forth between two stages of a scenario, and is killed on each way. */
async function rig(system, backend, store, countsWrites = false) {
  const table = Object.fromEntries(systems)[system];
  const { simulator, lab: source } =
    backend === 'live'
      ? await liveLab(system, table)
      : { simulator: undefined, lab: storedLab(system, table) };
  const lab = store === 'branch' ? hosted(source).clone() : source;
  const stages = table.scenarios[0].stages.slice(0, 2);
  // Settings that only one stage states stay, so the first round is unlike the others.
  for (const stage of stages) await declare(lab, stage).ok(...apply);
  const victimFor = (stage, actor) => ({
    dir: declare(lab, stage).dir,
    env: { ...lab.env, RINGFENCE_ACTOR: actor },
  });
  const ways = [];
  for (const stage of stages) {
    const args = [...apply, '--format', 'json'];
    const { stdout, stderr } = await (countsWrites
      ? start(victimFor(stage, 'survivor'), args, 0).ended
      : declare(lab, stage).ok(...args));
    ways.push({
      stage,
      planned: JSON.parse(stdout).plan.targets[0].changes,
      writes: Number(/writes: (\d+)/.exec(stderr)?.[1]),
    });
  }
  let round = 0;

  /** Checks what a killed apply left, and returns its run, if it got as far as to log one. */
  async function survive(kill) {
    const { stage, planned, writes } = ways[round++ % 2];
    const actor = `victim ${round}`;
    expect((await kill(victimFor(stage, actor), writes)).signal).toBe('SIGKILL');

    const { stdout, stderr: brokenChain } = await lab.ok('log', '--person', actor, '--format', 'json');
    expect(brokenChain).toBe('');
    const {
      runs: [run],
      locks,
    } = JSON.parse(stdout);
    if (store === 'branch' && locks.length > 0) await lab.ok('unlock');
    const left = JSON.parse((await lab.ok(...apply, '--format', 'json')).stdout).plan.targets[0].changes;
    expect((await lab.plan()).changes).toEqual([]);

    if (run?.result === 'done') expect(left).toEqual([]);
    else if (run) expect([run.result, backend, locks[0].run]).toEqual(['unfinished', 'live', run.run]);
    // Whatever the log did not show as started was still to do, and whatever it showed as done was not.
    for (const change of planned) {
      const result =
        run?.changes.find((logged) => labelOf(logged) === labelOf(change)).result ?? 'not started';
      if (result === 'not started') expect(left.map(ownPart)).toContainEqual(ownPart(change));
      if (result === 'done') expect(left.map(labelOf)).not.toContain(labelOf(change));
    }
    return run;
  }
  return { lab, simulator, survive };
}

// The points are spread evenly up to the last write.
test.for(
  sample(
    [
      ['cucm', 'stored', 'folder', process.env.CI ? 22 : 3],
      ['unity', 'stored', 'branch', 6],
      ['cucm', 'live', 'folder', 10],
      ['ucware', 'live', 'branch', 4],
    ],
    0,
  ),
)(
  '%s, %s, store on a %s: SIGKILL before %i of its writes to the store',
  { timeout: 900_000 },
  async ([system, backend, store, count]) => {
    const { lab, survive } = await rig(system, backend, store, true);
    const results = new Set();
    for (let point = 1; point <= count; point++) {
      const run = await survive((victim, writes) => {
        expect(writes).toBeGreaterThanOrEqual(count);
        return start(victim, apply, Math.round((point * writes) / count)).ended;
      });
      results.add(run?.result);
    }
    await lab.ok('log', '--verify');
    expect(results).toEqual(new Set([undefined, 'done', ...(backend === 'live' ? ['unfinished'] : [])]));
  },
);

test.for(
  sample(
    [
      ['unity', 'folder'],
      ['ucware', 'branch'],
    ],
    0,
  ),
)(
  '%s, live, store on a %s: SIGKILL just before and just after the server takes a write',
  async ([system, store]) => {
    const { simulator, survive } = await rig(system, 'live', store);
    for (const [at, moment] of sample(
      [1, 2].flatMap((at) => ['before', 'after'].map((moment) => [at, moment])),
      3,
    )) {
      const run = await survive(async (lab) => {
        const child = start(lab, apply);
        const when = ({ isWrite }) => isWrite;
        simulator.inject({ type: 'hook', at, when, [moment]: () => child.signal('SIGKILL') && child.ended });
        if (moment === 'before') simulator.inject({ type: 'drop-before', at, when });
        return child.ended;
      });
      expect(run.changes.filter(({ result }) => result === 'in flight')).toHaveLength(1);
    }
  },
);
