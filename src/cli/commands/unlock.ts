import type { Command } from 'commander';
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

export function unlockCommand(program: Command, terminal: Terminal): void {
  projectCommand(
    program,
    'unlock',
    'Clear the lock that a dead apply left; one that still runs stops within moments',
  )
    .addOption(formatOption())
    .addHelpText('after', examples('ringfence unlock --target prod'))
    .action(async (flags: ProjectFlags & FormatFlags) => {
      const { unlockProject } = await import('../../operations/unlock.js');
      const targets = await unlockProject(await openProject(terminal, flags));
      const lines = targets.map(({ name, holder }) =>
        holder ? `${name}: cleared the lock held by ${holder}.` : `${name}: not locked.`,
      );
      printResult(terminal, flags.format, lines, { targets });
    });
}
