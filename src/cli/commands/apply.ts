import { resolve } from 'node:path';
import type { Command } from 'commander';
import { RingfenceError } from '../../model/problems.js';
import type { PlanOptions } from '../../operations/plan.js';
import { runPlans } from '../../operations/apply.js';
import { fromManifests } from '../../operations/applying/planners.js';
import { applyPlan } from '../../operations/applying/saved-plan.js';
import { readPlanFile } from '../../store/plan-file.js';
import { withApproval, withApprovalOptions, type ApprovalFlags } from '../approval.js';
import { examples, openProject, projectCommand, resendSecretsOption, type ProjectFlags } from '../options.js';
import type { Terminal } from '../terminal.js';

export function applyCommand(program: Command, terminal: Terminal): void {
  withApprovalOptions(
    projectCommand(program, 'apply [plan-file]', 'Run a saved plan, or plan, ask and apply'),
  )
    .addOption(resendSecretsOption())
    .addHelpText(
      'after',
      examples(
        'ringfence apply',
        'ringfence apply prod.plan.json',
        'ringfence apply --auto-approve --allow mass-removal',
      ),
    )
    .action(async (file: string | undefined, flags: ProjectFlags & ApprovalFlags & PlanOptions) => {
      const project = await openProject(terminal, flags);
      if (file === undefined)
        return withApproval(terminal, flags, (options) =>
          runPlans(project, project.targets, fromManifests(project, flags), options),
        );
      if (flags.resendSecrets)
        throw new RingfenceError(
          'a saved plan runs as it is. Give --resend-secrets to "ringfence plan" instead.',
        );
      const saved = readPlanFile(resolve(terminal.cwd, file));
      return withApproval(terminal, { ...flags, autoApprove: true, saved }, (options) =>
        applyPlan(project, saved, options),
      );
    });
}
