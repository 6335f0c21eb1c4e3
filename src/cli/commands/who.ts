import type { Command } from 'commander';
import { holdersOf } from '../../access/holders.js';
import { counted } from '../../model/names.js';
import { askTargets, type AccessOptions } from '../../operations/asking/targets.js';
import {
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

export function whoCommand(program: Command, terminal: Terminal): void {
  projectCommand(program, 'who <permission> [object]', 'List everyone who holds a permission, and how')
    .addOption(plannedOption())
    .addOption(snapshotOption())
    .addOption(formatOption())
    .addHelpText(
      'after',
      examples('ringfence who spy_calls', 'ringfence who update "User web pages" --target prod --planned'),
    )
    .action(
      async (
        permission: string,
        object: string | undefined,
        flags: ProjectFlags & FormatFlags & AccessOptions,
      ) => {
        const asked = await askTargets(await openProject(terminal, flags), permission, object, flags);
        const targets = asked.map(({ target, model, question }) => ({
          name: target.name,
          question: question.label,
          holders: holdersOf(model, question).map(({ subject, answer }) => ({ subject, ...answer })),
        }));
        const lines = targets.flatMap(({ name, question, holders }) => {
          const sure = holders.filter(({ verdict }) => verdict === 'yes').length;
          const unsure =
            holders.length > sure
              ? `; for ${counted(holders.length - sure, 'more', 'more')} it is unknown`
              : '';
          return [
            `${name}: ${counted(sure, 'person holds', 'people hold')} ${question}${unsure}`,
            ...holders.flatMap(({ subject, verdict, reasons }) => [
              `  ${subject}${verdict === 'yes' ? '' : ' (unknown)'}`,
              ...reasons.map((reason) => `    ${reason}`),
            ]),
          ];
        });
        printResult(terminal, flags.format, lines, { targets });
      },
    );
}
