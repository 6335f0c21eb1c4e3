import { Option, type Command } from 'commander';
import { checkedDay } from '../model/days.js';
import { RingfenceError } from '../model/problems.js';
import { printable } from '../output/escape.js';
import { loadProject, type Project } from '../project/project.js';
import type { Terminal } from './terminal.js';

export type Format = 'text' | 'json' | 'markdown';

export interface ProjectFlags {
  readonly config?: string;
  readonly target?: string[];
  readonly verbose?: boolean;
}

export interface FormatFlags {
  readonly format: Format;
}

export const repeatable = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`;
}

function checkAsOf(command: Command): void {
  const { asOf, planned } = command.opts<{ asOf?: string; planned?: boolean }>();
  if (asOf === undefined) return;
  checkedDay(asOf, '--as-of');
  if (!planned && command.options.some(({ long }) => long === '--planned'))
    throw new RingfenceError(
      '--as-of asks about the manifests, and a backend has only its present state. Add --planned.',
    );
}

/** A command that works on a project. */
export function projectCommand(program: Command, usage: string, description: string): Command {
  return program
    .command(usage)
    .description(description)
    .option('-c, --config <file>', 'the ringfence.yaml to use (default: the nearest, here or above)')
    .option('-t, --target <name>', 'only this target; repeatable (default: all)', repeatable)
    .option('--verbose', 'show each request to a server, without secrets')
    .hook('preAction', checkAsOf);
}

export function formatOption(formats: readonly Format[] = ['text', 'json', 'markdown']): Option {
  return new Option('--format <format>', 'how to print the result').choices(formats).default('text');
}

export const snapshotOption = (): Option =>
  new Option('--snapshot', "use live targets' last snapshots; needs no credentials");
export const plannedOption = (): Option =>
  new Option('--planned', 'answer for the state that the plan would leave');
export const asOfOption = (): Option =>
  new Option('--as-of <date>', 'work out end dates and leavers for that day, such as 2027-02-01');
export const resendSecretsOption = (): Option =>
  new Option('--resend-secrets', 'send initial PINs and passwords to objects that already exist');

export function openProject(terminal: Terminal, { config, target, verbose }: ProjectFlags): Promise<Project> {
  return loadProject({
    cwd: terminal.cwd,
    env: terminal.env,
    config,
    targets: target,
    onWarnings: (warnings) => terminal.report(warnings),
    onProgress: (message) => terminal.progress(message),
    onTrace: verbose ? (message) => terminal.stderr.write(`${printable(message)}\n`) : undefined,
  });
}
