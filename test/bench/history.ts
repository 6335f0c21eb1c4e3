// What a store on a branch costs: pushes for a large apply, and time as the audit log grows.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { appended } from '../../src/audit/chain.js';
import { startCucm } from '../simulators/cucm/index.js';
import { startGitHub } from '../simulators/github/index.js';
import { startUnity } from '../simulators/unity/index.js';
import { medians, ringfence } from './measure.js';

const branch = 'ringfence-state';
const bareEnv = { GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' };

function git(cwd, ...args) {
  const settings = ['user.name=Bench', 'user.email=bench@example.com', 'maintenance.auto=false'];
  const options = { cwd, env: { PATH: process.env.PATH, ...bareEnv }, encoding: 'utf8', stdio: 'pipe' };
  return execFileSync('git', [...settings.flatMap((setting) => ['-c', setting]), ...args], options).trim();
}

function commitFiles(dir, files) {
  for (const [path, text] of files) {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), text);
  }
  git(dir, 'add', '.');
  git(dir, 'commit', '-m', 'Change');
  return git(dir, 'rev-parse', 'HEAD');
}

const manifest = (system, kind, name, spec = {}) =>
  `${JSON.stringify({ apiVersion: `${system}/v1`, kind, metadata: { name }, spec })}\n`;

/** A project with one live target, on the main branch of a new bare repository. */
function hosted(dir, system, simulator, manifests, store: object = { branch }) {
  const [remote, cwd] = [join(dir, 'remote.git'), join(dir, 'work')];
  mkdirSync(cwd, { recursive: true });
  git(dir, 'init', '--bare', '--initial-branch=main', remote);
  git(cwd, 'init', '--initial-branch=main');
  git(cwd, 'remote', 'add', 'origin', pathToFileURL(remote).href);
  const { url, username, password, ca } = simulator;
  const backend = { type: 'live', url, username, passwordEnv: 'PASSWORD', caFile: 'ca.pem' };
  commitFiles(cwd, [
    [
      'ringfence.yaml',
      JSON.stringify({ store, targets: { site: { system, manifests: ['manifests'], backend } } }),
    ],
    ['ca.pem', ca],
    ['manifests/site.yaml', manifests.join('---\n')],
  ]);
  git(cwd, 'push', 'origin', 'main');
  return { remote, cwd, env: { ...bareEnv, PASSWORD: password, PIN: '97531864' } };
}

/** Creates `changes` groups on the CUCM simulator with each kind of store: `{ pushes, onBranch, inFolder }`. */
export async function measurePushes(dir, changes = 200) {
  const groups = Array.from({ length: changes }, (_, index) =>
    manifest('cucm', 'UserGroup', `Team ${index}`),
  );
  async function applied(name, store) {
    const simulator = await startCucm();
    try {
      const site = hosted(join(dir, name), 'cucm', simulator, groups, store);
      const run = await ringfence('apply --auto-approve', site);
      if (!run.stdout.includes(`${changes} created`))
        throw new Error(`The apply did not make ${changes} changes.`);
      return { run, remote: site.remote };
    } finally {
      await simulator.close();
    }
  }
  const [shared, local] = [
    await applied('branch', { branch }),
    await applied('folder', { path: '.ringfence' }),
  ];
  // Every push is one commit.
  const pushes = Number(git(shared.remote, 'rev-list', '--count', branch));
  return { pushes, onBranch: shared.run, inFolder: local.run };
}

/** The files of a store whose log has `entries` entries, in runs of 50 from before the simulated GitHub's first merge. */
async function oldStore(entries, url) {
  const files = new Map([['ringfence-store.json', '{"formatVersion":1}\n']]);
  const view = { describe: String, read: async (path) => files.get(path) };
  const [{ now }, end] = [Date, Date.UTC(2025, 0, 1)];
  try {
    for (let left = entries; left > 0; left -= 50) {
      Date.now = () => end - left * 60_000;
      const changes = Array.from({ length: 48 }, (_, index) => ({
        ...{ event: 'change', result: 'refused', action: 'create' },
        ...{ kind: 'Partition', name: `Old ${left} ${index}`, after: {}, stated: {} },
      }));
      const events = [
        { event: 'start', command: 'apply', system: 'unity', url },
        ...changes,
        { event: 'end', result: 'refused' },
      ];
      for (const write of await appended(view, { run: `old-${left}`, actor: 'ana' }, 'site', events))
        files.set(...write);
    }
  } finally {
    Date.now = now;
  }
  return files;
}

