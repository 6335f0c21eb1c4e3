import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { logOf, refused } from '../audit/reading.js';
import { declare, liveLab } from '../backends/systems.js';
import * as cucm from '../cucm/scenarios.js';
import { allGuards, documents, ringfence } from '../support/project.js';
import * as unity from '../unity/scenarios.js';
import { checkout, forge } from './forge.js';
import { branch, git, group, hosted, hostedProject } from './repositories.js';
import { sample, slowTest } from '../support/sample.js';

const apply = ['apply', '--auto-approve'];
const groups = (count) => Array.from({ length: count }, (_, index) => group(`Team ${100 + index}`));
const resultsOf = ({ changes }) => changes.map(({ result }) => result);
const isWrite = (request) => request.isWrite;

async function served() {
  const { remote } = hostedProject();
  const server = await forge(remote);
  return { server, lab: checkout(remote, server.url, 'write') };
}

/** As a CI runner's SIGINT and then SIGTERM. */
function cancellable(lab, ...args) {
  const [stop, giveUp] = [new AbortController(), new AbortController()];
  const signal = Object.assign(stop.signal, { giveUp: giveUp.signal });
  const ended = ringfence([...apply, ...args], { cwd: lab.dir, env: lab.env, signal });
  return { ended, cancel: () => [stop, giveUp].forEach((controller) => controller.abort()) };
}

slowTest(
  'an outage is waited out at the first read and at the unlock, and a push whose answer is lost counts once',
  async () => {
    const { server, lab } = await served();
    let [away, pushes] = [2, 0];
    server.before = () => (away > 0 && away-- ? (away === 2 ? 403 : 502) : undefined);
    server.after = ({ isPush }) => {
      if (!isPush) return;
      if (++pushes === 2) away = 4;
      if (pushes === 1) return 502;
    };
    await lab.ok(...apply, '--target', 'lab');
    expect([away, pushes]).toEqual([0, 3]);
    expect(await logOf(lab)).toMatchObject({ runs: [{ result: 'done' }], locks: [] });
  },
);

slowTest("an outage that lasts is reported in Git's words", async () => {
  const { server, lab } = await served();
  server.before = () => 503;
  lab.env.RINGFENCE_GIT_TIMEOUT = '1';
  expect(await refused(lab, 'plan', '--target', 'lab')).toMatch(/cannot read the store.*(503|no answer)/);
});

describe('a cancelled job records its run and unlocks', () => {
  test.for(
    sample(
      [
        ['the lock', 'after', 1, []],
        ['the state', 'before', 2, ['interrupted']],
        ['the state', 'after', 2, ['done']],
      ],
      0,
      2,
    ),
  )('when the push of %s hangs %s it arrives', async ([, moment, number, results]) => {
    const { server, lab } = await served();
    const { ended, cancel } = cancellable(lab, '--target', 'lab');
    let pushes = 0;
    server[moment] = async ({ isPush }) => {
      if (!isPush || ++pushes !== number) return;
      cancel();
      await ended;
      return 502;
    };
    expect((await ended).code).toBe(1);
    const { runs, locks } = await logOf(lab);
    expect([runs.map(({ result }) => result), locks]).toEqual([results, []]);
    expect((await lab.plan()).changes).toHaveLength(results[0] === 'done' ? 0 : 1);
  });

  test('when a request hangs, which stays in flight while the steps after it were never sent', async () => {
    const { simulator, lab: source } = await liveLab('cucm', cucm);
    const lab = hosted(declare(source, groups(11))).clone();
    const { ended, cancel } = cancellable(lab);
    simulator.inject({ type: 'hook', at: 4, when: isWrite, before: () => (cancel(), ended) });
    expect((await ended).stderr).toContain('3 of 11 steps were done');
    const { runs, locks } = await logOf(lab);
    expect([runs[0].result, locks]).toEqual(['interrupted', []]);
    expect(resultsOf(runs[0])).toEqual([
      ...Array(3).fill('done'),
      'in flight',
      ...Array(7).fill('not started'),
    ]);
  });
});

