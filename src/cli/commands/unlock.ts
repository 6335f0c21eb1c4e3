import type { Command } from 'commander';
import { forgeOf } from '../ci.js';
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
    .option('--unless-running', 'ask the forge, and leave a lock whose CI run is still going')
    .addOption(formatOption())
    .addHelpText('after', examples('ringfence unlock --target prod'))
    .action(async (flags: ProjectFlags & FormatFlags & { unlessRunning?: boolean }) => {
      const { unlockProject } = await import('../../operations/unlock.js');
      const forge = flags.unlessRunning ? await forgeOf(terminal) : undefined;
      const targets = await unlockProject(await openProject(terminal, flags), {
        // Where the forge does not know the run, the person who started this job decides.
        hasEnded: forge && (async (run) => (await forge.runEnded(run)) !== false),
      });
      const lines = targets.map(({ name, holder }) =>
        holder ? `${name}: cleared the lock held by ${holder}.` : `${name}: not locked.`,
      );
      printResult(terminal, flags.format, lines, { targets });
    });
}
