import { resolve } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import type { Proposed } from '../../github/comment.js';
import { hasErrors } from '../../model/problems.js';
import type { PlanOptions } from '../../operations/plan.js';
import { targetsIn } from '../../operations/applying/planners.js';
import type { Project } from '../../project/project.js';
import { readPlanFile } from '../../store/plan-file.js';
import { inJob } from '../actions.js';
import { examples, openProject, projectCommand, snapshotOption, type ProjectFlags } from '../options.js';
import { printPlan, printResult } from '../print.js';
import type { Terminal } from '../terminal.js';

interface Flags extends ProjectFlags, PlanOptions {
  readonly pullRequest?: number;
}

function parseNumber(value: string): number {
  if (/^#?[1-9]\d{0,14}$/.test(value)) return Number(value.replace('#', ''));
  throw new InvalidArgumentError("Give the pull request's number.");
}

function savedProposal(project: Project, file: string): Proposed {
  const saved = readPlanFile(file);
  const names = targetsIn(project, saved).map(({ name }) => name);
  const targets = saved.targets.filter(({ name }) => names.includes(name));
  return { project, plan: { formatVersion: 1, targets }, unplanned: [] };
}

export function commentCommand(program: Command, terminal: Terminal): void {
  projectCommand(program, 'comment [plan-file]', 'Publish the plan on a GitHub pull request')
    .addOption(snapshotOption())
    .option('--pull-request <number>', "the pull request (default: the job's own)", parseNumber)
    .addHelpText(
      'after',
      `\nIt reads GITHUB_TOKEN, GITHUB_REPOSITORY and, for GitHub Enterprise, GITHUB_API_URL.\n${examples(
        'ringfence comment --snapshot',
        'ringfence comment plan.json --pull-request 42',
      )}`,
    )
    .action((file: string | undefined, flags: Flags) =>
      inJob(terminal, flags, async (job, annotating) => {
        const { commentOnPullRequest, planForReview } = await import('../../github/comment.js');
        const { url, diagnostics } = await commentOnPullRequest(job, flags.pullRequest, async () => {
          const project = await openProject(annotating, flags);
          const proposed =
            file === undefined
              ? await planForReview(project, flags)
              : savedProposal(project, resolve(terminal.cwd, file));
          printPlan(terminal, proposed.plan, 'text');
          return proposed;
        });
        annotating.report(diagnostics);
        if (url) printResult(terminal, 'text', [`Commented: ${url}`], {});
        if (hasErrors(diagnostics)) terminal.exitCode = 1;
      }),
    );
}
