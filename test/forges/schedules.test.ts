import { describe, expect, onTestFinished, vi } from 'vitest';
import { group } from '../cucm/documents.js';
import { desk, start, team } from './documents.js';
import { appliedSite, cucmServer, hostedSite, longScenario, scenario } from './hosting/index.js';

function calendar(first) {
  vi.useFakeTimers({ toFake: ['Date'], shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
  const turnTo = (day) => vi.setSystemTime(`${day}T12:00:00Z`);
  turnTo(first);
  return turnTo;
}

describe('end dates', () => {
  const cover = (until) => desk('ana', { name: 'bo', until });
  const covered = { ...start, ...cover('2027-01-31') };
  const boMayLogIn = async (site) => (await site.byHand('can', 'bo', 'login')).code === 0;

  scenario('expire removes what has ended and nothing else, and confuses no later job', async (host) => {
    const turnTo = calendar('2027-01-30');
    const site = await appliedSite(host, covered);
    const pull = await site.reviewed(team('Sales', 'cy'));
    turnTo('2027-02-01');
    expect((await site.drift()).stdout).toContain('No drift');
    site.merge(pull);
    expect((await site.expire()).stdout).toContain('0 created, 1 updated');
    expect(await boMayLogIn(site)).toBe(false);
    await site.expectApplied();
    await site.drift();
    expect(site.forge.issues).toEqual([]);
  });

  longScenario(
    'a date that passes before the merge, or before a direct push, stops nothing',
    async (host) => {
      const turnTo = calendar('2027-01-30');
      const site = await appliedSite(host, {
        ...covered,
        ...team('Night', { name: 'cy', until: '2027-02-02' }),
      });
      const pull = await site.reviewed(team('Sales', 'cy'));
      turnTo('2027-02-01');
      site.merge(pull);
      await site.expectApplied();
      expect(await boMayLogIn(site)).toBe(false);
      turnTo('2027-02-03');
      site.push({ 'README.md': 'No manifest.' });
      expect((await site.expectApplied()).stdout).toContain('1 updated');
    },
  );

  longScenario('an end that was put off in a review holds, though expire came first', async (host) => {
    const turnTo = calendar('2027-01-30');
    const site = await appliedSite(host, covered);
    const [pull, on] = [await site.reviewed(cover('2027-02-28')), site.onMain({ schedule: true })];
    turnTo('2027-02-01');
    await site.expire({ on });
    site.merge(pull);
    await site.expectApplied();
    expect((await site.expire({ on })).stdout).toContain('nothing to apply');
    expect(await boMayLogIn(site)).toBe(true);
  });

  longScenario('one that was put off without a review does not', async (host) => {
    const turnTo = calendar('2027-01-30');
    const site = await appliedSite(host, covered);
    const pull = await site.reviewed(team('Sales', 'cy'));
    turnTo('2027-02-01');
    await site.expire();
    site.push(cover('2027-02-28'));
    site.merge(pull);
    await site.expectStopped();
  });

  scenario(
    'an apply that meets the lock of a running expire job waits for it, and the reverse',
    async (host) => {
      const turnTo = calendar('2027-01-30');
      const cucm = await cucmServer();
      const site = await appliedSite(host, covered, { cucm });
      /** Starts the second job at the first one's first write, which goes on once the second has paused. */
      async function overlap(first, second) {
        let waiter;
        const before = () =>
          new Promise((resume) => {
            waiter = second({ onWait: () => (resume(undefined), holder) }).finally(resume);
          });
        cucm.inject({ type: 'hook', when: ({ isWrite }) => isWrite, before });
        const holder = first();
        expect(await holder).toMatchObject({ code: 0 });
        expect(await waiter).toMatchObject({
          code: 0,
          waits: [5000],
          stderr: expect.stringContaining('waiting for'),
        });
      }
      site.merge(await site.reviewed(team('Sales', 'cy')));
      turnTo('2027-02-01');
      await overlap(site.expire, site.apply);
      expect([cucm.group('Desk').members, cucm.group('Sales').members]).toEqual([['ana'], ['cy']]);
      site.merge(await site.reviewed(team('Sales', 'dee')));
      await overlap(site.apply, site.expire);
      expect((await site.runs()).filter(({ result }) => result !== 'done')).toEqual([]);
    },
  );

  longScenario('what expire has missed for a day is drift', async (host) => {
    const turnTo = calendar('2027-01-30');
    const site = await appliedSite(host, covered);
    turnTo('2027-02-02');
    await site.drift();
    expect(site.forge.issues[0].body).toContain('`bo`');
  });
});

scenario('sync keeps one request, which is reviewed and applied like any other', async (host) => {
  const spec = { source: { file: 'night.csv', column: 'id' }, members: ['ana'] };
  const exported = (...ids) => ({ 'people/night.csv': `id\n${ids.join('\n')}\n` });
  const files = {
    ...start,
    ...desk({ team: 'night' }),
    ...exported('ana'),
    'people/night.yaml': [{ apiVersion: 'ringfence/v1', kind: 'Team', metadata: { name: 'night' }, spec }],
  };
  const site = await appliedSite(host, files, { config: { people: ['people'] } });
  const first = site.onMain({ schedule: true });
  for (const [ids, outcome] of [
    [['ana'], 'no edits'],
    [['ana', 'cy'], 'Request opened'],
    [['ana'], 'Request closed'],
    [['ana', 'dee'], 'Request opened'],
    [['ana', 'bo'], 'Request updated'],
    [['ana', 'bo'], 'Request unchanged'],
  ]) {
    site.push(exported(...ids));
    expect((await site.sync()).log).toContain(outcome);
  }
  // An old job that is run again proposes what the branch needs now.
  expect((await site.sync({ on: first })).log).toContain('Request unchanged');
  const open = site.forge.pulls.filter(({ state }) => state === 'open');
  expect(open).toMatchObject([{ body: expect.stringContaining('`people/night.yaml`') }]);
  const [{ number }] = open;
  site.adopt(number, ['people/night.yaml']);
  site.pushTo(number, team('Sales', 'cy'));
  expect((await site.sync()).stderr).toContain('a commit that ringfence did not make');
  await site.plan(number);
  site.merge(number);
  await site.expectApplied();
  await site.desk().ok('can', 'bo', 'login');
});

scenario('the scan job shows its findings, and fails on a high one', async (host) => {
  const site = await hostedSite(host, start);
  expect(await site.scan()).toMatchObject({ code: 0, summary: expect.stringContaining('prod') });
  site.push({
    'cucm/admins.yaml': [group('Scripts', { roles: ['Standard AXL API Access'], members: ['bo'] })],
  });
  await site.desk().ok('apply', '--auto-approve');
  const { code, log, summary, sarif } = await site.scan({ vars: { RINGFENCE_CODE_SCANNING: 'true' } });
  expect([code, summary], log).toEqual([2, expect.stringContaining('axl-end-user')]);
  expect(JSON.parse(sarif).runs[0].results).toContainEqual(
    expect.objectContaining({ ruleId: 'axl-end-user' }),
  );
});
