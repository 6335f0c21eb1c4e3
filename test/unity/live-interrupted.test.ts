import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allGuards } from '../support/project.js';
import { sample } from '../support/sample.js';
import { projects } from './arbitrary.js';
import { live, objectsIn, withExample } from './labs.js';
import { scenarios } from './scenarios.js';

/** The server's objects, and the rows behind schedules, which a read hides. */
async function outcome({ server, lab }) {
  await lab.ok('snapshot');
  const schedules = server
    .list('schedules')
    .map(({ ObjectId, DisplayName }) => [
      DisplayName,
      server.list(`schedules/${ObjectId}/scheduledetails`).length,
    ]);
  return { objects: objectsIn(lab, 'snapshots'), schedules: schedules.sort() };
}

// With these, every state between two writes is the start of a run, or is settled by reading. Outside CI, some are.
const stride = process.env.CI ? 1 : 19;
const writeFails = { type: 'reply', status: 500, at: stride + 1 };
const replyIsLost = { type: 'drop-after' };

/** Applies under the fault until a run succeeds, and returns how many it took. */
async function crawl({ server, lab }, fault: object = writeFails, spared = /^$/) {
  for (let runs = 1; runs < 60; runs++) {
    let writes = 0;
    // No read can confirm a secret, so one whose reply is always lost would be sent for ever.
    const when = ({ isWrite, body, path }) =>
      isWrite &&
      !body.includes('Credentials') &&
      !spared.test(path) &&
      (fault !== replyIsLost || ++writes % stride === 0);
    server.inject({ ...fault, always: true, when });
    const { code, stderr } = await lab.apply(...allGuards);
    server.clearFaults();
    if (code === 0) return runs;
    expect(stderr).toMatch(/error: could not .*again/);
  }
  throw new Error('The applies make no headway.');
}

const pruning = () => live([], { username: 'admin' }, { prune: true });

test.for(sample([writeFails, replyIsLost], 0))('the example ends the same under %j', async (fault) => {
  const [whole, cut] = [await pruning(), await pruning()];
  await withExample(whole.lab).converge();
  withExample(cut.lab);
  expect(await crawl(cut, fault)).toBeGreaterThan(stride === 1 ? 20 : 1);
  expect(await outcome(cut)).toEqual(await outcome(whole));
});

// The example only creates. These also change and delete what takes several writes.
const intricate = scenarios.filter(({ name }) => /schedules|swap|without a mailbox/.test(name));

test.for(sample(intricate, 0))('stopped after every write: $name', async ({ stages }) => {
  const [whole, cut] = [await pruning(), await pruning()];
  for (const stage of stages) {
    await whole.lab.declare(stage).ok('apply', '--auto-approve', ...allGuards);
    cut.lab.declare(stage);
    // A template that cannot be given back a role needs an administrator: live-accounts.test.ts has that case.
    await crawl(cut, { ...writeFails, at: stride === 1 ? 2 : 5 }, /usertemplateroles/);
    expect(await outcome(cut)).toEqual(await outcome(whole));
  }
});

test('random projects apply to a server on top of one another', async () => {
  // Users keep their template's search space and authentication rules, so the server would not delete those.
  const prune = ['MailboxStore', 'HolidaySchedule', 'Schedule', 'RestrictionTable', 'ClassOfService', 'Role'];
  const { lab } = await live([], {}, { prune: [...prune, 'UserTemplate'] });
  for (const documents of fc.sample(projects, { seed: 5, numRuns: process.env.CI ? 5 : 1 }))
    await lab.declare(documents).converge(...allGuards);
});
