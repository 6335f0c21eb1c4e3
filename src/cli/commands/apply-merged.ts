import type { Command } from 'commander';
import { parseGuards, resultLine } from '../approval.js';
import { forgeHelp, inJob } from '../ci.js';
import { examples, projectCommand, type ProjectFlags } from '../options.js';
import { printPlan, printResult } from '../print.js';
import type { Terminal } from '../terminal.js';

interface Flags extends ProjectFlags {
  readonly approve?: string;
  readonly allow?: string[];
}

export function applyMergedCommand(program: Command, terminal: Terminal): void {
  projectCommand(program, 'apply-merged', 'Apply the branch, if its merged requests showed these changes')
    .option('--approve <id>', 'apply the plan with this ID, reviewed or not', (id) => id.trim())
    .option(
      '--allow <guard>',
      'override a guard for the approved plan; repeatable',
      // A workflow passes an input that was left out as empty text.
      (value, earlier: string[] = []) => (value.trim() === '' ? earlier : parseGuards(value, earlier)),
    )
    .addHelpText(
      'after',
      forgeHelp +
        examples(
          'ringfence apply-merged',
          'ringfence apply-merged --approve 3f9a1c0b7d2e4a68 --allow mass-removal',
        ),
    )
    .action((flags: Flags) =>
      inJob(terminal, flags, async (job) => {
        const { applyMerged } = await import('../../operations/apply-merged.js');
        const { resultPages } = await import('../../output/forge/result.js');
        await applyMerged(job, {
          render: resultPages,
          approve: flags.approve,
          allow: flags.allow,
          signal: terminal.interruption(),
          onPlan: (plan) => printPlan(terminal, plan, 'text'),
          onApplied: (result) => printResult(terminal, 'text', [resultLine(result)], result),
        });
      }),
    );
}
