import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { differsByWording } from '../../src/operations/reviewing/first-release.js';
import { loadProject } from '../../src/project/project.js';
import { site as storedSite } from '../support/project.js';
import { cos, table, user } from '../unity/documents.js';
import { desk, phones, start, team } from './documents.js';
import { cucmServer, github, hostedSite } from './hosting/index.js';
import { slowTest } from '../support/sample.js';

// The folder has the workflows that the first release wrote.
const folder = join(import.meta.dirname, 'first-release');
const workflows = Object.fromEntries(
  readdirSync(folder).map((name) => [`.github/workflows/${name}`, readFileSync(join(folder, name))]),
);

/** What that release hid in its comment, when a request gave Desk the member bo. */
const firstReview = JSON.parse(readFileSync(join(import.meta.dirname, 'first-review.json'), 'utf8'));

async function reviewedByFirstRelease() {
  const site = await hostedSite(github, { ...start, ...workflows });
  await site.desk().ok('apply', '--auto-approve');
  const pull = site.open(desk('ana', 'bo'));
  const data = brotliCompressSync(JSON.stringify({ ...firstReview, head: site.onPull(pull).sha })).toString(
    'base64',
  );
  site.forge.addComment(
    site.pullAt(pull),
    site.forge.bot,
    `<!-- ringfence/1 plan ringfence.yaml * ${data} -->\nA plan`,
  );
  return { site, pull };
}

test("the first release's review counts, in its workflows", async () => {
  const { site, pull } = await reviewedByFirstRelease();
  site.merge(pull);
  await site.expectApplied();
});

slowTest('but not for a change that it did not show', async () => {
  const { site, pull } = await reviewedByFirstRelease();
  site.push(phones('update'));
  site.merge(pull);
  await site.expectStopped();
});

slowTest('its apply job, which may not ask about runs, takes over its own lock when run again', async () => {
  const cucm = await cucmServer();
  const site = await hostedSite(github, { ...start, ...workflows }, { cucm });
  await site.drift();
  site.merge(await site.reviewed(team('Sales', 'cy')));
  const on = site.onMain();
  const onStart = (kill) =>
    cucm.inject({ type: 'hook', when: ({ isWrite }) => isWrite, after: () => kill('SIGKILL') });
  await site.apply({ on, onStart });
  expect((await site.apply()).stderr).toContain('has been locked by');
  await site.expectApplied({ on });
  expect((await site.drift()).stdout).toContain('Issue closed');
});

/** Whether a review of these statements, by the first release, vouches for the site's plan. */
async function vouches(lab, reviewedAt, statements) {
  const project = await loadProject({ cwd: lab.dir, env: {} });
  const plan = await lab.plan();
  const outline = Object.entries(statements).map(([statement, name]) => ({
    statements: [statement],
    names: [name],
  }));
  const reviews = [{ targets: [{ name: 'lab', system: plan.system, outline }] }];
  return differsByWording(project, project.targets[0], plan, [{ number: 1, reviewedAt, reviews }]);
}

test('its other words for access count, and sensitive ones only if no run came in between', async () => {
  const before = [user('ana', { extension: '7001' }), table('Open', ['*'])];
  const sales = (...members) => cos('Sales', { restrictionTables: { transfer: 'Open' }, members });
  const lab = storedSite('unity', [...before, sales()]);
  await lab.ok('apply', '--auto-approve');
  lab.write('manifests/site.yaml', [...before, sales('bo'), user('bo', { extension: '7002' })]);
  const shown = {
    'create User': '"bo"',
    'User "bo": set displayName': 'unset → "bo"',
    'User "bo": set extension': 'unset → "7002"',
    'User "bo": set mailbox': 'unset → true',
    'User "bo": set template': 'unset → "voicemailusertemplate"',
    'gain of transfer to other numbers (such as 0)': 'bo',
  };
  const whole = { ...shown, 'ClassOfService "Sales": add to members': '"bo"' };
  expect(await vouches(lab, Date.now() + 1, whole)).toBe(true);
  expect(await vouches(lab, Date.now() + 1, shown)).toBe(false);
  expect(await vouches(lab, 0, whole)).toBe(false);
});

test('a gain that it would have shown in the same words must have been shown', async () => {
  const manifests = (files) => Object.values(files).flat();
  const lab = storedSite('cucm', manifests({ ...start, ...phones('update') }));
  await lab.ok('apply', '--auto-approve');
  lab.write('manifests/site.yaml', manifests({ ...phones('update'), ...desk('ana', 'bo') }));
  const shown = { 'UserGroup "Desk": add to members': '"bo"', 'gain of login': 'bo' };
  for (const level of ['read', 'update'])
    expect(
      await vouches(lab, Date.now() + 1, { ...shown, [`gain of ${level} on Phone web pages`]: 'bo' }),
    ).toBe(level === 'update');
});
