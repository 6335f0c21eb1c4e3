import type { Command } from 'commander';
import { RingfenceError } from '../../model/problems.js';
import type { IssueResult } from '../../operations/drift-issue.js';
import type { Drift } from '../../operations/drift.js';
import type { CiJob } from '../../operations/reviewing/job.js';
import { pageText } from '../../output/sections.js';
import { inJob } from '../ci.js';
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

/** With a job, it also sees to the issue. */
async function lookForDrift(
  terminal: Terminal,
  flags: Flags,
  job: CiJob | undefined,
  onDrift: (drift: Drift) => void,
): Promise<{ drift: Drift; issue?: IssueResult }> {
  if (job) {
    const { reportDrift } = await import('../../operations/drift-issue.js');
    const { driftPages } = await import('../../output/forge/drift-issue.js');
    return reportDrift(job, { accept: flags.accept, render: driftPages, onDrift });
  }
  const { findDrift } = await import('../../operations/drift.js');
  const drift = await findDrift(await openProject(terminal, flags), { accept: flags.accept });
  onDrift(drift);
  return { drift };
}

/** Returns whether anything has drifted. */
async function showDrift(terminal: Terminal, flags: Flags, job?: CiJob): Promise<boolean> {
  const { hasDrifted } = await import('../../operations/drift.js');
  const { driftSections, driftText } = await import('../../output/drift.js');
  const { drift, issue } = await lookForDrift(terminal, flags, job, (found) => {
    if (flags.format === 'text') terminal.stdout.write(driftText(found, terminal.colors()));
    if (flags.format === 'markdown') terminal.stdout.write(pageText(driftSections(found)));
    const obstacles = found.targets.flatMap((target) => target.obstacles);
    terminal.report([...obstacles.map((one) => ({ ...one, severity: 'warning' as const })), ...found.errors]);
  });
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
    .option('--issue', 'keep one issue open for as long as there is drift, or a target cannot be checked')
    .option('--accept', 'stop reporting the access that undeclared objects give now')
    .option('--detailed-exitcode', 'exit 2 when there is drift')
    .addOption(formatOption())
    .addHelpText('after', examples('ringfence drift --detailed-exitcode', 'ringfence drift --issue'))
    .action((flags: Flags) => {
      const check = async (job: CiJob | undefined, output: Terminal): Promise<void> => {
        if ((await showDrift(output, flags, job)) && flags.detailedExitcode) terminal.exitCode = 2;
      };
      return flags.issue ? inJob(terminal, flags, check) : check(undefined, terminal);
    });
}
