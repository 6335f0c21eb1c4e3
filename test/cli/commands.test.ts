import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { group, helpDesk } from '../cucm/documents.js';
import { applied, numbered } from '../engine/sites.js';
import { exampleProject, project, ringfence, site } from '../support/project.js';
import { slowTest } from '../support/sample.js';

const root = join(import.meta.dirname, '../..');

test('the examples validate, apply, plan empty and survive import', async () => {
  const lab = exampleProject();
  expect((await lab.ok('validate')).stderr).toBe('');
  expect((await lab.run('plan', '--detailed-exitcode')).code).toBe(2);
  expect(existsSync(join(lab.dir, '.ringfence'))).toBe(false);
  await lab.ok('apply', '--auto-approve');
  await lab.ok('plan', '--detailed-exitcode');
  for (const target of ['cucm', 'unity', 'ucware']) lab.remove(target);
  expect((await lab.ok('import', '--out', '.')).stderr).toMatch(/^warning: Group "users" .* retired .*\n$/);
  await lab.ok('plan', '--detailed-exitcode');
});

test('the JSON plan satisfies its published schema, and is what --out saves', async () => {
  const lab = exampleProject();
  const { stdout } = await lab.ok('plan', '--format', 'json', '--out', 'plan.json');
  const validate = new Ajv().compile(JSON.parse(readFileSync(join(root, 'schemas/plan.json'), 'utf8')));
  validate(JSON.parse(stdout));
  expect(validate.errors).toBeNull();
  expect(JSON.parse(lab.read('plan.json'))).toEqual(JSON.parse(stdout));
});

test('one new member of a group of 5,000 is a few lines', async () => {
  const members = numbered('u', 5000);
  const lab = await applied([group('All', { members })], [group('All', { members: [...members, 'zoe'] })]);
  expect((await lab.ok('plan')).stdout).toMatchInlineSnapshot(`
    "Target lab (cucm, stored)

      Nobody's access changes.

      ~ UserGroup "All" will be updated
            members:
          +   - zoe
              # 5,000 unchanged

      Plan: 0 to create, 1 to update, 0 to delete.
    "
  `);
});

describe('approval', () => {
  test.each([
    ['yes\n', 0],
    [' YES\r\n', 0],
    ['y\n', 1],
    ['', 1],
    [undefined, 1],
  ])('answering %j exits %i', async (input, code) => {
    const lab = site('cucm', helpDesk);
    expect((await ringfence(['apply'], { cwd: lab.dir, input })).code).toBe(code);
    expect((await lab.plan()).changes).toHaveLength(code === 0 ? 0 : 2);
  });

  test('is not asked for when there is nothing to do', async () => {
    expect((await (await applied(helpDesk, helpDesk)).ok('apply')).stdout).toContain('nothing to apply');
  });
});

describe('colour', () => {
  test.each([
    [{}, [], false],
    [{ FORCE_COLOR: '1' }, [], true],
    [{ FORCE_COLOR: '1', NO_COLOR: '1' }, [], false],
    [{ FORCE_COLOR: '1' }, ['--no-color'], false],
  ])('with %j and %j: %s', async (env, flags, coloured) => {
    const { stdout } = await site('cucm', helpDesk, {}, env).ok('plan', ...flags);
    expect(stdout.includes('\x1b[')).toBe(coloured);
  });
});

test('a description cannot move the cursor, start a line or reverse the text', async () => {
  const [role] = helpDesk;
  const lab = site('cucm', [
    { ...role, spec: { ...role.spec, description: 'a\r\n::error::b\u202ec\u2028d' } },
  ]);
  for (const format of ['text', 'markdown', 'json']) {
    const { stdout } = await lab.ok('plan', '--format', format);
    expect(stdout).not.toMatch(/[\r\u202e\u2028]|^\s*::/m);
  }
});

describe('finding the project', () => {
  test('from a folder below it, or with --config', async () => {
    const lab = site('cucm', helpDesk);
    const { stdout } = await lab.ok('plan');
    expect((await ringfence(['plan'], { cwd: join(lab.dir, 'manifests') })).stdout).toBe(stdout);
    expect((await project().ok('plan', '--config', join(lab.dir, 'ringfence.yaml'))).stdout).toBe(stdout);
  });

  test('--target picks targets, and suggests one', async () => {
    const lab = exampleProject();
    const { stdout } = await lab.ok('plan', '--format', 'json', '--target', 'ucware', '--target', 'cucm');
    expect(JSON.parse(stdout).targets.map(({ name }) => name)).toEqual(['cucm', 'ucware']);
    expect((await lab.run('plan', '--target', 'unit')).stderr).toContain('Did you mean "unity"?');
  });
});

test.each([
  [['plan'], 'Run "ringfence init"'],
  [['pln'], 'Did you mean plan?'],
  [['plan', '--format', 'xml'], 'text, json, markdown'],
  [['plan', '--config', 'nope.yaml'], 'no such file'],
  [['apply', '--allow', 'policy'], 'cannot be overridden'],
])('%j is an error with a way out', async (args, message) => {
  expect(await project().run(...args)).toEqual({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('the help of every command has an example of it', async () => {
  const lab = project();
  const commands = [...(await lab.ok('--help')).stdout.matchAll(/^ {2}([a-z-]+) \[options\]/gm)].map(
    ([, name]) => name,
  );
  expect(commands).toContain('rollback');
  for (const name of commands)
    expect((await lab.ok(name, '--help')).stdout).toMatch(new RegExp(`Examples:\n +ringfence ${name}`));
});

async function runsAsProcess(args) {
  const start = (...more) => promisify(execFile)(process.execPath, [...args, ...more], { cwd: root });
  expect((await start('--version')).stdout).toBe(`${manifest.version}\n`);
  const lab = exampleProject();
  expect((await start('plan', '--config', lab.dir)).stdout).toBe((await lab.ok('plan')).stdout);
}

test('the bundle runs as a process', () => runsAsProcess(['dist/ringfence.cjs']));

slowTest('the source, through ts-node, runs as a process', () =>
  runsAsProcess(manifest.scripts.dev.split(' ').slice(1)),
);

describe("a newcomer's slips", () => {
  test('a name with spaces and no quotes', async () => {
    const { code, stderr } = await project().run('can', 'ana', 'update', 'Phone', 'web', 'pages');
    expect([code, stderr]).toEqual([1, expect.stringContaining('Put quotes around a name')]);
  });

  test('a second rollback says that it puts the change back', async () => {
    const lab = site('cucm', 'apiVersion: cucm/v1\nkind: UserGroup\nmetadata: { name: Desk }\nspec: {}\n');
    await lab.ok('apply', '--auto-approve');
    expect((await lab.ok('rollback', '--auto-approve')).stderr).not.toContain('itself a rollback');
    const { stdout, stderr } = await lab.ok('rollback', '--auto-approve');
    expect(stderr).toContain('itself a rollback');
    expect(stdout).not.toContain('revert the manifests');
  });

  test('jobs that are added to a project whose store is a folder come with a warning', async () => {
    const lab = exampleProject();
    expect((await lab.ok('init', '--update', '--ci', 'none')).stderr).toBe('');
    expect((await lab.ok('init', '--update')).stderr).toContain('refuse a store that is a folder');
  });
});
