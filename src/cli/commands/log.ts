import { InvalidArgumentError, type Command } from 'commander';
import type { LogFilter } from '../../audit/filter.js';
import { counted } from '../../model/names.js';
import type { LogVerdict } from '../../operations/log.js';
import { logMarkdown, logText } from '../../output/log.js';
import {
  examples,
  formatOption,
  openProject,
  projectCommand,
  type Format,
  type FormatFlags,
  type ProjectFlags,
} from '../options.js';
import { printResult } from '../print.js';
import type { Terminal } from '../terminal.js';

interface Flags extends ProjectFlags, FormatFlags, LogFilter {
  readonly verify?: boolean;
}

const unitMs: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };

/** The first and the last moment that a time stands for: a date is a whole day. */
function spanOf(text: string): [number, number] {
  const [, count, unit = ''] = /^(\d+)([smhdw])$/.exec(text) ?? [];
  if (count !== undefined) {
    const then = Date.now() - Number(count) * (unitMs[unit] ?? 0);
    return [then, then];
  }
  const [, date = '', minute, second, fraction, zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?:(:\d\d)(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?$/.exec(text) ?? [];
  const first = Date.parse(`${date}T${minute ?? '00:00'}${second ?? ':00'}${fraction ?? ''}${zone}`);
  // Date.parse takes 30 February for a day in March.
  if (Number.isNaN(first) || !new Date(date).toISOString().startsWith(date))
    throw new InvalidArgumentError(
      'Write 2026-01-31, 2026-01-31T14:00 (UTC, unless it ends like +01:00), or an age such as 12h or 7d.',
    );
  return [first, fraction ? first : first + (unitMs[second ? 's' : minute ? 'm' : 'd'] ?? 0) - 1];
}

function printVerdict(terminal: Terminal, format: Format, verdict: LogVerdict): void {
  const { valid, entries, hash, faults } = verdict;
  const intact =
    hash === undefined
      ? 'The log is empty.'
      : `The log is intact: ${counted(entries, 'entry', 'entries')}. The last hash is ${hash}.`;
  terminal.report(faults.map((message) => ({ severity: 'error', message })));
  printResult(
    terminal,
    format,
    [valid ? intact : `The log is not intact: ${counted(faults.length, 'fault')}.`],
    verdict,
  );
  if (!valid) terminal.exitCode = 1;
}

export function logCommand(program: Command, terminal: Terminal): void {
  projectCommand(program, 'log', 'Show the audit log, oldest run first')
    .option('--object <name>', 'only this object: a name, or Kind/name; * matches any text')
    .option('--person <name>', 'only what this person applied, and changes to their account or memberships')
    .option('--since <time>', 'only runs from this date, time or age (7d) on', (text) => spanOf(text)[0])
    .option('--until <time>', 'only runs up to this date, time or age', (text) => spanOf(text)[1])
    .option('--run <run>', 'only this run; the start or end of its name is enough')
    .option('--verify', 'check the whole hash chain instead; exit 1 if it is broken')
    .addOption(formatOption())
    .addHelpText(
      'after',
      examples(
        'ringfence log --person ana --since 30d',
        'ringfence log --target prod --object "UserGroup/Help Desk"',
        'ringfence log --verify',
      ),
    )
    .action(async (flags: Flags) => {
      const project = await openProject(terminal, flags);
      const { readRuns, verifyLog } = await import('../../operations/log.js');
      if (flags.verify) return printVerdict(terminal, flags.format, await verifyLog(project));
      const targets = flags.target && project.targets.map(({ name }) => name);
      const { runs, locks, empty } = await readRuns(project, { ...flags, targets });
      if (flags.format === 'json') return printResult(terminal, 'json', [], { runs, locks });
      const notes = [
        ...(runs.length > 0 ? [] : [empty ? 'The log is empty.' : 'No run matches.']),
        ...locks.map(({ target, holder }) => `${target} has been locked by ${holder}.`),
      ];
      terminal.stdout.write(
        flags.format === 'text' ? logText(runs, notes, terminal.colors()) : logMarkdown(runs, notes),
      );
    });
}
