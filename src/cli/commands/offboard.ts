import type { Command } from 'commander';
import { offboardPerson, type OffboardOptions } from '../../operations/offboard.js';
import { offboardLines } from '../../output/people.js';
import {
  examples,
  formatOption,
  openProject,
  projectCommand,
  snapshotOption,
  type FormatFlags,
  type ProjectFlags,
} from '../options.js';
import { printPlan, printResult } from '../print.js';
import type { Terminal } from '../terminal.js';

export function offboardCommand(program: Command, terminal: Terminal): void {
  projectCommand(
    program,
    'offboard <person>',
    'Write in the manifests that someone leaves, and show what they lose',
  )
    .option('--on <date>', 'their last day, such as 2027-03-31 (default: they have left already)')
    .addOption(snapshotOption())
    .addOption(formatOption())
    .addHelpText('after', examples('ringfence offboard ana', 'ringfence offboard ana --on 2027-03-31'))
    .action(async (person: string, flags: ProjectFlags & FormatFlags & OffboardOptions) => {
      const project = await openProject(terminal, flags);
      const result = await offboardPerson(project, person, flags);
      if (flags.format !== 'json') printPlan(terminal, result.plan, flags.format);
      printResult(terminal, flags.format, offboardLines(result, Object.keys(project.config.targets)), result);
    });
}
