import type { Command } from 'commander';
import { forgeHelp, inJob } from '../ci.js';
import { examples, formatOption, type FormatFlags } from '../options.js';
import { printResult } from '../print.js';
import type { Terminal } from '../terminal.js';

interface Flags extends FormatFlags {
  readonly config?: string;
  readonly branch: string;
  readonly title: string;
}

export function proposeCommand(program: Command, terminal: Terminal): void {
  program
    .command('propose')
    .description('Keep one pull request open with the edits that a job made, such as those of sync')
    .option('-c, --config <file>', 'the ringfence.yaml to use (default: the nearest, here or above)')
    .option('--branch <name>', 'the branch for the edits, which is overwritten', 'ringfence-sync')
    .option('--title <text>', "the request's title", 'Bring teams up to date with their directories')
    .addOption(formatOption())
    .addHelpText('after', forgeHelp + examples('ringfence propose    # after ringfence sync'))
    .action((flags: Flags) =>
      inJob(terminal, flags, async (job) => {
        const { proposeEdits } = await import('../../operations/propose.js');
        const { proposalDraft } = await import('../../output/forge/propose.js');
        const result = await proposeEdits(job, { ...flags, render: proposalDraft });
        const line = result.url
          ? `Request ${result.action}: ${result.url}`
          : 'There are no edits to propose.';
        printResult(terminal, flags.format, [line], result);
      }),
    );
}
