import type { Command } from 'commander';
import type { QuestionOptions } from '../../operations/asking/targets.js';
import { can } from '../../operations/can.js';
import { examples, formatOption, openProject, type FormatFlags, type ProjectFlags } from '../options.js';
import { askingCommand, reachableOption } from '../asking.js';
import { printResult } from '../print.js';
import type { Terminal } from '../terminal.js';

export function canCommand(program: Command, terminal: Terminal): void {
  askingCommand(
    program,
    'can <person> <permission> [object]',
    'Say yes, no or unknown, and why; exit 2 unless yes',
  )
    .addOption(reachableOption())
    .addOption(formatOption())
    .addHelpText(
      'after',
      examples(
        'ringfence can ana update "Phone web pages"    CUCM',
        'ringfence can bo "Reset User Passwords"       Unity Connection',
        'ringfence can ana transfer 90114420           Unity Connection',
        'ringfence can ana spy_calls bo --planned      UCware',
      ),
    )
    .action(
      async (
        person: string,
        permission: string,
        object: string | undefined,
        flags: ProjectFlags & FormatFlags & QuestionOptions,
      ) => {
        const project = await openProject(terminal, flags);
        const { verdict, targets } = await can(project, person, permission, { ...flags, object });
        const lines = targets.flatMap((target) =>
          project.targets.length === 1
            ? target.reasons.map((reason) => `  ${reason}`)
            : [`  ${target.name}: ${target.verdict}`, ...target.reasons.map((reason) => `    ${reason}`)],
        );
        printResult(terminal, flags.format, [verdict, ...lines], { verdict, targets });
        if (verdict !== 'yes') terminal.exitCode = 2;
      },
    );
}
