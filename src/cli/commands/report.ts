import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, extname, resolve } from 'node:path';
import type { Command } from 'commander';
import { counted } from '../../model/names.js';
import { RingfenceError } from '../../model/problems.js';
import type { Origin, Review } from '../../output/report/review.js';
import { sourceOf } from '../../output/wording.js';
import { accessOn, type AccessOptions } from '../../operations/asking/targets.js';
import { liveConfig } from '../../project/backend.js';
import { forEachTarget, type Target } from '../../project/project.js';
import { examples, formatOption, openProject, type FormatFlags, type ProjectFlags } from '../options.js';
import { askingCommand } from '../asking.js';
import { printResult } from '../print.js';
import type { Terminal } from '../terminal.js';

interface Flags extends ProjectFlags, FormatFlags, AccessOptions {
  readonly out: string;
}

type Render = (reviews: readonly Review[], warn: (message: string) => void) => string | Iterable<string>;

async function rendererFor(file: string): Promise<Render> {
  const extension = extname(file).toLowerCase();
  if (extension === '.csv') return (await import('../../output/report/csv.js')).reportCsv;
  if (extension !== '.html' && extension !== '.htm')
    throw new RingfenceError(
      `cannot tell which form of report "${file}" is. End the name with .html or .csv.`,
    );
  const { reportHtml } = await import('../../output/report/html.js');
  return (reviews) => reportHtml(reviews, new Date());
}

function originOf(target: Target, { planned = false, snapshot }: AccessOptions): Origin {
  const url = liveConfig(target)?.url;
  const source = url === undefined ? 'stored' : snapshot ? 'snapshot' : 'live';
  return { name: target.name, source: sourceOf({ system: target.system.name, source, url }), planned };
}

export function reportCommand(program: Command, terminal: Terminal): void {
  askingCommand(program, 'report', 'Write an access review: who holds what, and through which groups')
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
      const render = await rendererFor(flags.out);
      const { reviewOf } = await import('../../output/report/review.js');
      const project = await openProject(terminal, flags);
      const reviews = await forEachTarget(project.targets, async (target) =>
        reviewOf(originOf(target, flags), (await accessOn(project, target, flags)).access),
      );
      const file = resolve(terminal.cwd, flags.out);
      await mkdir(dirname(file), { recursive: true });
      await writeFile(
        file,
        render(reviews, (message) => terminal.report([{ severity: 'warning', message }])),
      );
      const targets = reviews.map(({ name, people, findings }) => ({
        name,
        people: people.length,
        findings: findings.length,
      }));
      const lines = targets.map(
        ({ name, people, findings }) =>
          `${name}: ${counted(people, 'person', 'people')}, ${counted(findings, 'finding')}.`,
      );
      printResult(terminal, flags.format, [...lines, `Wrote ${flags.out}.`], { file: flags.out, targets });
    });
}
