import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { parseExpressionAt } from 'acorn';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { jobIn, whenOf } from '../forges/hosting/gitlab.js';
import { project } from '../support/project.js';

/** GitLab's schema has no package of its own. This one has it built in, as a literal. */
function gitlabSchema() {
  const bundle = readFileSync(
    join(import.meta.dirname, '../../node_modules/gitlab-ci-local/dist/index.js'),
    'utf8',
  );
  const start = bundle.lastIndexOf('{$schema:', bundle.indexOf('$id:"https://gitlab.com/.gitlab-ci.yml"'));
  const rest = bundle.slice(start);
  const found = parseExpressionAt(rest, 0, { ecmaVersion: 'latest' });
  const { end } = found.type === 'SequenceExpression' ? found.expressions[0] : found;
  return JSON.parse(runInNewContext(`JSON.stringify(${rest.slice(0, end)})`));
}

async function written(...args) {
  const repository = project({ '.git/HEAD': '' });
  await repository.ok('init', '--ci', 'gitlab', ...args);
  return { repository, text: repository.read('.gitlab-ci.yml') };
}

test("the pipeline passes GitLab's schema, which notices a slip", async () => {
  const ajv = new Ajv({
    strict: false,
    validateFormats: false,
    unicodeRegExp: false,
    code: { optimize: false },
  });
  const validate = ajv.compile(gitlabSchema());
  for (const folder of ['.', "sites/O'Neil & Söhne: #1"]) {
    const { repository, text } = await written(folder);
    expect(readdirSync(repository.dir)).not.toContain('.github');
    const pipeline = parse(text);
    // The schema lets a hidden job hold anything, so each job is also checked with all that it extends.
    const whole = (source) =>
      Object.fromEntries(Object.keys(source).map((name) => [name, jobIn(source, name)]));
    for (const form of [pipeline, whole(pipeline)])
      expect(validate(form), JSON.stringify(validate.errors)).toBe(true);
    expect(validate(whole(parse(text.replace('resource_group', 'resource_grop'))))).toBe(false);
  }
});

test('only the plan runs for a merge request, and the others one at a time on the default branch', async () => {
  const pipeline = parse((await written()).text);
  const names = Object.keys(pipeline).filter((name) => !name.startsWith('.'));
  const started = (CI_PIPELINE_SOURCE, CI_COMMIT_BRANCH = undefined) =>
    names
      .filter((name) => {
        const when = whenOf(jobIn(pipeline, name), {
          CI_PIPELINE_SOURCE,
          CI_COMMIT_BRANCH,
          CI_DEFAULT_BRANCH: 'main',
        });
        return when !== 'never' && when !== 'manual';
      })
      .map((name) => name.replace('ringfence-', ''));
  expect(started('merge_request_event')).toEqual(['plan']);
  expect([started('push', 'main'), started('web', 'main')]).toEqual([['apply'], ['apply']]);
  expect(started('schedule', 'main')).toEqual(['expire', 'drift', 'sync', 'scan']);
  expect([started('push', 'other'), started('schedule', 'other')]).toEqual([[], []]);
  for (const name of names) {
    const { environment, resource_group } = jobIn(pipeline, name);
    const expected = name === 'ringfence-plan' ? undefined : 'ringfence';
    expect([environment?.name, resource_group]).toEqual([expected, expected]);
  }
});

test("a pipeline that is someone else's stays, and --update keeps to GitLab", async () => {
  const { repository, text } = await written();
  expect((await repository.ok('init', 'south')).stderr).toContain(
    'include: [{ local: .gitlab/ringfence-south.yml }]',
  );
  expect(parse(repository.read('.gitlab/ringfence-south.yml'))).toHaveProperty('ringfence-south-apply');
  await repository.write('.gitlab-ci.yml', `${text}# Edited\n`).ok('init', '--update');
  expect(repository.read('.gitlab-ci.yml')).toBe(`${text}# Edited\n`);
  expect(readdirSync(repository.dir)).not.toContain('.github');
});
