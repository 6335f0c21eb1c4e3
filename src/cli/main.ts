import { codeOf } from '../model/problems.js';
import { interruptionOf } from './interruption.js';
import { run } from './run.js';
import type { Io } from './terminal.js';

let signals: ReturnType<typeof interruptionOf> | undefined;
const interruption = (): AbortSignal => (signals ??= interruptionOf(process));

// A reader that leaves early, such as `head` or a closed terminal, must not end an apply half-way.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (codeOf(error) !== 'EPIPE' && codeOf(error) !== 'EIO') throw error;
  });
}

const { env, stdout, stderr } = process;
const io: Io = { cwd: process.cwd(), env, stdin: () => process.stdin, stdout, stderr, interruption };

void run(process.argv.slice(2), io).then((code) => {
  process.exitCode = code;
  // A request that was given up would keep the process alive.
  if (signals?.giveUp.aborted) stdout.write('', () => stderr.write('', () => process.exit()));
});
