import type { Command } from 'commander';
import type { Job } from '../../github/job.js';
import { RingfenceError } from '../../model/problems.js';
import { pageText } from '../../output/sections.js';
import { inJob } from '../actions.js';
import {
  examples,
  formatOption,
  openProject,
  projectCommand,
  type FormatFlags,
  type ProjectFlags,
} from '../options.js';
import { printResult } from '../print.js';
import type { Terminal } from '../terminal.js';

interface Flags extends ProjectFlags, FormatFlags {
  readonly issue?: boolean;
  readonly accept?: boolean;
  readonly detailedExitcode?: boolean;
}

/** Returns whether anything has drifted. With a job, it also sees to the issue. */
async function showDrift(terminal: Terminal, flags: Flags, job?: Job): Promise<boolean> {
  const [{ findDrift, hasDrifted }, { driftSections, driftText }, { signatureOf }] = await Promise.all([
    import('../../operations/drift.js'),
    import('../../output/drift.js'),
    import('../../audit/signature.js'),
  ]);
  const project = await openProject(terminal, flags);
  const keepIssue = job && (await (await import('../../github/drift-issue.js')).issueKeeper(job, project));
  const options = {
    acceptedBy: flags.accept ? (await signatureOf(project.root, project.env)).actor : undefined,
  };
  const drift = await findDrift(project, options);
  if (flags.format === 'text') terminal.stdout.write(driftText(drift, terminal.colors()));
  if (flags.format === 'markdown') terminal.stdout.write(pageText(driftSections(drift)));
  const obstacles = drift.targets.flatMap((target) => target.obstacles);
  terminal.report([...obstacles.map((one) => ({ ...one, severity: 'warning' as const })), ...drift.errors]);

  const issue = await keepIssue?.(drift, options);
  if (flags.format === 'json') {
    const targets = drift.targets.map((target) => ({
      name: target.plan.name,
      drifted: hasDrifted(target),
      ...target,
      obstacles: target.obstacles.map(({ message }) => message),
    }));
    printResult(terminal, 'json', [], { targets, issue });
  } else if (issue) printResult(terminal, flags.format, [`Issue ${issue.action}: ${issue.url}`], {});
  if (drift.errors.length > 0) throw new RingfenceError(drift.errors);
  return drift.targets.some(hasDrifted);
}

export function driftCommand(program: Command, terminal: Terminal): void {
  projectCommand(program, 'drift', 'Show what changed outside Git, and refresh the snapshots')
    .option('--issue', 'keep one GitHub issue open for as long as there is drift')
    .option('--accept', 'stop reporting the access that undeclared objects give now')
    .option('--detailed-exitcode', 'exit 2 when there is drift')
    .addOption(formatOption())
    .addHelpText('after', examples('ringfence drift --detailed-exitcode', 'ringfence drift --issue'))
    .action((flags: Flags) => {
      const check = async (job: Job | undefined, output: Terminal): Promise<void> => {
        if ((await showDrift(output, flags, job)) && flags.detailedExitcode) terminal.exitCode = 2;
      };
      return flags.issue ? inJob(terminal, flags, check) : check(undefined, terminal);
    });
}
