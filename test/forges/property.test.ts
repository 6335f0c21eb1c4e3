import fc from 'fast-check';
import { expect } from 'vitest';
import { LOGIN, group } from '../cucm/documents.js';
import { appliedSite, scenario, cucmServer } from './hosting/index.js';

// Each person has a group of their own, so that requests can be reviewed side by side.
const people = ['ana', 'bo', 'cy'];
const fileOf = (person, has) => ({
  [`cucm/${person}.yaml`]: [group(person, { roles: [LOGIN], members: has ? [person] : [] })],
});

const step = fc.record({
  /** Whose access the request turns round, so a second one for the same person is a revert. */
  person: fc.constantFrom(...people),
  /** A job may run between the review and the merge, and after it. None at all is a skipped job. */
  jobs: fc.array(
    fc.record({
      beforeMerge: fc.boolean(),
      /** How many merges old the job is. It may have run before. */
      age: fc.nat(3),
      mishap: fc.constantFrom(
        'none',
        'kill',
        'git outage',
        'long git outage',
        'forge outage',
        'server fault',
      ),
    }),
    { maxLength: 2 },
  ),
  squash: fc.boolean(),
});

/** Chance seldom has a grant's job run between the review and the merge of its revert. */
const revertOfKilledGrant = [
  { person: 'bo', jobs: [], squash: false },
  { person: 'bo', jobs: [{ beforeMerge: true, age: 0, mishap: 'kill' }], squash: false },
];

async function play(host, steps, lastAge) {
  const cucm = await cucmServer();
  const wanted = { ana: true, bo: false, cy: false, dee: false };
  const files = Object.assign({}, ...Object.entries(wanted).map(([person, has]) => fileOf(person, has)));
  const site = await appliedSite(host, files, { cucm });
  const held = () =>
    Object.fromEntries(Object.keys(wanted).map((name) => [name, cucm.group(name).members.includes(name)]));
  const when = ({ isWrite }) => isWrite;
  const triggers = [site.onMain()];
  const aged = (age) => triggers[Math.max(0, triggers.length - 1 - age)];

  async function runJob({ age, mishap }) {
    const options = { on: aged(age), env: {}, onStart: undefined };
    let back;
    if (mishap === 'kill')
      options.onStart = (kill) => cucm.inject({ type: 'hook', when, after: () => kill('SIGKILL') });
    if (mishap === 'git outage')
      cucm.inject({ type: 'hook', when, before: () => void setTimeout(site.cutOff(), 300) });
    if (mishap === 'long git outage') [back, options.env] = [site.cutOff(), { RINGFENCE_GIT_TIMEOUT: '1' }];
    if (mishap === 'forge outage') site.forge.fail(/^GET/, 502, 'Bad Gateway', 3);
    if (mishap === 'server fault') cucm.inject({ type: 'drop-after', when });
    const before = held();
    const { code, log, summary } = await site.apply(options);
    back?.();
    cucm.clearFaults();
    site.forge.recover();

    // Whatever a job did, it did towards the tip.
    for (const [person, has] of Object.entries(held()))
      expect([before[person], wanted[person]], log).toContain(has);
    expect(summary, log).not.toContain('Stopped');
    if (code === 0) expect(held(), log).toEqual(wanted);
    else if (code !== null) expect(summary, log).toContain('Failed');
    if (['none', 'git outage', 'forge outage'].includes(mishap)) expect(code, log).toBe(0);
  }

  for (const { person, jobs, squash } of steps) {
    const pull = await site.reviewed(fileOf(person, !wanted[person]));
    for (const job of jobs.filter(({ beforeMerge }) => beforeMerge)) await runJob(job);
    site.merge(pull, { squash });
    wanted[person] = !wanted[person];
    triggers.push(site.onMain());
    for (const job of jobs.filter(({ beforeMerge }) => !beforeMerge)) await runJob(job);
  }
  await runJob({ age: lastAge, mishap: 'none' });

  // Nobody reviewed this, so no job gives it, however old.
  site.push(fileOf('dee', true));
  expect((await site.apply({ on: aged(lastAge) })).summary).toContain('Stopped');
  expect(held()).toEqual(wanted);
  await site.desk().ok('log', '--verify');
}

scenario(
  'whatever happens to the jobs, the server ends as the tip says, and only reviewed changes reach it',
  (host) =>
    fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 2, maxLength: 5 }), fc.nat(3), (steps, age) =>
        play(host, steps, age),
      ),
      {
        seed: Number(process.env.SEED ?? 12) + host.name.charCodeAt(3),
        numRuns: Number(process.env.RUNS ?? 3),
        examples: [[revertOfKilledGrant, 1]],
        // Each try of a smaller case takes seconds.
        endOnFailure: true,
      },
    ),
);
