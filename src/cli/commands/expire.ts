import type { Command } from 'commander';
import { expireProject } from '../../operations/expire.js';
import { withApproval, withApprovalOptions, type ApprovalFlags } from '../approval.js';
import { examples, openProject, projectCommand, type ProjectFlags } from '../options.js';
import type { Terminal } from '../terminal.js';

export function expireCommand(program: Command, terminal: Terminal): void {
  withApprovalOptions(projectCommand(program, 'expire', 'Apply only the removals that end dates cause'))
    .addHelpText('after', examples('ringfence expire', 'ringfence expire --auto-approve    from a daily job'))
    .action(async (flags: ProjectFlags & ApprovalFlags) => {
      const project = await openProject(terminal, flags);
      await withApproval(terminal, flags, (options) => expireProject(project, options));
    });
}
