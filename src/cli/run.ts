import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { RingfenceError, codeOf, messageOf, type Diagnostic } from '../model/problems.js';
import { printable } from '../output/escape.js';
import { commands } from './commands/index.js';
import { examples } from './options.js';
import { terminalOf, type Io } from './terminal.js';

const epilogue = `${examples(
  'ringfence init                    start a project in this folder',
  'ringfence plan                    see what would change, and for whom',
  'ringfence apply                   make it so',
  'ringfence can ana login           ask about one person',
  'ringfence help plan               options and examples of one command',
)}

Exit codes: 0 done; 1 error or refusal; 2 changes pending (--detailed-exitcode), a finding of "scan",
or "can" did not say yes.`;

/** Commander only counts the arguments, and these are the usual reasons for a spare one. */
const withAdvice = (error: string): string =>
  error.startsWith('error: too many arguments')
    ? `${error.trimEnd()} Put quotes around a name that has spaces, and --target before a target's name.\n`
    : error;

function diagnosticsOf(error: unknown): readonly Diagnostic[] {
  if (error instanceof RingfenceError) return error.diagnostics;
  const fromSystem = typeof codeOf(error) === 'string' && error instanceof Error && 'syscall' in error;
  const advice = fromSystem
    ? 'Check that the path exists, and that you may use it.'
    : 'This is a fault in ringfence. Please report it, with the output of RINGFENCE_DEBUG=1.';
  return [{ severity: 'error', message: `${messageOf(error)}. ${advice}` }];
}

/** Runs one command line and returns its exit code. */
export async function run(args: readonly string[], io: Io): Promise<number> {
  const program = new Command('ringfence')
    .description('Access control for phone systems, as code: CUCM, Unity Connection and UCware.')
    .version(manifest.version)
    .option('--no-color', 'plain output; NO_COLOR does the same')
    .addHelpText('after', epilogue)
    .configureOutput({
      writeOut: (text) => io.stdout.write(text),
      writeErr: (text) => io.stderr.write(text.split('\n').map(printable).join('\n')),
      outputError: (text, write) => write(withAdvice(text)),
    })
    .exitOverride();
  const terminal = terminalOf(io, () => program.opts<{ color: boolean }>().color);
  for (const register of commands) register(program, terminal);
  try {
    await program.parseAsync(args, { from: 'user' });
    return terminal.exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode;
    terminal.report(diagnosticsOf(error));
    if (io.env.RINGFENCE_DEBUG && error instanceof Error) io.stderr.write(`${error.stack}\n`);
    return 1;
  }
}
