import type { Command } from 'commander';
import { printable } from '../../output/escape.js';
import { applyWithApproval, withApprovalOptions, type ApprovalFlags } from '../approval.js';
import { examples, openProject, projectCommand, type ProjectFlags } from '../options.js';
import type { Terminal } from '../terminal.js';

export function rollbackCommand(program: Command, terminal: Terminal): void {
  withApprovalOptions(
    projectCommand(
      program,
      'rollback [run]',
      'Undo a run (default: the last that changed something), asking first',
    ),
  )
    .addHelpText(
      'after',
      examples('ringfence rollback', 'ringfence rollback 20260131-142530-9f3a1c --auto-approve'),
    )
    .action(async (name: string | undefined, flags: ProjectFlags & ApprovalFlags) => {
      const { rollbackOf } = await import('../../operations/rollback.js');
      const project = await openProject(terminal, flags);
      const { run, targets, planner } = await rollbackOf(project, name);
      terminal.stderr.write(`${printable(`Rolling back run ${run.run}.`)}\n`);
      const commit = run.commit === undefined ? '' : ` (the run applied commit ${run.commit.slice(0, 12)})`;
      await applyWithApproval(terminal, project, targets, planner, flags, {
        undoes: run.run,
        reminder: `Now revert the manifests too${commit}, or the next apply makes these changes again.`,
      });
    });
}
