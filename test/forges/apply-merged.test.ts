import { describe, expect } from 'vitest';
import { documents } from '../support/project.js';
import { desk, phones, start, team } from './documents.js';
import {
  appliedSite,
  coreScenario,
  cucmServer,
  hostedSite,
  longScenario,
  planIdIn,
  scenario,
} from './hosting/index.js';

describe('what was reviewed is applied', () => {
  longScenario('for two requests that were planned side by side', async (host) => {
    const site = await appliedSite(host, start);
    const pulls = [await site.reviewed(desk('ana', 'bo')), await site.reviewed(team('Sales', 'cy'))];
    for (const pull of pulls) {
      site.merge(pull, { squash: true });
      await site.expectApplied();
    }
    expect((await site.runs()).slice(1).map(({ pullRequest }) => pullRequest)).toEqual(pulls);
  });

  longScenario('when the plan also showed an earlier merge that has been applied since', async (host) => {
    const site = await appliedSite(host, start);
    site.merge(await site.reviewed(desk('ana', 'bo')));
    const second = await site.reviewed(team('Sales', 'cy'));
    await site.expectApplied();
    site.merge(second);
    await site.expectApplied();
  });

  coreScenario('for several merges at once, and the log puts each change down to its own', async (host) => {
    // Nothing has been applied yet, and every review counts all the same.
    const site = await hostedSite(host, phones('read'));
    const pulls = [await site.reviewed(desk('bo'))];
    site.merge(pulls[0]);
    const cancelled = site.onMain();
    site.push({ 'README.md': 'No manifest.' });
    for (const files of [team('Sales', 'cy'), { 'README.md': 'Still none.' }]) {
      pulls.push(await site.reviewed(files));
      site.merge(pulls.at(-1));
    }
    await site.expectApplied();
    for (const pull of pulls) expect(site.comments(pull)[1]).toContain('Applied, as reviewed.');
    expect((await site.apply({ on: cancelled })).log).toContain('a later commit has already been applied');
    const [run, ...others] = await site.runs();
    expect([run.pullRequests, others]).toEqual([pulls, []]);
    expect(await site.runs('--person', 'bo')).toMatchObject([{ pullRequests: [pulls[0]] }]);
  });

  longScenario('when the job is run again after a failure half-way', async (host) => {
    const cucm = await cucmServer();
    const site = await appliedSite(host, start, { cucm });
    const pull = await site.reviewed({ ...desk('bo'), ...team('Sales', 'cy') });
    site.merge(pull);
    const body = `<Envelope><Body><Fault><faultstring>No, ${cucm.password}</faultstring></Fault></Body></Envelope>`;
    cucm.inject({ type: 'reply', status: 500, body, at: 2, when: ({ isWrite }) => isWrite });
    expect((await site.apply()).code).toBe(1);
    expect(site.comments(pull)[1]).toMatch(/\*\*Failed\.[^]*No, /);
    expect(site.comments(pull)[1]).not.toContain(cucm.password);
    expect((await site.byHand('snapshot')).stdout).toContain('already up to date');
    await site.expectApplied();
    expect(site.comments(pull).slice(1)).toEqual([expect.stringContaining('Applied, as reviewed.')]);
  });

  longScenario('a merge that changes nothing gets no result, and refreshes the snapshot', async (host) => {
    const cucm = await cucmServer();
    const site = await appliedSite(host, start, { cucm });
    const pull = await site.reviewed({ 'README.md': 'No manifest.' });
    site.merge(pull);
    cucm.addUsers(['newcomer']);
    await site.expectApplied();
    expect(site.comments(pull)).toHaveLength(1);
    expect((await site.byHand('snapshot')).stdout).toContain('already up to date');
  });

  scenario('when the forge is slow to say which request a commit came from', async (host) => {
    const site = await hostedSite(host, phones('read'));
    site.merge(await site.reviewed(desk('bo')), { fresh: true });
    site.forge.fail(/^GET .*\/commits\//, 200, []);
    site.forge.fail(/^GET \/(pulls|merge_requests)$/, 200, [], 2);
    expect((await site.expectApplied()).waits).toEqual([2000, 4000]);
  });
});

describe('anything else stops', () => {
  const comment = (site) => site.forge.pulls[0].comments[0];
  for (const [doubt, spoil, run = longScenario] of [
    ['is about an earlier push', (site, pull) => site.pushTo(pull)],
    ['is missing', (site) => site.forge.pulls[0].comments.pop()],
    ['is missing', (site) => (comment(site).author = 'visitor')],
    [
      'was edited by hand',
      (site) => site.forge.edit(comment(site), 'maintainer', comment(site).body.replaceAll('bo`', 'nobody`')),
      scenario,
    ],
    [
      'was written after the merge',
      (site) => Object.assign(comment(site), { editor: site.forge.bot, updated: '2099-01-01T00:00:00Z' }),
    ],
  ])
    run(`when the plan comment ${doubt}`, async (host) => {
      const site = await hostedSite(host, phones('read'));
      const pull = await site.reviewed(desk('ana', 'bo'));
      spoil(site, pull);
      site.merge(pull);
      await site.expectStopped();
      expect(site.comments(pull).at(-1)).toContain(`The plan comment of ${host.sign}${pull} ${doubt}.`);
    });

  longScenario('a direct push, which neither an old review nor the next merge carries in', async (host) => {
    const site = await appliedSite(host, start);
    for (const files of [desk('ana', 'bo'), desk('ana')]) {
      site.merge(await site.reviewed(files));
      await site.expectApplied();
    }
    const pull = await site.reviewed(team('Sales', 'cy'));
    site.push(desk('ana', 'bo'));
    expect(await site.expectStopped()).toMatch(/No \w+ request was merged/);
    site.merge(pull);
    expect(await site.expectStopped()).toMatch(
      /Not reviewed, on `prod`\n\n- `UserGroup "Desk": add to members: "bo"`\n- `gain/,
    );
  });

  scenario('a direct push that gives again what a review gave and a later one took back', async (host) => {
    const site = await appliedSite(host, start);
    for (const files of [desk('ana', 'bo'), desk('ana')]) site.merge(await site.reviewed(files));
    site.push(desk('ana', 'bo'));
    expect(await site.expectStopped()).toContain('add to members: "bo"');
  });

  scenario('two merges that together give access that neither showed', async (host) => {
    const site = await appliedSite(host, start);
    const pulls = [await site.reviewed(desk('ana', 'bo')), await site.reviewed(phones('update'))];
    for (const pull of pulls) site.merge(pull);
    expect(await site.expectStopped()).toContain(
      'Not reviewed, on `prod`\n\n- `gain of update on Phone web pages: bo`\n\n',
    );
  });

  longScenario('a server that changed after the snapshot, until that very plan is approved', async (host) => {
    const cucm = await cucmServer();
    const site = await appliedSite(host, start, { cucm });
    const pull = await site.reviewed(desk('ana', 'bo', 'cy'));
    cucm.addToGroup('Desk', { members: ['cy', 'dee'] });
    site.merge(pull);
    const summary = await site.expectStopped();
    expect(summary).toMatch(
      /Not reviewed.*\n\n.*remove from members: "dee"[^]*no longer planned.*\n\n.*add to members: "cy"/,
    );
    expect((await site.byHand('snapshot')).stdout).toContain('already up to date');

    cucm.addToGroup('Desk', { members: ['eli'] });
    const again = await site.expectStopped({ inputs: { approve: planIdIn(summary) } });
    expect(again).toContain('not the plan that there is now');
    expect(cucm.group('Desk').members).toEqual(['ana', 'cy', 'dee', 'eli']);
    await site.expectApplied({ inputs: { approve: planIdIn(again) } });
    expect(site.comments(pull).slice(1)).toEqual([expect.stringContaining('as approved by `maintainer`')]);
    expect((await site.byHand('log')).stdout).toContain('approved by maintainer');
  });

  longScenario('any departure from a review that was too large to keep line by line', async (host) => {
    const site = await hostedSite(host, phones('read'));
    const pull = await site.reviewed(
      team('All', ...Array.from({ length: 4000 }, (_, n) => `u${Math.sin(n)}`)),
    );
    site.push(phones('update'));
    site.merge(pull);
    expect(await site.expectStopped()).toContain('too large to compare line by line');
  });

  longScenario('a review of another server', async (host) => {
    const [first, second] = [await cucmServer(), await cucmServer()];
    const site = await hostedSite(host, start, { cucm: first });
    await site.byHand('snapshot');
    const pull = await site.reviewed({});
    site.push({ 'ringfence.yaml': site.read('ringfence.yaml').replace(first.url, second.url) });
    site.merge(pull);
    await site.expectStopped();
    expect(second.group('Desk')).toBeUndefined();
  });

  longScenario('the first merge of a server that has no snapshot, which it then takes', async (host) => {
    const site = await hostedSite(host, phones('read'), { cucm: await cucmServer() });
    site.merge(await site.reviewed(desk('ana')));
    await site.expectStopped();
    const next = await site.reviewed({});
    expect(site.comments(next)[0]).toContain('2 to create');
    site.merge(next);
    await site.expectApplied();
  });

  longScenario('an earlier merge, once the history has been rewritten', async (host) => {
    const site = await appliedSite(host, start);
    const files = ['ringfence.yaml', 'cucm/role.yaml'].map((path) => [path, site.read(path)]);
    site.merge(await site.reviewed(desk('ana', 'bo')));
    site.push({ ...Object.fromEntries(files), ...desk('ana', 'bo') }, []);
    expect((await site.apply()).summary).toMatch(/Stopped[^]*history was rewritten/);
  });
});

scenario('a guard gives way only to a named person with write access, for one plan', async (host) => {
  const site = await appliedSite(host, { ...start, ...desk('ana', 'bo', 'cy', 'dee', 'eli', 'fay', 'gus') });
  const pull = await site.reviewed(desk());
  site.merge(pull);
  const summary = await site.expectStopped();
  expect(summary).toMatch(/allow` set to `mass-removal`/i);
  const [approve, allow] = [planIdIn(summary), 'mass-removal'];

  await site.expectStopped({ inputs: { approve } });
  expect((await site.apply({ inputs: { allow } })).stderr).toContain('Give its ID with --approve');
  for (const actor of ['visitor', 'stranger'])
    expect((await site.apply({ inputs: { approve, allow }, actor })).stderr).toContain(
      'without write access',
    );
  await site.expectApplied({ inputs: { approve, allow } });
  const done = (await site.runs()).filter(({ result }) => result === 'done').slice(1);
  expect(done).toMatchObject([
    { allowedBy: 'maintainer', pullRequest: pull, overrides: [{ guard: 'mass-removal' }] },
  ]);
  expect(site.comments(pull)[1]).toContain('approved by `maintainer`**, who overrode `mass-removal`');
});

scenario(
  'nothing is applied while the forge cannot say what was reviewed, and the request is told',
  async (host) => {
    const site = await hostedSite(host, start);
    const pull = await site.reviewed(desk('bo'));
    site.merge(pull);
    site.forge.fail(/graphql/, 500, 'Server Error');
    expect(await site.apply()).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('500: Server Error'),
    });
    expect(await site.runs()).toEqual([]);
    expect(site.comments(pull)[1]).toMatch(/Failed[^]*Server Error/);
  },
);

scenario('a folder store, which the runner would throw away, is refused on its line', async (host) => {
  const site = await hostedSite(host, team('Sales'), { config: { store: { path: '.ringfence' } } });
  const [apply, drift] = [await site.apply(), await site.drift()];
  expect(apply.annotations).toEqual([expect.stringMatching(/^ringfence.yaml:\d: error: .*"branch: /)]);
  expect([apply.code, drift.code, drift.stderr]).toEqual([1, 1, expect.stringContaining('"branch: ')]);
});

longScenario('a run that failed and was rolled back is not finished by the next push', async (host) => {
  const cucm = await cucmServer();
  const site = await appliedSite(host, start, { cucm });
  site.merge(await site.reviewed({ ...desk('ana', 'bo'), ...team('Night', 'cy') }));
  cucm.inject({ type: 'unavailable', at: 2, when: ({ isWrite }) => isWrite });
  expect((await site.apply()).code).toBe(1);
  expect(cucm.group('Desk').members).toEqual(['ana', 'bo']);
  expect((await site.byHand('rollback', '--auto-approve')).code).toBe(0);
  site.push({ 'README.md': 'Unrelated' });
  await site.expectStopped();
  expect(cucm.group('Desk').members).toEqual(['ana']);
});

longScenario('manifests that fail on the server bring the snapshot up to date', async (host) => {
  const cucm = await cucmServer();
  const site = await appliedSite(host, start, { cucm });
  site.merge(await site.reviewed(desk('ana', 'bo')));
  cucm.sql("DELETE FROM enduser WHERE userid = 'bo'");
  expect((await site.apply()).stderr).toContain('there is no User "bo"');
  expect((await site.byHand('plan', '--snapshot')).stderr).toContain('there is no User "bo"');
});

scenario('a waiver that no review showed stops nothing, and is shown until one has', async (host) => {
  const site = await appliedSite(host, start);
  const spec = { check: 'axl-end-user', object: 'UserGroup/*', reason: 'Scripts' };
  const waiver = { ...documents('cucm')('Waiver', 'scripts', spec), apiVersion: 'ringfence/v1' };
  const early = await site.reviewed(desk('ana', 'bo'));
  site.push({ 'cucm/waiver.yaml': [waiver] });
  site.merge(early);
  expect((await site.expectApplied()).stderr).toContain('no merged request showed the waiver "scripts"');
  const next = await site.reviewed({});
  expect(site.comments(next)[0]).toContain('scripts');
  site.merge(next);
  expect((await site.expectApplied()).stderr).not.toContain('no merged request');
  expect((await site.desk().plan()).waivers).toBeUndefined();
});
