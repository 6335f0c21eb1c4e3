import { InvalidArgumentError, type Command } from 'commander';
import { guardNames } from '../model/change.js';
import { equal, type Json } from '../model/json.js';
import type { Plan, TargetPlan } from '../model/plan.js';
import { RingfenceError, messageOf } from '../model/problems.js';
import type { TargetResult } from '../operations/apply.js';
import type { ReviewedOptions } from '../operations/applying/options.js';
import { planText } from '../output/text.js';
import { isSealed, planFileOf } from '../store/plan-file.js';
import { formatOption, type FormatFlags } from './options.js';
import { printPlan, printResult } from './print.js';
import type { Terminal } from './terminal.js';

export interface ApprovalFlags extends FormatFlags {
  readonly autoApprove?: boolean;
  readonly allow?: string[];
  /** The plan file that is being applied. */
  readonly saved?: Plan;
}

export function parseGuards(value: string, earlier: string[] = []): string[] {
  const names = value.split(',').map((name) => name.trim());
  if (names.every((name) => guardNames.some((guard) => guard === name))) return [...earlier, ...names];
  throw new InvalidArgumentError(
    `The guards are: ${guardNames.join(', ')}. A failed policy cannot be overridden.`,
  );
}

export function withApprovalOptions(command: Command): Command {
  return command
    .option('--auto-approve', 'do not ask first')
    .option('--allow <guard>', `override a guard: ${guardNames.join(', ')}; repeatable`, parseGuards)
    .addOption(formatOption());
}

async function ask(terminal: Terminal, signal: AbortSignal | undefined): Promise<void> {
  const input = terminal.stdin();
  if (!input.isTTY) {
    throw new RingfenceError(
      'there is no terminal to ask for approval, so nothing was changed. Add --auto-approve, or apply a plan saved with "plan --out".',
    );
  }
  const { createInterface } = await import('node:readline');
  terminal.stderr.write('Apply these changes? Only "yes" is accepted: ');
  const lines = createInterface({ input, signal });
  const answer = await new Promise<string>((resolve) =>
    lines.once('line', resolve).once('close', () => resolve('')),
  );
  lines.close();
  if (answer.trim().toLowerCase() !== 'yes')
    throw new RingfenceError('not approved, so nothing was changed.');
}

export function resultLine({ name, created, updated, deleted, incomplete }: TargetResult): string {
  const counts = `${created} created, ${updated} updated, ${deleted} deleted.`;
  if (incomplete) return `${name}: stopped part-way. ${counts} "ringfence log" has the rest.`;
  return created + updated + deleted === 0 ? `${name}: nothing to apply.` : `${name}: applied. ${counts}`;
}

/** Working a saved plan out again can only add to it, and then it is shown in full. */
function isAsRead({ targets }: Plan, read: Plan | undefined): boolean {
  const essence = ({ effect, access, weakens }: Partial<TargetPlan> = {}): Json =>
    JSON.parse(JSON.stringify({ effect, access, weakens })) as Json;
  return (
    read !== undefined &&
    isSealed(read) &&
    targets.every((target) =>
      equal(essence(target), essence(read.targets.find(({ name }) => name === target.name))),
    )
  );
}

export interface Undone {
  readonly undoes: string;
  readonly reminder: string;
}

/** Runs an operation that applies: shows its plan, asks unless that is already approved, and says what was done. */
export async function withApproval(
  terminal: Terminal,
  flags: ApprovalFlags,
  run: (options: ReviewedOptions) => Promise<unknown>,
  undone?: () => Undone | undefined,
): Promise<void> {
  const { format, allow } = flags;
  const signal = terminal.interruption();
  let facts = {};
  const results: TargetResult[] = [];
  function onResult(result: TargetResult): void {
    results.push(result);
    if (format !== 'json') printResult(terminal, format, [resultLine(result)], result);
  }
  const printJson = (more: object): void =>
    printResult(terminal, 'json', [], { targets: results, undoes: undone?.()?.undoes, ...more, ...facts });
  await run({
    allow,
    signal,
    onPlan(plan) {
      if (format === 'text' && isAsRead(plan, flags.saved))
        terminal.stdout.write(planText(plan, terminal.colors(), { brief: true }));
      else if (format !== 'json') printPlan(terminal, plan, format);
      else {
        facts = { plan: planFileOf(plan) };
        // Standard output is kept for one JSON value, but nobody should approve a plan unseen.
        if (!flags.autoApprove) printPlan({ ...terminal, stdout: terminal.stderr }, plan, 'text');
      }
    },
    confirm: flags.autoApprove ? undefined : () => ask(terminal, signal),
    onApplied: onResult,
    onStopped: onResult,
  }).catch((error: unknown) => {
    if (format === 'json' && results.length > 0) printJson({ error: messageOf(error) });
    throw error;
  });
  const reminder = results.some(({ run }) => run !== undefined) ? undone?.()?.reminder : undefined;
  if (format === 'json') printJson({ reminder });
  else if (reminder !== undefined) printResult(terminal, format, [reminder], {});
}
