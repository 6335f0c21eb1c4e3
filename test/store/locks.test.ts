import { expect, test } from 'vitest';
import { runPlans } from '../../src/operations/apply.js';
import { fromManifests } from '../../src/operations/applying/planners.js';
import { unlockProject } from '../../src/operations/unlock.js';
import { loadProject } from '../../src/project/project.js';
import { lastRun, refused, runsOf } from '../audit/reading.js';
import { declare, liveLab } from '../backends/systems.js';
import * as cucm from '../cucm/scenarios.js';
import { project, site } from '../support/project.js';
import { start } from './process.js';
import { group } from './repositories.js';

const apply = ['apply', '--auto-approve'];

test("another machine's lock names its holder and age, and stays until unlock clears it", async () => {
  const since = new Date(Date.now() - 3.5 * 3_600_000).toISOString();
  const lock = { formatVersion: 1, run: 'r1', actor: 'dee', host: 'runner-7', pid: 4242, since };
  const holder = 'dee on runner-7 (process 4242, run r1) for 3 hours';
  const lab = site('cucm', [group('Desk')], {}, { RINGFENCE_ACTOR: 'eli' }).write(
    '.ringfence/locks/lab.json',
    JSON.stringify(lock),
  );
  expect(await refused(lab, ...apply)).toContain(holder);
  expect((await lab.plan()).changes).toHaveLength(1);
  expect((await lab.ok('log')).stdout).toContain(`lab has been locked by ${holder}.\n`);

  expect((await lab.ok('unlock')).stdout).toBe(`lab: cleared the lock held by ${holder}.\n`);
  expect((await lab.ok('unlock')).stdout).toBe('lab: not locked.\n');
  await lab.converge();
  expect(await runsOf(lab)).toMatchObject([
    { command: 'apply', result: 'refused' },
    { command: 'unlock', actor: 'eli', message: expect.stringContaining(holder) },
    { command: 'apply', result: 'done' },
  ]);
});

test('a lock names its CI run, and is taken or cleared only once that run has ended', async () => {
  const url = 'https://github.example.com/acme/phones/actions/runs/77';
  const env = {
    GITHUB_SERVER_URL: 'https://github.example.com',
    GITHUB_REPOSITORY: 'acme/phones',
    GITHUB_RUN_ID: '77',
    GITHUB_RUN_ATTEMPT: '2',
  };
  const lab = site('cucm', [group('Desk')]);
  const loaded = await loadProject({ cwd: lab.dir, env });
  const run = (options) => runPlans(loaded, loaded.targets, fromManifests(loaded, {}), options);
  let lock;
  await run({ onLocked: async () => void (lock = JSON.parse(lab.read('.ringfence/locks/lab.json'))) });
  expect(lock.ciRun).toEqual({ forge: 'github', repository: 'acme/phones', id: '77', attempt: 2, url });
  const leave = () =>
    lab.write('.ringfence/locks/lab.json', JSON.stringify({ ...lock, processSpace: 'a runner' }));

  leave();
  for (const hasEnded of [async () => false, () => Promise.reject(new Error('502'))]) {
    await expect(run({ hasEnded })).rejects.toThrow(`CI run ${url}`);
    await expect(unlockProject(loaded, { hasEnded })).rejects.toThrow('may still be going');
  }
  const hasEnded = async ({ id }) => id === '77';
  await run({ hasEnded });
  expect((await lastRun(lab)).message).toMatch(/^Took over .*runs\/77.* whose CI run has ended/);
  leave();
  expect(await unlockProject(loaded, { hasEnded })).toMatchObject([{ cleared: true }]);
  expect((await lastRun(lab)).message).toMatch(/^Cleared .*runs\/77/);
});

test('an apply whose lock is cleared stops before its next step, and logs what it did', async () => {
  const { simulator, lab } = await liveLab('cucm', cucm);
  simulator.inject({ type: 'hook', when: ({ isWrite }) => isWrite, before: () => lab.run('unlock') });
  expect(await refused(declare(lab, [group('Alpha'), group('Beta')]), ...apply)).toContain('was cleared');
  expect(simulator.group('Beta')).toBeUndefined();
  expect((await runsOf(lab))[0]).toMatchObject({
    result: 'failed',
    changes: [{ result: 'done' }, { result: 'not started' }],
  });
  expect((await lastRun(lab)).command).toBe('unlock');
});

test('of processes that race on one folder, one runs for each target', async () => {
  const target = { system: 'cucm', manifests: ['site.yaml'] };
  const lab = project({
    'ringfence.yaml': [{ targets: { a: target, b: target } }],
    'site.yaml': [group('Desk')],
  });
  await lab.ok('plan', '--out', 'plan.json');
  const endings = await Promise.all(
    [...'aaabbb'].map((name) => start(lab, ['apply', 'plan.json', '--target', name]).ended),
  );
  expect(endings.map(({ code }) => code).sort()).toEqual([0, 0, 1, 1, 1, 1]);
  for (const { code, stderr } of endings) if (code === 1) expect(stderr).toMatch(/locked by|stale/);
  await lab.ok('plan', '--detailed-exitcode');
  await lab.ok('log', '--verify');
  expect(await runsOf(lab)).toHaveLength(6);
});
