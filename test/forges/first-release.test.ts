import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { desk, phones, start, team } from './documents.js';
import { cucmServer, github, hostedSite } from './hosting/index.js';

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

test.runIf(process.env.CI)('but not for a change that it did not show', async () => {
  const { site, pull } = await reviewedByFirstRelease();
  site.push(phones('update'));
  site.merge(pull);
  await site.expectStopped();
});

test.runIf(process.env.CI)(
  'its apply job, which may not ask about runs, takes over its own lock when run again',
  async () => {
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
  },
);
