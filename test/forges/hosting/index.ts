import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startCucm } from '../../simulators/cucm/index.js';
import { bareEnv, git } from '../../store/repositories.js';
import { project } from '../../support/project.js';
import { github } from './github.js';
import { gitlab } from './gitlab.js';
import { hostedRepository } from './repository.js';

export { github, gitlab };

const { CI, EVERY_FORGE } = process.env;

/** A job starts dozens of Git processes, so only EVERY_FORGE=1 plays the whole table on both forges. */
const playing = (usually: number, inCi: number) => (name, play) => {
  const hosts = name.length % 2 === 0 ? [github, gitlab] : [gitlab, github];
  const count = EVERY_FORGE ? 2 : CI ? inCi : usually;
  if (count === 0) test.skip(name);
  for (const host of hosts.slice(0, count)) test(`${name}, on ${host.name}`, () => play(host));
};

// On how many forges each kind of scenario is played.
export const coreScenario = playing(1, 2);
export const scenario = playing(0, 2);
export const longScenario = playing(0, 1);

export async function cucmServer() {
  const cucm = await startCucm();
  onTestFinished(cucm.close);
  cucm.addUsers(['ana', 'bo', 'cy', 'dee', 'eli', 'fay', 'gus', 'hal']);
  return cucm;
}

/** All that `init` writes in a new repository, by path. */
export async function initialised(...args) {
  const { dir, ok } = project({ '.git/HEAD': '' });
  await ok('init', ...args);
  const paths = readdirSync(dir, { recursive: true, encoding: 'utf8' }).filter(
    (path) => !path.startsWith('.git/') && statSync(join(dir, path)).isFile(),
  );
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(dir, path))]));
}

const written = new Map();

async function jobFiles({ name }, folder) {
  const key = `${name} ${folder}`;
  if (!written.has(key)) {
    const files = Object.entries(await initialised(folder, '--ci', name, '--system', 'cucm'));
    written.set(key, Object.fromEntries(files.filter(([path]) => /^\.git(hub|lab).*\.yml$/.test(path))));
  }
  return written.get(key);
}

/** A project on main, with the jobs that `init` writes. Its target `prod` is live if `cucm` is given. */
export async function hostedSite(host, files, { cucm = undefined, folder = '.', config = {} } = {}) {
  const secrets = { CUCM_PASSWORD: cucm?.password ?? '' };
  const repository = await hostedRepository(host, secrets);
  const { url, username, ca = '' } = cucm ?? {};
  const live = { type: 'live', url, username, passwordEnv: 'CUCM_PASSWORD', caFile: 'ca.pem', retries: 0 };
  const targets = {
    prod: { system: 'cucm', manifests: ['cucm'], backend: cucm ? live : { type: 'stored' } },
  };
  repository.push({
    ...(await jobFiles(host, folder)),
    [join(folder, 'ringfence.yaml')]: [{ store: { branch: 'ringfence-state' }, targets, ...config }],
    [join(folder, 'ca.pem')]: ca,
    ...files,
  });
  const prefix = ['ringfence', ...(folder.match(/\w+/g) ?? [])].join('-');
  const job =
    (name, event) =>
    (options = {}) =>
      repository.job(`${prefix}-${name}`, options.on ?? event(options), options);
  const daily = ({ inputs }) => repository.onMain(inputs ? { manual: true } : { schedule: true });
  const desk = project({}, { ...bareEnv, ...secrets });
  let deskAt;

  const site = {
    ...repository,
    plan: (number, options = {}) => job('plan', () => repository.onPull(number))(options),
    apply: job('apply', ({ inputs }) => repository.onMain({ manual: Boolean(inputs) })),
    drift: job('drift', daily),
    expire: job('expire', daily),
    sync: job('sync', daily),
    scan: job('scan', daily),
    unlock: job('unlock', () => repository.onMain({ manual: true })),
    /** A clone at a desk, on main. */
    desk() {
      const { sha } = repository.onMain();
      if (deskAt === undefined) git(desk.dir, 'clone', '--template=', repository.remote, '.');
      else if (deskAt !== sha) git(desk.dir, 'pull', '--ff-only');
      deskAt = sha;
      return desk;
    },
    byHand: (...args) => site.desk().run(...args),
    /** Opens a request, and lets its plan job finish. */
    async reviewed(changed) {
      const number = repository.open(changed);
      const { code, log } = await site.plan(number);
      expect(code, log).toBe(0);
      return number;
    },
    runs: async (...args) => JSON.parse((await site.byHand('log', '--format', 'json', ...args)).stdout).runs,
    /** Requires the apply job to pass, and the target to be as main says. */
    async expectApplied(options = {}) {
      const result = await site.apply(options);
      expect(result.code, result.log).toBe(0);
      expect((await site.byHand('plan', '--detailed-exitcode')).code).toBe(0);
      return result;
    },
    /** Returns the job's summary. */
    async expectStopped(options = {}) {
      const { code, log, summary } = await site.apply(options);
      expect(code, log).toBe(1);
      expect(summary, log).toContain('Stopped. Nothing was changed.');
      expect((await site.runs()).at(-1).result).toBe('refused');
      return summary;
    },
  };
  return site;
}

/** A site whose main branch has been applied. */
export async function appliedSite(host, files, options = {}) {
  const site = await hostedSite(host, files, options);
  await site.desk().ok('apply', '--auto-approve');
  const { code, log, summary } = await site.apply();
  expect([code, summary], log).toEqual([0, expect.stringContaining('nothing to apply')]);
  return site;
}

export const planIdIn = (text) => /approve[`"] set to [`"](\w{16})/i.exec(text)?.[1];
