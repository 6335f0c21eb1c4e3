import { parse } from 'csv-parse/sync';
import { expect, onTestFinished, test } from 'vitest';
import { accessOn } from '../../src/operations/asking/targets.js';
import { loadProject } from '../../src/project/project.js';
import { startCucm } from '../simulators/cucm/index.js';
import { startUcware } from '../simulators/ucware/index.js';
import { startUnity } from '../simulators/unity/index.js';
import { exampleProject, liveSite } from '../support/project.js';

/** Puts every row to what answers `can`, in the review's own words, and the first of each target to the command. */
async function expectAgreement(lab, flag) {
  await lab.ok('report', '--out', 'review.csv', `--${flag}`);
  const rows = parse(lab.read('review.csv'), { bom: true, columns: true }).filter(
    ({ Record }) => Record === 'access',
  );
  const unmarked = (text) => text.replace(/^'/, '');
  const project = await loadProject({ cwd: lab.dir, env: lab.env });
  const disagreements = new Set();
  for (const target of project.targets) {
    const { access } = await accessOn(project, target, { [flag]: true });
    const own = rows.filter(({ Target }) => Target === target.name);
    expect(own.length).toBeGreaterThan(3);
    const questions = new Map();
    for (const { Name, Permission, Object, Confirmed } of own) {
      const key = `${Permission} | ${Object}`;
      try {
        if (!questions.has(key))
          questions.set(
            key,
            access.ask(access.evaluation.read(Permission, unmarked(Object) || undefined)[0]),
          );
        const { verdict } = questions.get(key).answer(unmarked(Name));
        if (Confirmed === 'yes' ? verdict !== 'yes' : verdict === 'no')
          disagreements.add(`${key}: ${verdict}`);
      } catch (error) {
        disagreements.add(`${key}: ${error.message}`);
      }
    }
    const { Name, Permission, Object } = own.find(({ Confirmed }) => Confirmed === 'yes');
    const words = [unmarked(Name), Permission, ...(Object ? [unmarked(Object)] : [])];
    const { stdout, stderr } = await lab.run('can', ...words, '--target', target.name, `--${flag}`);
    if (stdout.split('\n')[0] !== 'yes') disagreements.add(`can ${words.join(' | ')}: ${stdout}${stderr}`);
  }
  expect([...disagreements]).toEqual([]);
}

test('can confirms every row of the review of the examples', () =>
  expectAgreement(exampleProject(), 'planned'));

// These two come in one size, of 2,000 people.
const livedIn = Boolean(process.env.CI);

test.each([
  ['cucm', () => startCucm({ livedIn })],
  ['unity', () => startUnity({ livedIn: process.env.CI ? 500 : 30, loginLimit: false })],
  ['ucware', () => startUcware({ livedIn })],
])('can confirms every row of the review of a live %s', async (system, start) => {
  const simulator = await start();
  onTestFinished(() => simulator.close());
  const lab = liveSite(system, simulator, []);
  await lab.ok('snapshot');
  await expectAgreement(lab, 'snapshot');
});
