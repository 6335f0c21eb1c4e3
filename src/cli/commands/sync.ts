import type { Command } from 'commander';
import type { SyncOptions } from '../../operations/sync.js';
import { syncLines } from '../../output/sync.js';
import { parseGuards } from '../approval.js';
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

interface Flags extends ProjectFlags, FormatFlags, SyncOptions {
  readonly detailedExitcode?: boolean;
}

export function syncCommand(program: Command, terminal: Terminal): void {
  projectCommand(program, 'sync', "Write teams' members from their directories and exports")
    .option('--detailed-exitcode', 'exit 2 when a file changed')
    .option('--allow <guard>', 'override a guard: mass-removal', parseGuards)
    .addOption(formatOption())
    .addHelpText('after', examples('ringfence sync', 'ringfence sync --allow mass-removal'))
    .action(async (flags: Flags) => {
      const { syncTeams } = await import('../../operations/sync.js');
      const result = await syncTeams(await openProject(terminal, flags), flags);
      printResult(terminal, flags.format, syncLines(result), result);
      if (flags.detailedExitcode && result.files.length > 0) terminal.exitCode = 2;
    });
}
