import { appendFileSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { git } from '../../store/repositories.js';
import { tempFolder } from '../../support/project.js';
import { pathFor } from './shell.js';

const bytesOf = (content) =>
  Buffer.from(Array.isArray(content) ? content.map((doc) => stringify(doc)).join('---\n') : content);
const data = (bytes) => [`data ${bytes.length}\n`, bytes, '\n'];

/** A fresh runner's shallow checkout. */
function checkOut({ workspace, env }, sha, url, settings) {
  writeFileSync(env.GIT_CONFIG_GLOBAL, settings);
  git(workspace, 'init', '--template=');
  appendFileSync(join(workspace, '.git/config'), `[remote "origin"]\nurl = ${url}\n`);
  git(
    workspace,
    '-c',
    'gc.auto=0',
    '-c',
    'maintenance.auto=false',
    'fetch',
    '--depth=1',
    '--no-tags',
    env.REAL_REMOTE,
    sha,
  );
  git(workspace, 'checkout', '--detach', sha);
}

/** An empty repository on a simulated forge, the people who push and merge there, and its runners. */
export async function hostedRepository(host, secrets = {}) {
  const home = tempFolder();
  const [real, link] = [join(home, 'phones.git'), join(home, 'remote.git')];
  git(home, 'init', '--bare', '--template=', '--initial-branch=main', real);
  appendFileSync(
    join(real, 'config'),
    '[receive]\nautogc = false\n[uploadpack]\nallowAnySHA1InWant = true\n',
  );
  symlinkSync(real, link);
  const forge = await host.start(real);
  onTestFinished(forge.close);
  const pullAt = (number) => forge.pulls.find((pull) => pull.number === number);
  /** The files of main, and by number what each request writes and the commits that it has. */
  const [main, requests] = [{}, new Map()];
  let [tip, count] = [undefined, 0];

  /** A file's content is text, bytes or a list of documents. Undefined removes it. */
  function commit(ref, parents, files, { fresh = false } = {}) {
    const time = Math.floor(Date.now() / 1000) - (fresh ? 0 : 3600);
    const script = [
      `commit ${ref}\nmark :1\ncommitter Test <test@example.com> ${time} +0000\n`,
      ...data(Buffer.from(`Change ${++count}`)),
      ...parents.map((parent, index) => `${index === 0 ? 'from' : 'merge'} ${parent}\n`),
      ...Object.entries(files).flatMap(([path, content]) =>
        content === undefined ? [`D ${path}\n`] : [`M 100644 inline ${path}\n`, ...data(bytesOf(content))],
      ),
      '\nget-mark :1\n',
    ];
    return forge.git(
      ['fast-import', '--quiet', '--force'],
      Buffer.concat(script.map((part) => Buffer.from(part))),
    );
  }

  function push(files = {}, parents = tip ? [tip] : [], options = {}) {
    Object.assign(main, files);
    return (tip = commit('refs/heads/main', parents, files, options));
  }

  function pushTo(number, files = {}) {
    const request = requests.get(number);
    Object.assign(request.files, files);
    request.commits.push(commit(`refs/heads/${pullAt(number).head}`, [request.commits.at(-1) ?? tip], files));
  }

  const read = (path) => bytesOf(main[path]).toString();
  const mergeResult = ({ pull, sha, base }) =>
    commit(`refs/pull/${pull}/merge`, [base, sha], requests.get(pull).files);
  const context = { forge, remote: `file://${link}`, read, secrets, mergeResult, checkOut };

  return {
    host,
    forge,
    read,
    push,
    pushTo,
    pullAt,
    remote: context.remote,
    open(files) {
      const { number } = forge.openPull(`change-${forge.pulls.length + 1}`);
      requests.set(number, { files: {}, commits: [] });
      pushTo(number, files);
      return number;
    },
    /** Takes up a request that a job opened, as having written these files. */
    adopt(number, paths) {
      const head = forge.tipOf(pullAt(number).head);
      const files = paths.map((path) => [path, `${forge.git(['show', `${head}:${path}`])}\n`]);
      requests.set(number, { files: Object.fromEntries(files), commits: [head] });
    },
    merge(number, { squash = false, fresh = false } = {}) {
      const { files, commits } = requests.get(number);
      push(files, squash ? [tip] : [tip, commits.at(-1)], { fresh });
      forge.markMerged(pullAt(number), tip, squash ? [tip] : [tip, ...commits]);
    },
    /** Events that start jobs. To run a job again, give it the same one. */
    onPull: (pull, more = {}) => ({ pull, sha: requests.get(pull).commits.at(-1), base: tip, ...more }),
    onMain: (more = {}) => ({ branch: 'main', sha: tip, ...more }),
    comments: (number) => pullAt(number).comments.map(({ body }) => body),
    /** Takes the Git remote away. The function that it returns brings it back. */
    cutOff() {
      rmSync(link);
      return () => symlinkSync(real, link);
    },
    /** Runs a job as its file on main says. */
    async job(name, trigger, options = {}) {
      const temp = tempFolder();
      const workspace = join(temp, 'work');
      mkdirSync(workspace);
      const env = {
        PATH: pathFor(temp, options),
        GIT_CONFIG_GLOBAL: join(temp, 'gitconfig'),
        GIT_CONFIG_NOSYSTEM: '1',
        REAL_REMOTE: `file://${real}`,
      };
      const state = { state: 'running', finished: undefined };
      const starts = (id) => forge.jobs.set(id, state);
      const waits = [];
      const result = await host.runJob(
        context,
        name,
        trigger,
        { workspace, temp, env, starts },
        { ...options, waits },
      );
      Object.assign(state, { state: result.code === null ? 'cancelled' : 'ended', finished: forge.now() });
      return result.skipped
        ? result
        : { ...result, log: result.stdout + result.stderr, waits, state, workspace };
    },
  };
}
