import picocolors from 'picocolors';
import type { Colors } from 'picocolors/types.js';
import type { Environment } from '../model/backend.js';
import { tidyDiagnostics, type Diagnostic } from '../model/problems.js';
import { diagnosticLine } from '../output/diagnostics.js';
import { printable } from '../output/escape.js';

interface Output {
  write(text: string): unknown;
  readonly isTTY?: boolean;
}

/** Everything that a command takes from its process. */
export interface Io {
  readonly cwd: string;
  readonly env: Environment;
  /** Opening it takes time, and only a question needs it. */
  stdin(): NodeJS.ReadableStream & { readonly isTTY?: boolean };
  readonly stdout: Output;
  readonly stderr: Output;
  /** From this call on, Ctrl-C aborts the signal instead of ending the process. */
  interruption(): AbortSignal | undefined;
  /** Pauses between requests to a forge. Default: a timer. */
  readonly wait?: (milliseconds: number) => Promise<void>;
}

export interface Terminal extends Io {
  /** For standard output. */
  colors(): Colors;
  report(diagnostics: readonly Diagnostic[]): void;
  progress(message: string): void;
  exitCode: 0 | 1 | 2;
}

const progressIntervalMs = 2000;

export function terminalOf(io: Io, colorWanted: () => boolean): Terminal {
  const { NO_COLOR, FORCE_COLOR, TERM } = io.env;
  const colorsFor = ({ isTTY }: Output): Colors =>
    picocolors.createColors(
      colorWanted() && !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : isTTY === true && TERM !== 'dumb'),
    );
  const reported = new Set<string>();
  let lastProgress = Date.now();
  return {
    ...io,
    exitCode: 0,
    colors: () => colorsFor(io.stdout),
    report(diagnostics) {
      if (diagnostics.length === 0) return;
      const colors = colorsFor(io.stderr);
      const lines = tidyDiagnostics(diagnostics).map((diagnostic) =>
        diagnosticLine(diagnostic, io.cwd, colors),
      );
      io.stderr.write(lines.filter((line) => !reported.has(line) && reported.add(line)).join(''));
    },
    progress(message) {
      if (Date.now() - lastProgress < progressIntervalMs) return;
      lastProgress = Date.now();
      io.stderr.write(`${printable(message)}\n`);
    },
  };
}
