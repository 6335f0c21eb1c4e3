import { InvalidArgumentError, type Command } from 'commander';
import { readLog, type Log } from '../../audit/chain.js';
import { filterRuns, type LogFilter } from '../../audit/filter.js';
import { logMarkdown, logText } from '../../output/log.js';
import { runsOf } from '../../audit/runs.js';
import { counted } from '../../model/names.js';
import { messageOf } from '../../model/problems.js';
import { holderOf, readLock } from '../../store/locks.js';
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

function printVerdict(terminal: Terminal, format: Format, { entries, faults }: Log): void {
  const [valid, hash] = [faults.length === 0, entries.at(-1)?.hash];
  const intact =
    hash === undefined
      ? 'The log is empty.'
      : `The log is intact: ${counted(entries.length, 'entry', 'entries')}. The last hash is ${hash}.`;
  terminal.report(faults);
  printResult(
    terminal,
    format,
    [valid ? intact : `The log is not intact: ${counted(faults.length, 'fault')}.`],
    {
      valid,
      entries: entries.length,
      hash,
      faults: faults.map(({ message }) => message),
    },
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
      const view = await project.store.view();
      const log = await readLog(view);
      if (flags.verify) return printVerdict(terminal, flags.format, log);
      if (log.faults.length > 0)
        terminal.report([
          { severity: 'warning', message: 'the log is not intact. "ringfence log --verify" shows where.' },
        ]);

      const targets = project.targets.map(({ name }) => name);
      const people = project.targets.flatMap(({ system }) => system.kinds.filter((kind) => kind.people));
      const filter = { ...flags, targets: flags.target && targets };
      const runs = filterRuns(runsOf(log.entries), filter, new Set(people.map(({ name }) => name)));
      const locks = [];
      for (const target of targets) {
        const lock = await readLock(view, target).catch((error: unknown) =>
          terminal.report([{ severity: 'warning', message: messageOf(error) }]),
        );
        if (lock) locks.push({ target, run: lock.run, holder: holderOf(lock) });
      }
      if (flags.format === 'json') return printResult(terminal, 'json', [], { runs, locks });
      const notes = [
        ...(runs.length > 0 ? [] : [log.entries.length > 0 ? 'No run matches.' : 'The log is empty.']),
        ...locks.map(({ target, holder }) => `${target} has been locked by ${holder}.`),
      ];
      terminal.stdout.write(
        flags.format === 'text' ? logText(runs, notes, terminal.colors()) : logMarkdown(runs, notes),
      );
    });
}
