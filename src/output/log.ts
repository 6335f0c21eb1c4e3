import type { Colors } from 'picocolors/types.js';
import { membershipLine } from '../model/people.js';
import { changeLines } from './change-lines.js';
import { markdownBlock, markdownText, printable } from './escape.js';
import { actionSigns } from './wording.js';
import type { LoggedChange, Run } from '../audit/runs.js';

function titleOf({ run, command, undoes, target, result }: Run): string {
  const outcome = result === 'unfinished' ? 'unfinished (still running, or killed)' : result;
  return `Run ${run}: ${undoes === undefined ? command : `rollback of ${undoes}`} on ${target}, ${outcome}`;
}

const pullRequestsText = (numbers: readonly number[]): string =>
  `pull request${numbers.length === 1 ? '' : 's'} ${numbers.map((number) => `#${number}`).join(', ')}`;

function factsOf(run: Run): string[] {
  const { time, actor, commit, pullRequest, ciRun, overrides = [], allowedBy, message } = run;
  const { pullRequests = pullRequest === undefined ? [] : [pullRequest] } = run;
  const origin = [`${time.slice(0, 19)}Z by ${actor}`];
  if (commit !== undefined) origin.push(`commit ${commit.slice(0, 12)}`);
  if (pullRequests.length > 0) origin.push(pullRequestsText(pullRequests));
  if (allowedBy !== undefined && overrides.length === 0) origin.push(`approved by ${allowedBy}`);
  return [
    origin.join(', '),
    ...(ciRun ? [`CI run ${ciRun.url ?? ciRun.id}`] : []),
    ...overrides.map(
      (override) => `The ${override.guard} guard was overridden by ${allowedBy}: ${override.message}`,
    ),
    ...(message?.split('\n') ?? []),
  ];
}

/** Each line starts with its sign, as in a diff. */
function diffOf(change: LoggedChange): string[] {
  const { action, kind, name, previousName, result, message, steps, pullRequests } = change;
  const verb = previousName === undefined ? action : `rename from "${previousName}"`;
  const stepLines = (result === 'done' ? [] : steps).map((step) => {
    const paths = step.fields?.map(({ path }) => ` ${path}`).join(',') ?? '';
    return `    step ${step.step}, ${step.action}${paths}: ${step.result === 'started' ? 'in flight' : step.result}`;
  });
  return [
    `${actionSigns[action]} ${kind} "${name}", ${verb}: ${result}${message === undefined ? '' : ` (${message})`}`,
    ...changeLines(change).map(({ sign, text }) => `${sign}   ${text}`),
    ...(change.memberships ?? []).map((note) => `    ${membershipLine(note)}`),
    ...(pullRequests
      ? [`    shown in ${pullRequests.length > 0 ? pullRequestsText(pullRequests) : 'no pull request'}`]
      : []),
    ...stepLines,
  ];
}

export function logText(runs: readonly Run[], notes: readonly string[], colors: Colors): string {
  const paints: Record<string, (text: string) => string> = {
    '+': colors.green,
    '-': colors.red,
    '~': colors.yellow,
  };
  const blocks = runs.map((run) =>
    [
      colors.bold(printable(titleOf(run))),
      ...factsOf(run).map((line) => printable(`  ${line}`)),
      ...run.changes
        .flatMap(diffOf)
        .map((line) => (paints[line.charAt(0)] ?? String)(printable(`  ${line}`))),
    ].join('\n'),
  );
  return `${[...blocks, ...notes.map(printable)].join('\n\n')}\n`;
}

export function logMarkdown(runs: readonly Run[], notes: readonly string[]): string {
  const blocks = runs.flatMap((run) => [
    `### ${markdownText(titleOf(run))}`,
    factsOf(run)
      .map((line) => `- ${markdownText(line)}`)
      .join('\n'),
    ...(run.changes.length > 0 ? [markdownBlock('diff', run.changes.flatMap(diffOf))] : []),
  ]);
  return `${[...blocks, ...notes.map(markdownText)].join('\n\n')}\n`;
}
