import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from 'yaml';
import { documents, project, tempFolder } from '../support/project.js';

export const doc = documents('cucm');
export const group = (name, members = [], metadata = {}) => doc('UserGroup', name, { members }, metadata);

export const branch = 'ringfence-state';

/** No identity and no settings, as on a CI runner. */
export const bareEnv = { GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' };

export function git(cwd, ...args) {
  const identity = [
    '-c',
    'maintenance.auto=false',
    '-c',
    'user.name=Test',
    '-c',
    'user.email=test@example.com',
  ];
  const env = { PATH: process.env.PATH, ...bareEnv };
  return execFileSync('git', [...identity, ...args], { cwd, env, encoding: 'utf8', stdio: 'pipe' }).trim();
}

/** Commits a project to the main branch of a new bare repository, with its store moved to `store`. */
export function hosted(source, store: object = { branch }) {
  const remote = join(tempFolder(), 'site.git');
  const { dir } = source.write('ringfence.yaml', [{ ...parse(source.read('ringfence.yaml')), store }]);
  git(dir, 'init', '--template=', '--bare', '--initial-branch=main', remote);
  git(dir, 'init', '--template=', '--initial-branch=main');
  git(dir, 'commit', '--allow-empty', '-m', 'Start');
  git(dir, 'add', '.');
  git(dir, 'commit', '-m', 'Add the project');
  git(dir, 'push', remote, 'main');

  function clone(options: string[] = [], env = {}) {
    const folder = tempFolder();
    git(folder, 'clone', ...options, pathToFileURL(remote).href, '.');
    return project({}, { ...bareEnv, ...source.env, ...env }, folder);
  }
  return { remote, clone };
}

/** The same, for a project with the stored targets `lab` and `other`. */
export function hostedProject(store: object = { branch }, files = {}) {
  const target = (name) => ({ system: 'cucm', manifests: [`${name}.yaml`], prune: true });
  const source = project({
    'ringfence.yaml': [{ targets: { lab: target('lab'), other: target('other') } }],
    'lab.yaml': [group('Desk', ['ana'])],
    'other.yaml': [group('Sales', ['bo'])],
    ...files,
  });
  return hosted(source, store);
}
