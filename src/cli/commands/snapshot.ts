import type { Command } from 'commander';
import { takeSnapshots } from '../../operations/snapshot.js';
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

const wording = {
  saved: 'snapshot saved.',
  unchanged: 'the snapshot is already up to date.',
  stored: 'a stored target needs no snapshot.',
};

export function snapshotCommand(program: Command, terminal: Terminal): void {
  projectCommand(program, 'snapshot', 'Save live targets\' state in the store, for "plan --snapshot"')
    .addOption(formatOption())
    .addHelpText('after', examples('ringfence snapshot --target prod'))
    .action(async (flags: ProjectFlags & FormatFlags) => {
      const targets = await takeSnapshots(await openProject(terminal, flags));
      printResult(
        terminal,
        flags.format,
        targets.map(({ name, result }) => `${name}: ${wording[result]}`),
        { targets },
      );
    });
}
