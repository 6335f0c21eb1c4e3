import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { parse } from 'yaml';
import { startGitHub } from '../../simulators/github/index.js';
import { bash } from './shell.js';

/** What these workflows use of GitHub's expressions is also JavaScript. */
function evaluate(expression, contexts) {
  const format = (text, value) => text.replace('{0}', value);
  return runInNewContext(expression, { ...contexts, format, cancelled: () => false }) ?? '';
}

const expanded = (text, contexts) =>
  text.replace(/\$\{\{(.*?)\}\}/g, (_, expression) => evaluate(expression, contexts));

const eventsOf = ({ on }) => (typeof on === 'string' ? [on] : Array.isArray(on) ? on : Object.keys(on));

function eventOf({ pull, queued, schedule, manual }) {
  if (pull) return queued ? 'merge_group' : 'pull_request';
  return schedule ? 'schedule' : manual ? 'workflow_dispatch' : 'push';
}

/**
 * Runs a workflow as a runner would: with the events, permissions, variables and `run:` lines that its file
 * gives. Only GitHub's own actions are stood in for.
 */
async function runJob(
  { forge, remote, read, secrets, mergeResult, checkOut },
  name,
  trigger,
  runner,
  options,
) {
  const { inputs = {}, vars = {}, actor = 'maintainer', readOnly = false, login = undefined } = options;
  const workflow = parse(read(`.github/workflows/${name}.yml`));
  const [job] = Object.values<{ if?; permissions; environment?; steps }>(workflow.jobs);
  const { pull, queued } = trigger;
  const event = eventOf(trigger);
  const branch = queued ? 'gh-readonly-queue/main/pr' : trigger.branch;
  const ref = pull && !queued ? `refs/pull/${pull}/merge` : `refs/heads/${branch}`;
  const held = Object.entries(job.permissions).map(([scope, level]) => [scope, readOnly ? 'read' : level]);
  const permissions = Object.fromEntries(held);
  const token = forge.issueToken(permissions, login);
  const github = { token, ref, event: { repository: { default_branch: 'main' } } };
  if (!eventsOf(workflow).includes(event) || (job.if && !evaluate(job.if, { github })))
    return { skipped: true };

  // A run that is run again has the commit that it had the first time.
  const sha = pull ? (trigger.merged ??= mergeResult(trigger)) : trigger.sha;
  trigger.attempts = { ...trigger.attempts, [name]: (trigger.attempts?.[name] ?? 0) + 1 };
  const id = ((trigger.ids ??= {})[name] ??= String(forge.jobs.size + 1));
  runner.starts(`${id}/${trigger.attempts[name]}`);
  const { workspace, temp } = runner;
  const denied =
    permissions.contents === 'write' ? '' : `[url "${temp}/denied"]\npushInsteadOf = ${remote}\n`;
  checkOut(runner, job.steps[0].with?.ref ? forge.tipOf(branch) : sha, remote, denied);
  const file = (path, text = '') => (writeFileSync(join(temp, path), text), join(temp, path));
  const payload = pull && !queued ? { pull_request: { number: pull, head: { sha: trigger.sha } } } : {};
  const env = {
    ...runner.env,
    GITHUB_ACTIONS: 'true',
    GITHUB_API_URL: forge.apiUrl,
    GITHUB_SERVER_URL: forge.origin,
    GITHUB_REPOSITORY: forge.name,
    GITHUB_RUN_ID: id,
    GITHUB_RUN_ATTEMPT: String(trigger.attempts[name]),
    GITHUB_REF: ref,
    GITHUB_SHA: sha,
    GITHUB_ACTOR: 'author',
    GITHUB_TRIGGERING_ACTOR: actor,
    GITHUB_WORKSPACE: workspace,
    GITHUB_EVENT_NAME: event,
    GITHUB_EVENT_PATH: file('event.json', JSON.stringify(payload)),
    GITHUB_STEP_SUMMARY: file('summary.md'),
    GITHUB_PATH: file('path'),
    RUNNER_TEMP: temp,
  };
  const result = { code: 0, stdout: '', stderr: '', sarif: '' };

  async function runSteps(steps, contexts, more = {}) {
    for (const step of steps) {
      const condition = step.if?.replace(/^\$\{\{|\}\}$/g, '');
      if (condition ? !evaluate(condition, contexts) : result.code !== 0) continue;
      if (step.uses?.includes('/upload-sarif@'))
        result.sarif = readFileSync(expanded(step.with.sarif_file, contexts), 'utf8');
      else if (step.uses?.startsWith('./') && options.install) {
        const action = parse(read(join(step.uses, 'action.yml')));
        const given = Object.entries<{ default }>(action.inputs).map(([input, rule]) => [
          input,
          rule.default,
        ]);
        const folder = { GITHUB_ACTION_PATH: join(workspace, step.uses) };
        await runSteps(action.runs.steps, { github, inputs: Object.fromEntries(given) }, folder);
      } else if (step.run) {
        const variables = Object.entries<string>(step.env ?? {}).map(([variable, value]) => [
          variable,
          expanded(value, contexts),
        ]);
        const PATH = readFileSync(env.GITHUB_PATH, 'utf8').replaceAll('\n', delimiter) + env.PATH;
        const all = { ...env, ...more, PATH, ...Object.fromEntries(variables), ...options.env };
        const cwd = join(workspace, step['working-directory'] ?? '.');
        const { code, stdout, stderr } = await bash(step.run, { cwd, env: all, temp }, options);
        Object.assign(result, { code, stdout: result.stdout + stdout, stderr: result.stderr + stderr });
      }
    }
  }

  await runSteps(job.steps, {
    github,
    inputs,
    vars,
    runner: { temp },
    secrets: job.environment ? secrets : {},
  });
  const annotations = Array.from(
    result.stdout.matchAll(/^::(error|warning) file=(.*?),line=(\d+),col=\d+::(.*)/gm),
    ([, severity, path, line, message]) => decodeURIComponent(`${path}:${line}: ${severity}: ${message}`),
  );
  return { ...result, annotations, summary: readFileSync(env.GITHUB_STEP_SUMMARY, 'utf8') };
}

export const github = {
  name: 'github',
  sign: '#',
  token: 'GITHUB_TOKEN',
  start: startGitHub,
  runJob,
  /** What another CI would be given to post a comment. */
  variables: (forge) => ({
    GITHUB_API_URL: forge.apiUrl,
    GITHUB_REPOSITORY: forge.name,
    GITHUB_TOKEN: forge.issueToken({ 'pull-requests': 'write' }),
  }),
};
