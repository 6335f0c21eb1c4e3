import type { Command } from 'commander';
import { liveConfig } from '../../project/backend.js';
import { forEachTarget } from '../../project/project.js';
import { takeSnapshot } from '../../operations/snapshot.js';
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
      const project = await openProject(terminal, flags);
      const targets = await forEachTarget(
        project.targets,
        async (target): Promise<{ name: string; result: keyof typeof wording }> => {
          if (!liveConfig(target)) return { name: target.name, result: 'stored' };
          return { name: target.name, result: (await takeSnapshot(project, target)) ? 'saved' : 'unchanged' };
        },
      );
      printResult(
        terminal,
        flags.format,
        targets.map(({ name, result }) => `${name}: ${wording[result]}`),
        { targets },
      );
    });
}
