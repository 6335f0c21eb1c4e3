import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import { parse, parseAllDocuments } from 'yaml';
import { project, site } from '../support/project.js';

const filesIn = ({ dir }, folder = '.') => readdirSync(join(dir, folder), { recursive: true }).sort();
const action = '.github/actions/ringfence';

test('an empty folder becomes a project that applies without a warning', async () => {
  const folder = project();
  await folder.ok('init');
  expect((await folder.ok('validate')).stderr).toBe('');
  expect((await folder.ok('apply', '--auto-approve')).stdout.match(/: applied/g)).toHaveLength(3);
  await folder.ok('plan', '--detailed-exitcode');
  await folder.ok('can', 'ana', 'spy_calls', 'bo', '--target', 'ucware');
  expect(parse(folder.read('ringfence.yaml')).targets.unity.reclaim).toBe(true);
  expect(parse(folder.read('unity/policies.yaml')).spec.onUnknown).toBe('fail');
});

test('the examples in comments work once they are uncommented', async () => {
  const folder = project();
  await folder.ok('init', '--ci', 'none');
  const text = folder
    .read('people/teams.yaml')
    .replace(/# (?=- \{|---|apiVersion|kind|metadata|spec| {2})/g, '');
  expect(parseAllDocuments(text).map((document) => document.toJS().kind)).toEqual(['Team', 'Person']);
  await folder.write('people/teams.yaml', text).ok('validate');
});

test('--system and --no-github leave the rest out', async () => {
  const folder = project();
  await folder.ok('init', '--system', 'UCware', '--no-github');
  expect(readdirSync(folder.dir).sort()).toEqual([
    '.gitignore',
    '.vscode',
    'people',
    'ringfence.yaml',
    'ucware',
  ]);
  expect((await project().run('init', '--system', 'unty')).stderr).toContain('Did you mean "unity"?');
});

test('the editor schemas accept the starter files, and notice a slip', async () => {
  const folder = project();
  await folder.ok('init', '--no-github');
  const schemas = JSON.parse(folder.read('.vscode/settings.json'))['yaml.schemas'];
  for (const file of [
    'ringfence.yaml',
    'cucm/help-desk.yaml',
    'unity/sales.yaml',
    'ucware/support.yaml',
    'cucm/policies.yaml',
    'people/teams.yaml',
  ]) {
    const text = folder.read(file);
    const schema = join(file, '..', /\$schema=(.*)/.exec(text)[1]);
    expect(schemas[`./${schema}`][0]).toContain(file.split('/')[0]);
    const validate = new Ajv({ strictTypes: false }).compile(JSON.parse(folder.read(schema)));
    for (const value of parseAllDocuments(text).map((document) => document.toJS())) {
      expect(validate(value), JSON.stringify(validate.errors)).toBe(true);
      (value.spec ?? value.targets.cucm).slip = true;
      expect(validate(value)).toBe(false);
    }
  }
});

test('projects in subfolders share the action, and have their own workflows and store branches', async () => {
  const repository = project({ '.git/HEAD': '' });
  await repository.ok('init', 'sites/north', '--store-branch');
  repository.write(`${action}/action.yml`, 'edited');
  await repository.ok('init', 'south', '--store-branch', 'our/state');
  expect(filesIn(repository, '.github/workflows')).toEqual(
    ['sites-north', 'south'].flatMap((name) =>
      ['apply', 'drift', 'expire', 'plan', 'scan', 'sync', 'unlock'].map(
        (job) => `ringfence-${name}-${job}.yml`,
      ),
    ),
  );
  expect(repository.read(`${action}/action.yml`)).toBe('edited');
  expect(
    ['sites/north', 'south'].map((name) => parse(repository.read(`${name}/ringfence.yaml`)).store),
  ).toEqual([{ branch: 'ringfence-sites-north-state' }, { branch: 'our/state' }]);
});

describe("a person's files", () => {
  test.each([
    ['ringfence.yaml', 'exists'],
    ['ringfence.yml', 'exists'],
    ['cucm/help-desk.yaml', 'would overwrite'],
    ['.github/workflows/ringfence-apply.yml', 'would overwrite'],
    ['unity', 'is a file where a folder is needed'],
    ['.github', 'is a file where a folder is needed'],
    ['ucware/support.yaml/notes', 'is a folder where a file is needed'],
  ])('%s stops it before anything is written', async (file, message) => {
    const folder = project({ [file]: 'mine' });
    const before = filesIn(folder);
    expect(await folder.run('init')).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
    expect([filesIn(folder), folder.read(file)]).toEqual([before, 'mine']);
  });

  test('--force replaces a link, and not what it leads to', async () => {
    const folder = project({ other: 'mine' });
    symlinkSync('other', join(folder.dir, 'ringfence.yaml'));
    await folder.ok('init', '--force', '--no-github');
    expect(folder.read('other')).toBe('mine');
    await folder.ok('validate');
  });

  test.each([
    '\ufeff{\r\n  // Mine, with a { in it.\r\n  "a": "//",\r\n}\r\n',
    '{ "yaml.schemas": { "./mine.json": ["*.mine"] } }',
    '{}',
  ])('settings and ignore rules are only added to: %j', async (settings) => {
    const folder = project({ '.vscode/settings.json': settings, '.gitignore': 'a\r\nb' });
    await folder.ok('init', '--no-github');
    const after = folder.read('.vscode/settings.json');
    expect(after).toContain('cucm.schema.json');
    const kept = [...after].findIndex((character, index) => character !== settings[index]);
    expect(after.slice(kept - settings.length)).toBe(settings.slice(kept));
    expect(folder.read('.gitignore')).toBe('a\r\nb\r\n.ringfence/\r\n');
    await folder.ok('init', '--update', '--no-github');
    expect(folder.read('.vscode/settings.json')).toBe(after);
  });

  test('settings that cannot be read are left, with what to add', async () => {
    const folder = project({ '.vscode/settings.json': '{ broken' });
    expect((await folder.ok('init', '--no-github')).stderr).toContain('Add this to it: "yaml.schemas"');
    expect(folder.read('.vscode/settings.json')).toBe('{ broken');
  });
});

test('--update renews what came with the release, and adds what is missing', async () => {
  const backend = { type: 'live', url: 'https://127.0.0.1', username: 'me', passwordEnv: 'LAB_SECRET' };
  const edited = ['.github/workflows/ringfence-plan.yml', `${action}/action.yml`];
  const renewed = [`${action}/ringfence.tgz`, '.vscode/ringfence/cucm.schema.json'];
  const folder = site('cucm', '', { backend });
  for (const file of [...edited, ...renewed]) folder.write(file, 'old');
  await folder.ok('init', '--update');
  expect([...edited, ...renewed].map((file) => folder.read(file) === 'old')).toEqual([
    true,
    true,
    false,
    false,
  ]);
  expect(folder.read('.github/workflows/ringfence-apply.yml').match(/secrets\.\w+/g)).toEqual([
    'secrets.LAB_SECRET',
  ]);
  expect(existsSync(join(folder.dir, 'cucm'))).toBe(false);
});

test('--update says which password the existing workflows lack', async () => {
  const folder = project();
  await folder.ok('init', '--system', 'cucm');
  const backend = { type: 'live', url: 'https://127.0.0.1', username: 'me', passwordEnv: 'PROD_PW' };
  folder.write('ringfence.yaml', [{ targets: { prod: { system: 'cucm', manifests: ['cucm'], backend } } }]);
  const { stderr } = await folder.ok('init', '--update');
  expect(stderr.match(/ringfence-\w+\.yml(?=.*PROD_PW: \$\{\{ secrets.PROD_PW \}\})/g)).toEqual([
    'ringfence-apply.yml',
    'ringfence-drift.yml',
    'ringfence-expire.yml',
    'ringfence-scan.yml',
  ]);
});
