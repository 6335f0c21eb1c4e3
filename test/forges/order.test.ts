import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect } from 'vitest';
import { git } from '../store/repositories.js';
import { desk, start, team } from './documents.js';
import {
  appliedSite,
  coreScenario,
  cucmServer,
  hostedSite,
  longScenario,
  scenario,
} from './hosting/index.js';

const isWrite = (request) => request.isWrite;

async function liveSite(host) {
  const cucm = await cucmServer();
  const site = await appliedSite(host, start, { cucm });
  cucm.requests.length = 0;
  return { cucm, site, members: () => cucm.group('Desk').members };
}

describe('in any order, the server ends as the tip says', () => {
  scenario('the job of a grant that has been reverted gives nothing', async (host) => {
    const { cucm, site } = await liveSite(host);
    site.merge(await site.reviewed(desk('ana', 'bo')));
    const old = site.onMain();
    site.merge(await site.reviewed(desk('ana')));
    const { log, workspace } = await site.expectApplied({ on: old });
    expect(log).toContain('the branch has moved on');
    expect(git(workspace, 'rev-parse', 'HEAD')).toBe(old.sha);
    await site.expectApplied();
    expect(cucm.requests.filter(isWrite)).toEqual([]);
  });

  scenario('a revert that was planned while its grant was waiting takes it back', async (host) => {
    const { site, members } = await liveSite(host);
    site.merge(await site.reviewed(desk('ana', 'bo')));
    const revert = await site.reviewed(desk('ana'));
    expect(site.comments(revert)[0]).toMatch(/not applied yet[^]*`bo`\n {2}- \*\*loses[^]*No changes/);
    await site.expectApplied();
    site.merge(revert);
    await site.expectApplied();
    expect(members()).toEqual(['ana']);
  });

  longScenario('the older of two jobs does the work of both', async (host) => {
    const { site, members } = await liveSite(host);
    site.merge(await site.reviewed(team('Sales', 'cy')));
    const old = site.onMain();
    site.merge(await site.reviewed(desk('bo')));
    await site.expectApplied({ on: old });
    expect(members()).toEqual(['bo']);
  });

  longScenario('a job starts over when a merge arrives while it reads the server', async (host) => {
    const { cucm, site } = await liveSite(host);
    site.merge(await site.reviewed(desk('ana', 'bo')));
    const revert = await site.reviewed(desk('ana'));
    cucm.inject({ type: 'hook', before: () => site.merge(revert) });
    await site.expectApplied();
    expect(cucm.requests.filter(isWrite)).toEqual([]);
  });
});

describe('a job that is run again later', () => {
  scenario('plans on the base as it is by then, and sees no drift in later merges', async (host) => {
    const site = await appliedSite(host, start);
    const pull = site.open(team('Sales', 'cy'));
    const [planning, checking] = [site.onPull(pull), site.onMain({ schedule: true })];
    await site.plan(pull, { on: planning });
    const before = site.comments(pull);
    site.merge(await site.reviewed(desk('ana', 'bo')));
    await site.expectApplied();
    expect((await site.plan(pull, { on: planning })).stdout).toContain('Commented');
    expect(site.comments(pull)).toEqual(before);
    expect((await site.drift({ on: checking })).code).toBe(0);
    expect(site.forge.issues).toEqual([]);
  });

  longScenario('sees no drift in a merge that is applied just as it starts', async (host) => {
    const cucm = await cucmServer();
    const site = await appliedSite(host, start, { cucm });
    const pull = await site.reviewed(desk('ana', 'bo'));
    const before = () => (site.merge(pull), cucm.addToGroup('Desk', { members: ['bo'] }));
    cucm.inject({ type: 'hook', before });
    expect((await site.drift()).code).toBe(0);
    expect(site.forge.issues).toEqual([]);
  });

  longScenario('leaves the comment alone when the request has come to conflict', async (host) => {
    const site = await hostedSite(host, start);
    const pull = site.open(desk('cy'));
    const on = site.onPull(pull);
    await site.plan(pull, { on });
    const before = site.comments(pull);
    site.push(desk('bo'));
    expect(await site.plan(pull, { on })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('conflicts with'),
    });
    expect(site.comments(pull)).toEqual(before);
  });
});

describe('a lock', () => {
  /** Kills an apply, which leaves its lock and part of its work. */
  async function killed(host) {
    const { cucm, site, members } = await liveSite(host);
    site.merge(await site.reviewed({ ...desk('bo'), ...team('Sales', 'cy') }));
    const onStart = (kill) => cucm.inject({ type: 'hook', when: isWrite, after: () => kill('SIGKILL') });
    const { code, state } = await site.apply({ onStart });
    expect(code).toBeNull();
    return { site, state, members };
  }
  const unlocks = async (site) => (await site.runs()).filter(({ command }) => command === 'unlock');

  coreScenario('is left while its run may be alive, and taken over once that has ended', async (host) => {
    const { site, state, members } = await killed(host);
    state.state = 'running';
    for (const job of [site.apply, site.unlock, site.drift]) expect((await job()).code).toBe(1);
    expect(site.forge.issues).toEqual([]);
    state.state = 'cancelled';
    await site.expectApplied();
    expect(members()).toEqual(['bo']);
    expect(await unlocks(site)).toMatchObject([{ message: expect.stringContaining('Took over') }]);
  });

  longScenario('is cleared by the unlock job when the forge has forgotten its run', async (host) => {
    const { site } = await killed(host);
    site.forge.fail(/^GET \/(actions|jobs)/, 404, 'Not Found');
    expect((await site.apply()).stderr).toContain('has been locked by');
    expect((await site.unlock({ inputs: { target: 'prod' } })).stdout).toContain('prod: cleared the lock');
    expect(await unlocks(site)).toMatchObject([{ actor: 'maintainer' }]);
    await site.expectApplied();
  });

  longScenario('of a dead run does not hide what it left undone from the drift check', async (host) => {
    const { site } = await killed(host);
    await site.drift();
    expect(site.forge.issues[0].body).toMatch(/differs? from the manifests/);
    expect(await unlocks(site)).toHaveLength(1);
  });

  longScenario(
    'is released, and the request told, when a job is cancelled during a slow request',
    async (host) => {
      const { cucm, site } = await liveSite(host);
      const pull = await site.reviewed(desk('bo'));
      site.merge(pull);
      const onStart = (kill) => {
        const before = async () => {
          kill('SIGINT');
          await sleep(1000);
          kill('SIGTERM');
          await sleep(60_000, undefined, { ref: false });
        };
        cucm.inject({ type: 'hook', when: isWrite, before });
      };
      await site.apply({ onStart });
      expect(site.comments(pull)[1]).toContain('Failed');
      expect((await site.runs()).at(-1).result).toBe('interrupted');
      expect((await site.byHand('unlock')).stdout).toContain('not locked');
    },
  );
});

longScenario('a Git remote that is away for a moment is waited for', async (host) => {
  const { cucm, site, members } = await liveSite(host);
  site.merge(await site.reviewed(desk('bo')));
  const blip = () => void setTimeout(site.cutOff(), 1000);
  cucm.inject({ type: 'hook', when: isWrite, before: blip });
  blip();
  await site.expectApplied();
  expect(members()).toEqual(['bo']);
});
