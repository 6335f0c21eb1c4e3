import { resolve } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { hasErrors } from '../../model/problems.js';
import { forgeHelp, inJob } from '../ci.js';
import { examples, projectCommand, snapshotOption, type ProjectFlags } from '../options.js';
import { printPlan, printResult } from '../print.js';
import type { Terminal } from '../terminal.js';

interface Flags extends ProjectFlags {
  readonly snapshot?: boolean;
  readonly pullRequest?: number;
}

function parseNumber(value: string): number {
  if (/^[#!]?[1-9]\d{0,14}$/.test(value)) return Number(value.replace(/[#!]/, ''));
  throw new InvalidArgumentError("Give the pull request's number.");
}

export function commentCommand(program: Command, terminal: Terminal): void {
  projectCommand(program, 'comment [plan-file]', 'Publish the plan on a pull request or merge request')
    .addOption(snapshotOption())
    .option('--pull-request <number>', "the pull request (default: the job's own)", parseNumber)
    .addHelpText(
      'after',
      forgeHelp + examples('ringfence comment --snapshot', 'ringfence comment plan.json --pull-request 42'),
    )
    .action((file: string | undefined, flags: Flags) =>
      inJob(terminal, flags, async (job, annotating) => {
        const { commentOnRequest } = await import('../../operations/comment.js');
        const { commentPages } = await import('../../output/forge/comment.js');
        const { url, diagnostics } = await commentOnRequest(job, {
          pullRequest: flags.pullRequest,
          snapshot: flags.snapshot,
          planFile: file === undefined ? undefined : resolve(terminal.cwd, file),
          render: commentPages,
          onPlan(plan, afterEarlier) {
            if (afterEarlier)
              printResult(terminal, 'text', ['', 'If earlier merges are applied first:', ''], {});
            printPlan(terminal, plan, 'text');
          },
        });
        annotating.report(diagnostics);
        if (url) printResult(terminal, 'text', [`Commented: ${url}`], {});
        if (hasErrors(diagnostics)) terminal.exitCode = 1;
      }),
    );
}
