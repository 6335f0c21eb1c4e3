import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { logOf, refused } from '../audit/reading.js';
import { declare, liveLab } from '../backends/systems.js';
import * as cucm from '../cucm/scenarios.js';
import { documents, ringfence } from '../support/project.js';
import * as unity from '../unity/scenarios.js';
import { checkout, forge } from './forge.js';
import { branch, git, group, hosted, hostedProject } from './repositories.js';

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

test('an outage is waited out at the first read and at the unlock, and a push whose answer is lost counts once', async () => {
  const { server, lab } = await served();
  let [away, pushes] = [2, 0];
  server.before = () => (away > 0 && away-- ? 502 : undefined);
  server.after = ({ isPush }) => {
    if (!isPush) return;
    if (++pushes === 2) away = 5;
    if (pushes === 1) return 502;
  };
  await lab.ok(...apply, '--target', 'lab');
  expect([away, pushes]).toEqual([0, 3]);
  expect(await logOf(lab)).toMatchObject({ runs: [{ result: 'done' }], locks: [] });
});

test("an outage that lasts is reported in Git's words", async () => {
  const { server, lab } = await served();
  server.before = () => 503;
  lab.env.RINGFENCE_GIT_TIMEOUT = '1';
  expect(await refused(lab, 'plan', '--target', 'lab')).toMatch(/cannot read the store.*(503|no answer)/);
});

describe('a cancelled job records its run and unlocks', () => {
  test.for([
    ['the lock', 'after', 1, []],
    ['the state', 'before', 2, ['interrupted']],
    ['the state', 'after', 2, ['done']],
  ])('when the push of %s hangs %s it arrives', async ([, moment, number, results]) => {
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

test('200 changes take 8 pushes, and each step is on the remote before it is sent', async () => {
  const { simulator, lab: source } = await liveLab('cucm', cucm);
  const { remote, clone } = hosted(declare(source, groups(200)));
  let log = '';
  const unlogged = [];
  function before({ body }) {
    const started = `"result":"started","action":"create","kind":"UserGroup","name":"${/Team \d+/.exec(body)[0]}"`;
    if (!log.includes(started)) log = git(remote, 'grep', '-h', '"result":"started"', branch);
    if (!log.includes(started)) unlogged.push(started);
  }
  const hook = simulator.inject({ type: 'hook', when: isWrite, always: true, before });
  await clone().ok(...apply);
  expect([hook.fired, unlogged]).toEqual([200, []]);
  expect(git(remote, 'rev-list', '--count', branch)).toBe('8');
});

test('a PIN that may not have arrived stays owed across other applies, until it is sent', async () => {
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

test('JSON has the targets that were changed before one failed', async () => {
  const { remote, clone } = hostedProject();
  const hook = '#!/bin/sh\n! git ls-tree -r --name-only "$3" | grep -q ^state/other\n';
  writeFileSync(join(remote, 'update'), hook, { mode: 0o755 });
  git(remote, 'config', 'core.hooksPath', remote);
  const { code, stdout } = await clone().run(...apply, '--format', 'json');
  expect([code, JSON.parse(stdout)]).toMatchObject([
    1,
    { targets: [{ name: 'lab', created: 1 }], error: expect.stringContaining('declined') },
  ]);
});

test('JSON has a target that was changed in part', async () => {
  const { simulator, lab } = await liveLab('cucm', cucm);
  simulator.inject({ type: 'drop-before', at: 3, when: isWrite });
  const { code, stdout } = await declare(lab, groups(4)).run(...apply, '--format', 'json');
  expect([code, JSON.parse(stdout).targets]).toMatchObject([
    1,
    [{ name: 'lab', created: 2, incomplete: true }],
  ]);
});