/** A Unity site on the simulated GitHub. It has a PIN, because a plan then asks the log whether that arrived. */
async function siteWith(dir, entries, servers) {
  const unity = await startUnity();
  servers.push(unity);
  const zoe = manifest('unity', 'User', 'zoe', { extension: '7100', pinEnv: 'PIN' });
  const { remote, cwd, env } = hosted(dir, 'unity', unity, [zoe]);
  const github = await startGitHub(remote);
  servers.push(github);
  const store = join(dir, 'store');
  git(dir, 'init', store);
  commitFiles(store, await oldStore(entries, unity.url));
  git(store, 'push', remote, `HEAD:refs/heads/${branch}`);
  await ringfence('apply --auto-approve', { cwd, env });

  /** Runs a CI job in a checkout that has fetched the store before, or in a new and shallow one. */
  function job(args, ref, sha, permissions, fresh = false) {
    const workspace = fresh ? join(dir, 'runner') : cwd;
    if (fresh) {
      rmSync(workspace, { recursive: true, force: true });
      git(dir, 'clone', '--depth=1', pathToFileURL(remote).href, workspace);
    }
    const variables = {
      ...{ GITHUB_ACTIONS: 'true', GITHUB_API_URL: github.apiUrl, GITHUB_REPOSITORY: github.name },
      ...{ GITHUB_REF: ref, GITHUB_SHA: sha, GITHUB_EVENT_PATH: join(dir, 'event.json') },
      GITHUB_TOKEN: github.issueToken({ ...permissions, 'pull-requests': 'write' }),
    };
    return ringfence(args, { cwd: workspace, env: { ...env, ...variables } });
  }

  /** Opens, plans and merges a pull request with one change. Only the job that applies it is timed. */
  async function applyMerged(fresh) {
    const name = `change-${github.pulls.length + 1}`;
    const sha = commitFiles(cwd, [[`manifests/${name}.yaml`, manifest('unity', 'Partition', name)]]);
    const pull = github.openPull(name);
    const { number } = pull;
    git(cwd, 'push', 'origin', `HEAD:refs/heads/${name}`, `HEAD:refs/pull/${number}/merge`);
    writeFileSync(join(dir, 'event.json'), JSON.stringify({ pull_request: { number, head: { sha } } }));
    await job('comment --snapshot', `refs/pull/${number}/merge`, sha, { contents: 'read' });
    github.git(['update-ref', 'refs/heads/main', sha]);
    github.markMerged(pull, sha, [sha]);
    writeFileSync(join(dir, 'event.json'), '{}');
    const run = await job('apply-merged', 'refs/heads/main', sha, { contents: 'write' }, fresh);
    if (!run.stdout.includes('1 created'))
      throw new Error(`The merge was not applied:\n${run.stdout}${run.stderr}`);
    return run;
  }

  async function verifyProcesses() {
    const trace = join(dir, 'trace.txt');
    await ringfence('log --since 1d', { cwd, env });
    await ringfence('log --verify', { cwd, env: { ...env, GIT_TRACE: trace } });
    return readFileSync(trace, 'utf8').match(/trace: built-in: /g).length;
  }

  const jobs = {
    '`apply-merged`': () => applyMerged(false),
    '`apply-merged` in a new checkout': () => applyMerged(true),
    '`plan`': () => ringfence('plan --detailed-exitcode', { cwd, env }),
    '`log --since`': () => ringfence('log --since 1d', { cwd, env }),
  };
  return { jobs, verifyProcesses };
}

/**
 * Times each command with a short log and with one `times` as long. Returns `{ timings, verifyProcesses }`:
 * rows of `{ work, short, long }` with the median runs, and the Git processes of `log --verify` for each log.
 */
export async function measureHistory(dir, { entries = 1000, times = 100, rounds = 5 } = {}) {
  const servers = [];
  try {
    const sites = [
      await siteWith(join(dir, 'short'), entries, servers),
      await siteWith(join(dir, 'long'), entries * times, servers),
    ];
    const timings = [];
    for (const work of Object.keys(sites[0].jobs)) {
      const [short, long] = await medians(rounds, ...sites.map(({ jobs }) => jobs[work]));
      timings.push({ work, short, long });
    }
    return {
      timings,
      verifyProcesses: { short: await sites[0].verifyProcesses(), long: await sites[1].verifyProcesses() },
    };
  } finally {
    for (const server of servers) await server.close();
  }
}
