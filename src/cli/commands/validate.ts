import { relative } from 'node:path';
import type { Command } from 'commander';
import { counted } from '../../model/names.js';
import { RingfenceError, hasErrors } from '../../model/problems.js';
import { validateProject } from '../../operations/validate.js';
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

export function validateCommand(program: Command, terminal: Terminal): void {
  projectCommand(program, 'validate', 'Check the manifests, without network or credentials')
    .addOption(formatOption())
    .addHelpText('after', examples('ringfence validate', 'ringfence validate --target prod --format json'))
    .action(async (flags: ProjectFlags & FormatFlags) => {
      const found = await openProject(terminal, flags).then(validateProject, (error: unknown) => {
        if (error instanceof RingfenceError) return error.diagnostics;
        throw error;
      });
      terminal.report(found);
      const errors = found.filter(({ severity }) => severity === 'error').length;
      const warnings = found.length > errors ? `, ${counted(found.length - errors, 'warning')}` : '';
      const diagnostics = found.map(({ position, ...rest }) => ({
        ...rest,
        ...(position && { ...position, file: relative(terminal.cwd, position.file) }),
      }));
      const verdict =
        errors > 0
          ? `Not valid: ${counted(errors, 'error')}${warnings}.`
          : `The manifests are valid${warnings}.`;
      printResult(terminal, flags.format, [verdict], { valid: errors === 0, diagnostics });
      if (hasErrors(found)) terminal.exitCode = 1;
    });
}
