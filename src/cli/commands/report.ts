import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, extname, resolve } from 'node:path';
import type { Command } from 'commander';
import { RingfenceError } from '../../model/problems.js';
import type { AccessOptions } from '../../operations/asking/targets.js';
import { reviewProject } from '../../operations/report.js';
import { renderReport, type ReportForm } from '../../output/report/index.js';
import { summaryJson, summaryLine } from '../../output/report/summary.js';
import { askingCommand } from '../asking.js';
import { examples, formatOption, openProject, type FormatFlags, type ProjectFlags } from '../options.js';
import { printResult } from '../print.js';
import type { Terminal } from '../terminal.js';

interface Flags extends ProjectFlags, FormatFlags, AccessOptions {
  readonly out: string;
}

function formOf(file: string): ReportForm {
  const extension = extname(file).toLowerCase();
  if (extension === '.csv') return 'csv';
  if (extension === '.html' || extension === '.htm') return 'html';
  throw new RingfenceError(`cannot tell which form of report "${file}" is. End the name with .html or .csv.`);
}

export function reportCommand(program: Command, terminal: Terminal): void {
  askingCommand(program, 'report', 'Write an access review: findings, who holds what and why, and what ends')
    .requiredOption('--out <file>', 'the file to write: .html or .csv')
    .addOption(formatOption())
    .addHelpText(
      'after',
      examples(
        'ringfence report --out review.html',
        'ringfence report --out prod.csv --target prod --snapshot',
      ),
    )
    .action(async (flags: Flags) => {
      const form = formOf(flags.out);
      const review = await reviewProject(await openProject(terminal, flags), flags);
      const warn = (message: string): void => terminal.report([{ severity: 'warning', message }]);
      const file = resolve(terminal.cwd, flags.out);
      await mkdir(dirname(file), { recursive: true });
      await writeFile(file, await renderReport(review, form, warn));
      printResult(terminal, flags.format, [...review.targets.map(summaryLine), `Wrote ${flags.out}.`], {
        file: flags.out,
        targets: review.targets.map(summaryJson),
      });
    });
}
