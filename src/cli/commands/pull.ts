import type { Command } from 'commander';
import { pullLines } from '../../output/pull.js';
import {
  examples,
  formatOption,
  openProject,
  projectCommand,
  repeatable,
  type FormatFlags,
  type ProjectFlags,
} from '../options.js';
import { printResult } from '../print.js';
import type { Terminal } from '../terminal.js';

export function pullCommand(program: Command, terminal: Terminal): void {
  projectCommand(program, 'pull', 'Write what was changed by hand on a backend into the manifests')
    .option(
      '--object <Kind/NAME>',
      'only this object; repeatable (default: all that a plan would change)',
      repeatable,
    )
    .addOption(formatOption())
    .addHelpText(
      'after',
      examples('ringfence pull', 'ringfence pull --target prod --object "UserGroup/Help Desk"'),
    )
    .action(async (flags: ProjectFlags & FormatFlags & { readonly object?: string[] }) => {
      const { pullProject } = await import('../../operations/pull.js');
      const result = await pullProject(await openProject(terminal, flags), { objects: flags.object });
      printResult(terminal, flags.format, pullLines(result), result);
    });
}
