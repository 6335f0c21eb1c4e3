import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { parse } from 'yaml';
import { startGitLab } from '../../simulators/gitlab/index.js';
import { bash } from './shell.js';

const isMap = (value) => value?.constructor === Object;
const merged = (base, own) => ({
  ...base,
  ...Object.fromEntries(
    Object.entries(own).map(([key, value]) => [
      key,
      isMap(value) && isMap(base[key]) ? merged(base[key], value) : value,
    ]),
  ),
});

/** A job with all that it extends: maps are merged, and anything else is replaced. */
export function jobIn(pipeline, name) {
  const job = pipeline[name];
  return job.extends ? merged(jobIn(pipeline, job.extends), job) : job;
}

/** How a job starts, by the first rule that holds. What these rules use is also JavaScript. */
export function whenOf({ rules }, variables) {
  const holds = (test) => runInNewContext(test.replace(/\$(\w+)/g, 'variables.$1'), { variables });
  const rule = rules.find((one) => one.if === undefined || holds(one.if));
  return rule ? (rule.when ?? 'on_success') : 'never';
}

function serverVariables(forge, temp) {
  writeFileSync(join(temp, 'ca.pem'), forge.ca);
  return {
    CI_API_V4_URL: forge.apiUrl,
    CI_SERVER_TLS_CA_FILE: join(temp, 'ca.pem'),
    CI_PROJECT_ID: forge.projectId,
  };
}

/** Runs a job of .gitlab-ci.yml as a runner would, on a tier that checks out a source branch alone. */
async function runJob(
  { forge, remote, read, secrets, mergeResult, checkOut },
  name,
  trigger,
  runner,
  options,
) {
  const { inputs = {}, actor = 'maintainer', readOnly = false, login = undefined } = options;
  const job = jobIn(parse(read('.gitlab-ci.yml')), name);
  const { pull, queued, schedule, manual, branch } = trigger;
  const { workspace, temp } = runner;
  const [id, site] = [String(forge.jobs.size + 1), `${forge.origin}/${forge.name}`];
  const sha = queued ? mergeResult(trigger) : trigger.sha;
  const predefined = {
    ...serverVariables(forge, temp),
    GITLAB_CI: 'true',
    CI_SERVER_URL: forge.origin,
    CI_PROJECT_URL: site,
    CI_PROJECT_PATH: forge.name,
    CI_PROJECT_DIR: workspace,
    CI_DEFAULT_BRANCH: 'main',
    CI_COMMIT_SHA: sha,
    CI_JOB_ID: id,
    CI_JOB_URL: `${site}/-/jobs/${id}`,
    CI_PIPELINE_SOURCE: pull ? 'merge_request_event' : schedule ? 'schedule' : manual ? 'web' : 'push',
    GITLAB_USER_LOGIN: actor,
    GITLAB_USER_ID: forge.userIds[actor],
    ...(pull
      ? {
          CI_MERGE_REQUEST_IID: String(pull),
          CI_MERGE_REQUEST_PROJECT_ID: forge.projectId,
          CI_MERGE_REQUEST_TARGET_BRANCH_NAME: 'main',
          CI_MERGE_REQUEST_EVENT_TYPE: queued ? 'merge_train' : 'detached',
          CI_MERGE_REQUEST_SOURCE_BRANCH_SHA: queued ? trigger.sha : '',
        }
      : { CI_COMMIT_BRANCH: branch }),
  };
  const when = whenOf(job, predefined);
  if (when === 'never' || (when === 'manual' && !manual)) return { skipped: true };
  runner.starts(id);

  // The job's own token fetches. Only the protected one pushes.
  const pusher = forge.issueToken({ role: 'developer', login: 'project_7_bot_developer' });
  const urlWith = (user) => `${site.replace('://', `://${user}@`)}.git`;
  const [own, pushing] = [urlWith('gitlab-ci-token:job'), urlWith(`ringfence:${pusher}`)];
  const rewrites = `[url "${remote}"]\ninsteadOf = ${own}\ninsteadOf = ${pushing}\n[url "${temp}/denied"]\npushInsteadOf = ${own}\n`;
  checkOut(runner, sha, own, rewrites);
  const trusted = !pull && branch === 'main' && job.environment?.name === 'ringfence';
  const given = Object.entries(inputs).map(([input, value]) => [
    `RINGFENCE_${input.toUpperCase()}`,
    String(value),
  ]);
  const env = {
    ...runner.env,
    ...predefined,
    ...job.variables,
    GITLAB_TOKEN: forge.issueToken({ scope: readOnly ? 'read_api' : 'api', login }),
    ...(trusted && { ...secrets, RINGFENCE_PUSH_TOKEN: pusher }),
    ...Object.fromEntries(given),
    ...options.env,
  };
  const result = await bash(
    [...job.before_script, ...job.script].join('\n'),
    { cwd: workspace, env, temp },
    options,
  );
  const artifact = (path) =>
    path && existsSync(join(workspace, path)) ? readFileSync(join(workspace, path), 'utf8') : '';
  const report = JSON.parse(artifact(job.artifacts.reports?.codequality) || '[]');
  const annotations = report.map(
    ({ location, severity, description }) =>
      `${location.path}:${location.lines.begin}: ${severity === 'blocker' ? 'error' : 'warning'}: ${description}`,
  );
  const [summary, sarif] = job.artifacts.paths.map(artifact);
  return { ...result, report, annotations, summary, sarif };
}

export const gitlab = {
  name: 'gitlab',
  sign: '!',
  token: 'GITLAB_TOKEN',
  start: startGitLab,
  runJob,
  /** What another CI would be given to post a comment. */
  variables: (forge, temp) => ({ ...serverVariables(forge, temp), GITLAB_TOKEN: forge.issueToken() }),
};
