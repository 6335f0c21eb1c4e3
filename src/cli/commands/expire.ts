import type { Command } from 'commander';
import { expireProject } from '../../operations/expire.js';
import { withApproval, withApprovalOptions, type ApprovalFlags } from '../approval.js';
import { inJob } from '../ci.js';
import { examples, openProject, projectCommand, type ProjectFlags } from '../options.js';
import type { Terminal } from '../terminal.js';

interface Flags extends ProjectFlags, ApprovalFlags {
  readonly fromTip?: boolean;
}

export function expireCommand(program: Command, terminal: Terminal): void {
  withApprovalOptions(projectCommand(program, 'expire', 'Apply only the removals that end dates cause'))
    .option(
      '--from-tip',
      "in CI: use the branch's latest dates, and take over the lock of a run that has ended",
    )
    .addHelpText(
      'after',
      examples('ringfence expire', 'ringfence expire --auto-approve --from-tip    from a daily job'),
    )
    .action(async (flags: Flags) => {
      if (!flags.fromTip) {
        const project = await openProject(terminal, flags);
        return withApproval(terminal, flags, (options) => expireProject(project, options));
      }
      const { expireAtTip } = await import('../../operations/expire-at-tip.js');
      return inJob(terminal, flags, (job) =>
        withApproval(terminal, flags, (options) => expireAtTip(job, options)),
      );
    });
}
