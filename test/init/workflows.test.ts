import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createLinter } from 'actionlint';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { project } from '../support/project.js';

// An instance of the linter does not survive many runs.
// This release of it is older than the `vars` context, which is given the name of one that it knows.
const lint = async (text) =>
  (await createLinter())(text.replace(/vars\.RINGFENCE_\w+/g, 'github.actor'), 'workflow.yml').map(
    ({ message }) => message,
  );

function workflowsIn(root) {
  const folder = join(root, '.github/workflows');
  return readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));
}

async function written(folder = '.') {
  const repository = project({ '.git/HEAD': '' });
  await repository.ok('init', folder);
  const [apply, drift, expire, plan, scan, sync, unlock] = workflowsIn(repository.dir);
  return { apply, drift, expire, plan, scan, sync, unlock };
}

test.each(["sites/O'Neil & Söhne: #1", ...(process.env.CI ? ['.'] : [])])(
  'the workflows of a project in %s pass actionlint',
  async (folder) => {
    for (const text of Object.values(await written(folder))) {
      expect(await lint(text)).toEqual([]);
      const [job] = Object.values(parse(text).jobs);
      expect(job.steps.find(({ run }) => run)).toMatchObject({ 'working-directory': folder, shell: 'bash' });
      expect(job['runs-on']).toContain('vars.RINGFENCE_RUNNER');
    }
  },
);

test("ringfence's own workflows pass actionlint", async () => {
  const results = await Promise.all(workflowsIn(join(import.meta.dirname, '../..')).map(lint));
  expect(results).not.toHaveLength(0);
  expect(results.flat()).toEqual([]);
});

test.each([
  ['pull-requests: write', 'pull-request: write', /unknown permission scope/],
  ['inputs.approve', 'inputs.approved', /"approved" is not defined/],
  ['"$APPROVE"', '"${{ github.event.head_commit.message }}"', /potentially untrusted/],
])('actionlint notices when %s becomes %s', async (good, bad, message) => {
  const { apply } = await written();
  expect(await lint(apply.replace(good, bad))).toEqual([expect.stringMatching(message)]);
});

test('each job has the least permissions and a queue, and a pull request gets no secret', async () => {
  const texts = await written();
  const jobs = Object.entries(texts).map(([name, text]) => {
    const { permissions, jobs } = parse(text);
    expect(permissions).toEqual({});
    return [
      name,
      jobs[name].permissions,
      jobs[name].concurrency['cancel-in-progress'],
      jobs[name].environment,
    ];
  });
  expect(jobs).toEqual([
    ['apply', { actions: 'read', contents: 'write', 'pull-requests': 'write' }, false, 'ringfence'],
    ['drift', { actions: 'read', contents: 'write', issues: 'write' }, false, 'ringfence'],
    ['expire', { actions: 'read', contents: 'write' }, false, 'ringfence'],
    ['plan', { contents: 'read', 'pull-requests': 'write' }, true, undefined],
    ['scan', { actions: 'read', contents: 'read', 'security-events': 'write' }, false, 'ringfence'],
    ['sync', { contents: 'write', 'pull-requests': 'write' }, false, 'ringfence'],
    ['unlock', { actions: 'read', contents: 'write' }, false, 'ringfence'],
  ]);
  expect(texts.plan).not.toMatch(/secrets\.|pull_request_target/);
});
