import type { Command } from 'commander';
import { counted } from '../../model/names.js';
import type { QuestionOptions } from '../../operations/asking/targets.js';
import { who } from '../../operations/who.js';
import { examples, formatOption, openProject, type FormatFlags, type ProjectFlags } from '../options.js';
import { askingCommand, reachableOption } from '../asking.js';
import { printResult } from '../print.js';
import type { Terminal } from '../terminal.js';

export function whoCommand(program: Command, terminal: Terminal): void {
  askingCommand(program, 'who <permission> [object]', 'List everyone who holds a permission, and how')
    .addOption(reachableOption())
    .addOption(formatOption())
    .addHelpText(
      'after',
      examples('ringfence who spy_calls', 'ringfence who update "User web pages" --target prod --planned'),
    )
    .action(
      async (
        permission: string,
        object: string | undefined,
        flags: ProjectFlags & FormatFlags & QuestionOptions,
      ) => {
        const { targets } = await who(await openProject(terminal, flags), permission, { ...flags, object });
        const [one, many] = flags.reachable
          ? ['holds or could obtain', 'hold or could obtain']
          : ['holds', 'hold'];
        const lines = targets.flatMap(({ name, question, holders }) => {
          const sure = holders.filter(({ verdict }) => verdict === 'yes').length;
          const unsure =
            holders.length > sure
              ? `; for ${counted(holders.length - sure, 'more', 'more')} it is unknown`
              : '';
          return [
            `${name}: ${counted(sure, `person ${one}`, `people ${many}`)} ${question}${unsure}`,
            ...holders.flatMap(({ subject, verdict, inactive, reasons }) => [
              `  ${subject}${verdict === 'yes' ? '' : inactive ? ' (inactive)' : ' (unknown)'}`,
              ...reasons.map((reason) => `    ${reason}`),
            ]),
          ];
        });
        printResult(terminal, flags.format, lines, { targets });
      },
    );
}
