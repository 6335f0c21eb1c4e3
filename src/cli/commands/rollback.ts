import type { Command } from 'commander';
import type { Run } from '../../audit/runs.js';
import { printable } from '../../output/escape.js';
import { withApproval, withApprovalOptions, type ApprovalFlags, type Undone } from '../approval.js';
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
      const { rollBack } = await import('../../operations/rollback.js');
      const project = await openProject(terminal, flags);
      let undone: Undone | undefined;
      function onRun({ run, commit, undoes }: Run): void {
        const redo =
          undoes === undefined
            ? ''
            : ` That was itself a rollback, so this puts back what it undid. To go further back, name a run from "ringfence log".`;
        terminal.stderr.write(`${printable(`Rolling back run ${run}.${redo}`)}\n`);
        const applied = commit === undefined ? '' : ` (the run applied commit ${commit.slice(0, 12)})`;
        undone = {
          undoes: run,
          reminder:
            undoes === undefined
              ? `Now revert the manifests too${applied}, or the next apply makes these changes again.`
              : 'Now run "ringfence plan" to see whether the manifests agree, or the next apply may undo this.',
        };
      }
      await withApproval(
        terminal,
        flags,
        (options) => rollBack(project, { ...options, run: name, onRun }),
        () => undone,
      );
    });
}
