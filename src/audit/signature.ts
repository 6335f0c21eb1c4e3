import { randomBytes } from 'node:crypto';
import { userInfo } from 'node:os';
import { readText } from '../manifests/decode.js';
import type { Environment } from '../model/backend.js';
import { valueAt, type Json } from '../model/json.js';
import { RingfenceError } from '../model/problems.js';
import { gitIn } from '../store/git-command.js';
import type { CiRun, Signature } from './entry.js';

/** What a caller knows better than the environment. */
export interface Origin {
  readonly pullRequest?: number;
  /** All of them, where one run applies several. */
  readonly pullRequests?: readonly number[];
  readonly commit?: string;
  readonly ciRun?: CiRun;
  /** Who decided to override guards. Default: whoever runs the command. */
  readonly allowedBy?: string;
}

/** Like `20260131-142530-9f3a1c`, in UTC. */
function newRunId(): string {
  const time = new Date().toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '-');
  return `${time}-${randomBytes(3).toString('hex')}`;
}

function pullRequestIn({
  RINGFENCE_PULL_REQUEST: given,
  CI_MERGE_REQUEST_IID = '',
  GITHUB_REF,
  GITHUB_EVENT_PATH,
}: Environment): number | undefined {
  if (given && !/^#?\d{1,15}$/.test(given))
    throw new RingfenceError(`RINGFENCE_PULL_REQUEST is "${given}". Set it to a number, or leave it empty.`);
  const number = given ? given.replace('#', '') : /^refs\/pull\/(\d{1,15})\//.exec(GITHUB_REF ?? '')?.[1];
  if (number !== undefined) return Number(number);
  if (/^\d{1,15}$/.test(CI_MERGE_REQUEST_IID)) return Number(CI_MERGE_REQUEST_IID);
  try {
    const event = JSON.parse(readText(GITHUB_EVENT_PATH ?? '')) as Json;
    const found = valueAt(event, ['pull_request', 'number']);
    return Number.isInteger(found) ? Number(found) : undefined;
  } catch {
    return undefined;
  }
}

function ciRunIn(env: Environment): CiRun | undefined {
  const { GITHUB_REPOSITORY, GITHUB_RUN_ID, GITHUB_RUN_ATTEMPT = '', GITHUB_SERVER_URL } = env;
  if (GITHUB_REPOSITORY && GITHUB_RUN_ID)
    return {
      forge: 'github',
      repository: GITHUB_REPOSITORY,
      id: GITHUB_RUN_ID,
      attempt: /^\d{1,9}$/.test(GITHUB_RUN_ATTEMPT) ? Number(GITHUB_RUN_ATTEMPT) : undefined,
      url: GITHUB_SERVER_URL
        ? `${GITHUB_SERVER_URL}/${GITHUB_REPOSITORY}/actions/runs/${GITHUB_RUN_ID}`
        : undefined,
    };
  const { CI_PROJECT_ID: repository, CI_JOB_ID: id, CI_JOB_URL } = env;
  return repository && id ? { forge: 'gitlab', repository, id, url: CI_JOB_URL || undefined } : undefined;
}

function pullRequestsOf(
  env: Environment,
  { pullRequest, pullRequests }: Origin,
): Pick<Signature, 'pullRequest' | 'pullRequests'> {
  if (pullRequests === undefined || pullRequests.length === 0)
    return { pullRequest: pullRequest ?? pullRequestIn(env) };
  return { pullRequest: pullRequests.length === 1 ? pullRequests[0] : undefined, pullRequests };
}

/** An entry that its schema refuses would break the log for good, and a program may pass anything. */
function checkOrigin({ pullRequest, pullRequests = [], commit, allowedBy, ciRun }: Origin): void {
  const numbers = [pullRequest ?? 1, ciRun?.attempt ?? 1, pullRequests].flat();
  const texts = [
    commit ?? '',
    allowedBy ?? '',
    ...(ciRun ? [ciRun.forge, ciRun.repository, ciRun.id, ciRun.url ?? ''] : []),
  ];
  if (
    !Array.isArray(pullRequests) ||
    !numbers.every(Number.isSafeInteger) ||
    texts.some((text) => typeof text !== 'string')
  )
    throw new RingfenceError(
      'the origin cannot be logged. Give pull requests and attempts as whole numbers, and the rest as text.',
    );
}

function systemUser(env: Environment): string {
  try {
    return userInfo().username;
  } catch {
    // A container's user may have a number and no name.
    return env.USER || 'unknown';
  }
}

/** Names a new run, and finds out who makes it and from which commit. */
export async function signatureOf(root: string, env: Environment, origin: Origin = {}): Promise<Signature> {
  checkOrigin(origin);
  // A project in a plain folder needs neither a repository nor Git.
  const ask = (...args: string[]): Promise<string | undefined> =>
    gitIn(
      root,
      env,
    )(args).then(
      ({ ok, output }) => (ok && output.trim()) || undefined,
      () => undefined,
    );
  const [actor, commit] = await Promise.all([
    Promise.resolve(
      env.RINGFENCE_ACTOR ||
        env.GITHUB_TRIGGERING_ACTOR ||
        env.GITHUB_ACTOR ||
        env.GITLAB_USER_LOGIN ||
        ask('config', 'user.email').then((email) => email ?? ask('config', 'user.name')),
    ),
    Promise.resolve(
      origin.commit ||
        env.RINGFENCE_COMMIT ||
        env.GITHUB_SHA ||
        env.CI_COMMIT_SHA ||
        ask('rev-parse', '--quiet', '--verify', 'HEAD'),
    ),
  ]);
  return {
    run: newRunId(),
    actor: actor ?? systemUser(env),
    commit,
    ...pullRequestsOf(env, origin),
    ciRun: origin.ciRun ?? ciRunIn(env),
  };
}
