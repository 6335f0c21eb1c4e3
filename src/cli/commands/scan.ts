import { writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { severities, type Severity } from '../../model/check.js';
import { RingfenceError } from '../../model/problems.js';
import type { AccessOptions } from '../../operations/asking/targets.js';
import { scanFails, scanProject } from '../../operations/scan.js';
import { jsonText } from '../../output/escape.js';
import { scanSarif } from '../../output/sarif.js';
import { scanJson, scanMarkdown, scanText } from '../../output/scan.js';
import { pathWithin, repositoryRoot } from '../../project/folders.js';
import { askingCommand } from '../asking.js';
import { examples, openProject, type Format, type ProjectFlags } from '../options.js';
import type { Terminal } from '../terminal.js';

interface Flags extends ProjectFlags, AccessOptions {
  readonly failOn: Severity;
  readonly format: Format | 'sarif';
  readonly sarif?: string;
}

export function scanCommand(program: Command, terminal: Terminal): void {
  askingCommand(
    program,
    'scan',
    'Find toll fraud, weak credentials and paths to administrator; exit 2 on a finding',
  )
    .addOption(
      new Option('--fail-on <severity>', 'exit 2 when a finding that is not waived is at least this bad')
        .choices(severities)
        .default('high'),
    )
    .addOption(
      new Option('--format <format>', 'how to print the result')
        .choices(['text', 'json', 'markdown', 'sarif'])
        .default('text'),
    )
    .option('--sarif <file>', 'also write the result to this file, as SARIF')
    .addHelpText(
      'after',
      examples(
        'ringfence scan                          needs no manifests, and only reads',
        'ringfence scan --planned --fail-on low  what the manifests would leave',
        'ringfence scan --format sarif           for code scanning',
      ),
    )
    .action(async (flags: Flags) => {
      const project = await openProject(terminal, flags);
      const scan = await scanProject(project, flags);
      const render = {
        text: () => scanText(scan, terminal.colors()),
        markdown: () => scanMarkdown(scan),
        json: () => jsonText(scanJson(scan)),
        sarif: () => jsonText(scanSarif(scan, pathWithin(repositoryRoot(project.root), project.root))),
      };
      if (scan.targets.length > 0) terminal.stdout.write(render[flags.format]());
      if (flags.sarif !== undefined) await writeFile(resolve(terminal.cwd, flags.sarif), render.sarif());
      if (scan.errors.length > 0) throw new RingfenceError(scan.errors);
      if (scanFails(scan, flags.failOn)) terminal.exitCode = 2;
    });
}
