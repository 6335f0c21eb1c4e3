import type { Command } from 'commander';
import { diagnose } from '../../operations/doctor.js';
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

export function doctorCommand(program: Command, terminal: Terminal): void {
  projectCommand(
    program,
    'doctor',
    'Test live targets by reading only, and print a summary that is safe to share',
  )
    .addOption(formatOption())
    .addHelpText(
      'after',
      examples('ringfence doctor --target prod', 'ringfence doctor --format markdown    for a bug report'),
    )
    .action(async (flags: ProjectFlags & FormatFlags) => {
      const { targets, ...about } = await diagnose(await openProject(terminal, flags));
      const lines = targets.flatMap(({ number, system, backend, probes }) => [
        '',
        `Target ${number} (${system}, ${backend})${backend === 'stored' ? ': its state opens, and there is no server to test.' : ''}`,
        ...probes.map(({ result, assumption, detail }) => `  ${result.padEnd(8)} ${assumption}: ${detail}`),
      ]);
      printResult(
        terminal,
        flags.format,
        [`ringfence ${about.ringfence}, Node.js ${about.node}, ${about.platform}`, ...lines],
        { ...about, targets },
      );
      if (targets.some(({ probes }) => probes.some(({ result }) => result === 'failed')))
        terminal.exitCode = 1;
    });
}
