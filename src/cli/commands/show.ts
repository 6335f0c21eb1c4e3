import type { Command } from 'commander';
import { showPerson, type ShowOptions } from '../../operations/show.js';
import { shownLines } from '../../output/people.js';
import {
  asOfOption,
  examples,
  formatOption,
  openProject,
  plannedOption,
  projectCommand,
  snapshotOption,
  type FormatFlags,
  type ProjectFlags,
} from '../options.js';
import { printResult } from '../print.js';
import type { Terminal } from '../terminal.js';

export function showCommand(program: Command, terminal: Terminal): void {
  projectCommand(
    program,
    'show <person>',
    'List all that someone holds, which line gives it, and when it ends',
  )
    .addOption(plannedOption())
    .addOption(asOfOption())
    .addOption(snapshotOption())
    .addOption(formatOption())
    .addHelpText('after', examples('ringfence show ana', 'ringfence show bo --planned --as-of 2027-02-01'))
    .action(async (person: string, flags: ProjectFlags & FormatFlags & ShowOptions) => {
      const shown = await showPerson(await openProject(terminal, flags), person, flags);
      printResult(terminal, flags.format, shownLines(shown), shown);
    });
}
