import { describe, expect, test } from 'vitest';
import { apply, load, log, plan, unlock, verifyLog } from '../../src/index.js';
import { planFileOf } from '../../src/store/plan-file.js';
import { refused } from '../audit/reading.js';
import { declare, storedLab, systems } from '../backends/systems.js';
import { allGuards, documents, site } from '../support/project.js';
import { sample } from '../support/sample.js';

const doc = documents('ucware');
const listeners = (members) => doc('Group', 'listeners', { members, grants: { spy_calls: ['users'] } });
const policy = doc('Policy', 'only-ana', { permission: 'spy_calls', only: ['ana'] });

/** Plans `after` where `before` was applied. */
async function planned(before, after) {
  const lab = site('ucware', before);
  await lab.converge();
  const project = await load({ cwd: declare(lab, after).dir, env: {} });
  return { lab, project, made: await plan(project) };
}

const edited = (made, edit) => ({
  ...made,
  targets: made.targets.map((target) => ({ ...target, ...edit(target) })),
});

describe('an edited plan, even with a new checksum', () => {
  test.for([
    ['violations', [listeners(['ana'])], [listeners(['eve']), policy], /only-ana/],
    ['guards', [listeners([...'abcdefg'])], [listeners([])], /mass-removal guard/],
  ])('cannot drop its %s', async ([key, before, after, message]) => {
    const { lab, project, made } = await planned(before, after);
    expect(made.targets[0][key]).not.toEqual([]);
    const cleared = edited(made, () => ({ [key]: [] }));
    await expect(apply(project, cleared)).rejects.toThrow(message);
    expect(
      await refused(lab.write('plan.json', JSON.stringify(planFileOf(cleared))), 'apply', 'plan.json'),
    ).toMatch(message);
    expect((await plan(project)).targets[0].changes).toEqual(made.targets[0].changes);
  });

  test('cannot hide who gains', async () => {
    const { lab, made } = await planned([listeners(['ana'])], [listeners(['ana', 'eve'])]);
    lab.write('plan.json', JSON.stringify(planFileOf(edited(made, () => ({ access: [] })))));
    const shown = JSON.parse((await lab.ok('apply', 'plan.json', '--format', 'json')).stdout).plan.targets[0];
    expect(shown.access).toContainEqual(
      expect.objectContaining({ change: 'gain', permission: 'spy_calls', subjects: ['eve'] }),
    );
  });

  test.for([
    ['sends more than it shows', (change) => ({ ...change, after: change.before })],
    ['names an object that is not there', (change) => ({ ...change, name: 'others' })],
    ['names no kind', (change) => ({ ...change, kind: 'Thing' })],
  ])('is refused when a change %s', async ([, edit]) => {
    const { project, made } = await planned([listeners(['ana'])], [listeners(['ana', 'eve'])]);
    await expect(
      apply(
        project,
        edited(made, ({ changes }) => ({ changes: changes.map(edit) })),
      ),
    ).rejects.toThrow('the plan was edited');
  });
});

test("the library's plan can be saved as JSON for the command line", async () => {
  const { lab, made } = await planned([listeners([])], [listeners(['ana'])]);
  await lab.write('plan.json', JSON.stringify(made)).ok('apply', 'plan.json');
  await lab.ok('plan', '--detailed-exitcode');
});

test('without the manifests, only a plan that is as it was made is applied', async () => {
  const { lab, project, made } = await planned([listeners([])], [listeners(['ana'])]);
  lab.remove('manifests');
  await expect(
    apply(
      project,
      edited(made, () => ({ access: [] })),
    ),
  ).rejects.toThrow('no file or folder');
  expect((await lab.write('plan.json', JSON.stringify(made)).ok('apply', 'plan.json')).stderr).toContain(
    'not checked again',
  );
});

test('the library logs the origin that it is given, and refuses what is no plan or origin', async () => {
  const { project, made } = await planned([listeners([])], [listeners(['ana'])]);
  for (const junk of [undefined, {}, { formatVersion: 1, targets: [{ name: 'lab' }] }])
    await expect(apply(project, junk)).rejects.toThrow('not a plan');
  await expect(apply(project, made, { origin: { pullRequest: '7' } })).rejects.toThrow(
    'origin cannot be logged',
  );
  await apply(project, made, { origin: { commit: 'c0ffee', pullRequest: 4711 } });
  expect((await log(project, { person: 'ana', since: new Date(0) })).runs).toMatchObject([
    { commit: 'c0ffee', pullRequest: 4711, result: 'done' },
  ]);
  expect(await verifyLog(project)).toMatchObject({ valid: true, entries: 6 });
  expect(await unlock(project)).toEqual([{ name: 'lab', cleared: false }]);
});

const journeys = systems.flatMap(([system, table]) =>
  table.scenarios.map(({ name, stages }) => ({ system, name, table, stages })),
);

test.for(sample(journeys, 2))(
  'a plan that nobody edited means the same when it is applied: $system, $name',
  async ({ system, table, stages }) => {
    const lab = storedLab(system, table);
    for (const stage of stages) {
      const saved = await declare(lab, stage).plan('--out', 'plan.json');
      const { stdout } = await lab.ok('apply', 'plan.json', '--format', 'json', ...allGuards);
      expect(JSON.parse(stdout).plan.targets[0]).toEqual(saved);
    }
  },
);
