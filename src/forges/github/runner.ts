import { appendFileSync, statSync } from 'node:fs';
import { readBytes } from '../../manifests/decode.js';
import type { Environment } from '../../model/backend.js';
import { valueAt, type Json } from '../../model/json.js';
import { required } from '../failures.js';
import type { Annotation, Runner, Words } from '../forge.js';

/** GitHub shows none of a step's summary that is larger. */
const summaryBytes = 1024 * 1024;

const words: Words = {
  request: 'pull request',
  sign: '#',
  summary: "the job's summary and log",
  approve: (id, guards, quote) =>
    `runs the apply workflow with ${quote('approve')} set to ${quote(id)}${guards && ` and ${quote('allow')} set to ${quote(guards)}`}`,
  accept: (quote) => `the drift workflow with ${quote('accept')}`,
};

function eventOf(env: Environment): Json {
  try {
    return JSON.parse(readBytes(env.GITHUB_EVENT_PATH ?? '').toString()) as Json;
  } catch {
    return {};
  }
}

function requestOf(env: Environment, event: Json): Runner['request'] {
  const number = Number(
    valueAt(event, ['pull_request', 'number']) ?? /^refs\/pull\/(\d+)\//.exec(env.GITHUB_REF ?? '')?.[1],
  );
  const head = valueAt(event, ['pull_request', 'head', 'sha']);
  return number > 0 ? { number, head: typeof head === 'string' ? head : undefined } : undefined;
}

/** A workflow command, which puts a message on its line in the pull request. */
function command({ severity, message, position }: Annotation): string {
  const file = position?.file.replace(/[%:,]/g, encodeURIComponent);
  const place = position ? ` file=${file},line=${position.line},col=${position.column}` : '';
  return `::${severity}${place}::${message.replaceAll('%', '%25')}\n`;
}

export function githubRunner(env: Environment): Runner {
  const { GITHUB_SERVER_URL: server, GITHUB_RUN_ID: run, GITHUB_STEP_SUMMARY: summary } = env;
  const heads = 'refs/heads/';
  // When a job is run again, GITHUB_ACTOR still names whoever ran it first.
  const starter = (): string =>
    env.GITHUB_TRIGGERING_ACTOR || required(env, 'GITHUB_ACTOR', 'the name of who approves');
  return {
    hosted: env.GITHUB_ACTIONS === 'true',
    workspace: env.GITHUB_WORKSPACE || undefined,
    url: server && run ? `${server}/${env.GITHUB_REPOSITORY}/actions/runs/${run}` : undefined,
    commit: env.GITHUB_SHA || undefined,
    request: requestOf(env, eventOf(env)),
    queued: env.GITHUB_EVENT_NAME === 'merge_group',
    words,
    branch: () =>
      required(env, 'GITHUB_REF', `the job's branch, as ${heads}NAME`, /^refs\/heads\/./).slice(heads.length),
    starter,
    summarize(page) {
      if (!summary) return;
      const room = summaryBytes - (statSync(summary, { throwIfNoEntry: false })?.size ?? 0) - 1;
      const text = page(room);
      if (Buffer.byteLength(text) <= room) appendFileSync(summary, `${text}\n`);
    },
    annotate: (annotations) => annotations.map(command).join(''),
    connect: async (wait) => (await import('./forge.js')).githubForge(env, starter, wait),
  };
}
