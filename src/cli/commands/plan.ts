import { resolve } from 'node:path';
import type { Command } from 'commander';
import { hasChanges, hasViolations } from '../../model/plan.js';
import { RingfenceError } from '../../model/problems.js';
import { planProject, type PlanOptions } from '../../operations/plan.js';
import { violationErrors } from '../../operations/applying/refusals.js';
import { writePlanFile } from '../../store/plan-file.js';
import {
  asOfOption,
  examples,
  formatOption,
  openProject,
  projectCommand,
  resendSecretsOption,
  snapshotOption,
  type FormatFlags,
  type ProjectFlags,
} from '../options.js';
import { printPlan } from '../print.js';
import type { Terminal } from '../terminal.js';

interface Flags extends ProjectFlags, FormatFlags, PlanOptions {
  readonly out?: string;
  readonly detailedExitcode?: boolean;
}

export function planCommand(program: Command, terminal: Terminal): void {
  projectCommand(program, 'plan', 'Show what would change, and who gains or loses which access')
    .option('--out <file>', 'save the plan, for "ringfence apply FILE"')
    .option('--detailed-exitcode', 'exit 2 when there are changes')
    .addOption(asOfOption())
    .addOption(snapshotOption())
    .addOption(resendSecretsOption())
    .addOption(formatOption())
    .addHelpText(
      'after',
      examples(
        'ringfence plan',
        'ringfence plan --target prod --out prod.plan.json',
        'ringfence plan --as-of 2027-02-01',
        'ringfence plan --snapshot --format markdown',
      ),
    )
    .action(async (flags: Flags) => {
      const project = await openProject(terminal, flags);
      const plan = await planProject(project, flags);
      printPlan(terminal, plan, flags.format);
      if (hasViolations(plan)) throw new RingfenceError(violationErrors(project.root, plan));
      if (flags.out !== undefined) await writePlanFile(resolve(terminal.cwd, flags.out), plan);
      if (flags.detailedExitcode && hasChanges(plan)) terminal.exitCode = 2;
    });
}
