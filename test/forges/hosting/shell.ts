import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { Readable } from 'node:stream';
import { run } from '../../../src/cli/run.js';

const bundle = join(import.meta.dirname, '../../../dist/ringfence.cjs');

/** Hands its folder, arguments and environment to the test's process, and plays back the result. */
const relay = `#!/bin/bash
{ printf '%s\\0' "$PWD" "$#" "$@"; env -0; } > "$RELAY/call"
echo >&3
read -r code <&3
printf '%s' "$(< "$RELAY/stdout")"; echo
printf '%s\\n' "$(< "$RELAY/stderr")" >&2
exit "$code"
`;

async function answer(
  temp,
  { args: more = [], cwd: inner = '.', signal = undefined, waits = [], onWait = undefined },
) {
  const [cwd, count, ...rest] = readFileSync(join(temp, 'call'), 'utf8').split('\0').slice(0, -1);
  const env = Object.fromEntries(rest.slice(Number(count)).map((pair) => /(.*?)=(.*)/s.exec(pair).slice(1)));
  const out = { stdout: '', stderr: '' };
  const stream = (name) => ({ write: (text) => void (out[name] += text) });
  const code = await run([...rest.slice(0, Number(count)), ...more], {
    cwd: join(cwd, inner),
    env,
    stdin: () => Readable.from([]),
    stdout: stream('stdout'),
    stderr: stream('stderr'),
    interruption: () => signal,
    wait: async (milliseconds) => (waits.push(milliseconds), void (await onWait?.())),
  });
  for (const [name, text] of Object.entries(out)) writeFileSync(join(temp, name), text);
  return code;
}

/**
 * The PATH of a job. With `install`, its own lines install ringfence from the package that init wrote.
 * Otherwise npm does nothing, and ringfence runs in this process, or as a process for `onStart` to kill.
 */
export function pathFor(temp, { install = false, onStart = undefined }) {
  if (install) return process.env.PATH;
  const bin = join(temp, 'bin');
  const command = onStart ? `#!/bin/sh\nexec '${process.execPath}' '${bundle}' "$@"\n` : relay;
  mkdirSync(bin);
  writeFileSync(join(bin, 'ringfence'), command, { mode: 0o755 });
  writeFileSync(join(bin, 'npm'), '#!/bin/sh\n', { mode: 0o755 });
  return bin + delimiter + process.env.PATH;
}

/** Runs a job's lines in Bash, which stops at the first that fails. */
export async function bash(script, { cwd, env, temp }, options) {
  const child = spawn('bash', ['--noprofile', '--norc', '-eo', 'pipefail', '-c', script], {
    cwd,
    // Installing must need no registry.
    env: { ...env, RELAY: temp, HOME: temp, npm_config_offline: 'true' },
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    detached: true,
  });
  const out = { stdout: '', stderr: '' };
  for (const name of Object.keys(out)) child[name].on('data', (chunk) => (out[name] += chunk));
  const channel = child.stdio[3] as NodeJS.ReadWriteStream;
  channel.on('data', async () => channel.write(`${await answer(temp, options)}\n`));
  options.onStart?.((signal) => process.kill(-child.pid, signal));
  const [code] = await once(child, 'close');
  return { code, ...out };
}
