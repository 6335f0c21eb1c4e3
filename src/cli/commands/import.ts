import { relative, resolve } from 'node:path';
import type { Command } from 'commander';
import { counted } from '../../model/names.js';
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

export function importCommand(program: Command, terminal: Terminal): void {
  projectCommand(program, 'import', 'Write manifests for what a target holds now')
    .requiredOption('--out <dir>', 'the folder to write; with several targets, each gets a folder inside it')
    .option('--force', 'overwrite files that are in the way')
    .addOption(formatOption())
    .addHelpText('after', examples('ringfence import --target prod --out cucm'))
    .action(async (flags: ProjectFlags & FormatFlags & { out: string; force?: boolean }) => {
      const { importTargets } = await import('../../operations/import.js');
      const imported = await importTargets(
        await openProject(terminal, flags),
        resolve(terminal.cwd, flags.out),
        flags.force === true,
      );
      const targets = imported.map((target) => ({
        ...target,
        folder: relative(terminal.cwd, target.folder) || '.',
      }));
      const lines = targets.map(
        ({ name, folder, objects, removed }) =>
          `${name}: wrote ${counted(objects, 'manifest')} to ${folder}` +
          removed.map((file) => `, and removed the unedited sample ${file}`).join(''),
      );
      printResult(terminal, flags.format, lines, { targets });
    });
}