test.for(sample([20, 200], 0))(
  '%i changes take 8 pushes, and each step is on the remote before it is sent',
  async (count) => {
    const { simulator, lab: source } = await liveLab('cucm', cucm);
    const { remote, clone } = hosted(declare(source, groups(count)));
    let log = '';
    const unlogged = [];
    function before({ body }) {
      const started = `"result":"started","action":"create","kind":"UserGroup","name":"${/Team \d+/.exec(body)[0]}"`;
      if (!log.includes(started)) log = git(remote, 'grep', '-h', '"result":"started"', branch);
      if (!log.includes(started)) unlogged.push(started);
    }
    const hook = simulator.inject({ type: 'hook', when: isWrite, always: true, before });
    await clone().ok(...apply);
    expect([hook.fired, unlogged]).toEqual([count, []]);
    expect(git(remote, 'rev-list', '--count', branch)).toBe('8');
  },
);

test.for(sample(['apply', 'rollback'], 0))(
  'after a crash inside a batch of steps, %s finishes the job',
  async (command) => {
    const pin = '97531864';
    const { simulator, lab: source } = await liveLab('unity', { ...unity, env: { PIN: pin } });
    const users = Array.from({ length: 11 }, (_, index) =>
      documents('unity')('User', `u${10 + index}`, { extension: `71${10 + index}`, pinEnv: 'PIN' }),
    );
    const { remote, clone } = hosted(declare(source, users));
    const [lab, hasPin] = [clone(), ({ body }) => body.includes(pin)];
    // Whatever the run saves after this moment is taken back, as if it had been killed there.
    let tip;
    simulator.inject({
      type: 'hook',
      at: 4,
      when: hasPin,
      before: () => void (tip = git(remote, 'rev-parse', branch)),
    });
    const dropping = simulator.inject({ type: 'drop-before', at: 4, always: true, when: hasPin });
    await refused(lab, ...apply);
    dropping.remove();
    git(remote, 'update-ref', `refs/heads/${branch}`, tip);

    const [run] = (await logOf(lab)).runs;
    const ofUsers = ({ changes }) => changes.filter(({ kind }) => kind === 'User');
    expect(
      ofUsers(run)
        .map(({ result }) => result)
        .join(),
    ).toMatch(/^(done,){2}(in flight,){3,4}(not started,?){5,6}$/);
    await lab.ok('unlock');
    expect(ofUsers(await lab.plan()).map(({ name, secrets }) => secrets && name)).toEqual(
      users.slice(2).map(({ metadata }) => metadata.name),
    );
    await lab.ok(command, '--auto-approve', ...allGuards);
    expect(ofUsers(await lab.plan()).map(({ action }) => action)).toEqual(
      command === 'apply' ? [] : Array(11).fill('create'),
    );
  },
);

slowTest('a PIN that may not have arrived stays owed across other applies, until it is sent', async () => {
  const { simulator, lab } = await liveLab('unity', { ...unity, env: { PIN: '97531864' } });
  const zoe = documents('unity')('User', 'zoe', { extension: '7100', pinEnv: 'PIN' });
  const fault = { type: 'drop-before', always: true, when: ({ body }) => body.includes('97531864') };
  const dropping = simulator.inject(fault);
  await refused(declare(lab, [zoe]), ...apply);
  dropping.remove();
  // Without --auto-approve it sends nothing, but sums up the log.
  await refused(lab, 'apply');
  expect(JSON.parse(lab.read('.ringfence/owed/lab.json')).objects).toHaveLength(1);
  const owed = [{ name: 'zoe', secrets: { pinEnv: 'PIN' } }];
  expect((await lab.plan()).changes).toMatchObject(owed);
  expect((await lab.write('.ringfence/owed/lab.json', '{').plan()).changes).toMatchObject(owed);
  await lab.converge();
});

test('JSON has the targets that were changed before one failed, and that one', async () => {
  const { simulator, lab } = await liveLab('cucm', cucm);
  const { targets } = parse(lab.read('ringfence.yaml'));
  lab.write('ringfence.yaml', [
    { targets: { first: { system: 'cucm', manifests: ['manifests'] }, ...targets } },
  ]);
  simulator.inject({ type: 'drop-before', at: 3, when: isWrite });
  const { code, stdout } = await declare(lab, groups(4)).run(...apply, '--format', 'json');
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    targets: [
      { name: 'first', created: 4 },
      { name: 'lab', created: 2, incomplete: true },
    ],
    error: expect.stringContaining('2 of 4 steps were done'),
  });
});
