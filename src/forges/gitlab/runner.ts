import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Environment } from '../../model/backend.js';
import { checksumOf } from '../../store/versioned.js';
import { required } from '../failures.js';
import type { Annotation, Runner, Words } from '../forge.js';

/** GitLab has no summaries, so the jobs keep these two files as artifacts. */
const summaryFile = 'ringfence-summary.md';
const reportFile = 'gl-code-quality-report.json';
const summaryBytes = 10 * 1024 * 1024;

const words: Words = {
  request: 'merge request',
  sign: '!',
  summary: "the job's artifacts and log",
  approve: (id, guards, quote) =>
    `runs a new pipeline on the default branch with ${quote('RINGFENCE_APPROVE')} set to ${quote(id)}${guards && ` and ${quote('RINGFENCE_ALLOW')} set to ${quote(guards)}`}`,
  accept: (quote) => `the drift job with ${quote('RINGFENCE_ACCEPT')} set to ${quote('true')}`,
};

/** A Code Quality report needs a place for each finding, so those without one are left to the note. */
function findingsOf({ severity, message, position }: Annotation): object[] {
  if (position === undefined) return [];
  return [
    {
      description: message,
      check_name: 'ringfence',
      fingerprint: checksumOf([position, message]),
      severity: severity === 'error' ? 'blocker' : 'minor',
      location: { path: position.file, lines: { begin: position.line } },
    },
  ];
}

export function gitlabRunner(env: Environment): Runner {
  const workspace = env.CI_PROJECT_DIR || undefined;
  const number = Number(env.CI_MERGE_REQUEST_IID);
  const head = env.CI_MERGE_REQUEST_SOURCE_BRANCH_SHA || env.CI_COMMIT_SHA || undefined;
  return {
    hosted: env.GITLAB_CI === 'true',
    workspace,
    url: env.CI_JOB_URL || undefined,
    commit: env.CI_COMMIT_SHA || undefined,
    request: number > 0 ? { number, head } : undefined,
    queued: env.CI_MERGE_REQUEST_EVENT_TYPE === 'merge_train',
    words,
    branch: () => required(env, 'CI_COMMIT_BRANCH', "the job's branch"),
    starter: () => required(env, 'GITLAB_USER_LOGIN', 'the name of who approves'),
    summarize(page) {
      if (workspace) appendFileSync(join(workspace, summaryFile), `${page(summaryBytes)}\n`);
    },
    annotate(annotations) {
      if (workspace)
        writeFileSync(join(workspace, reportFile), `${JSON.stringify(annotations.flatMap(findingsOf))}\n`);
      return '';
    },
    connect: async (wait) => (await import('./forge.js')).gitlabForge(env, wait),
  };
}
