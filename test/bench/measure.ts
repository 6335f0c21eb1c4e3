import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';

export const here = (file) => join(import.meta.dirname, file);

/** On a busy machine, `BENCH_CLOCK=cpu` compares processor time, which leaves out Git and every wait. */
export const byProcessor = process.env.BENCH_CLOCK === 'cpu';

/** Times one whole Node.js process, and insists on its exit code so that a failure cannot pass for speed. */
export async function timed(args, { cwd, env = {}, code = 0, node = [], timeout = 300_000 }) {
  const start = performance.now();
  const child = spawn(process.execPath, ['--require', here('usage.cjs'), ...node, ...args], {
    timeout,
    cwd,
    env: { PATH: process.env.PATH, ...env },
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  const [stdout, stderr, usage, [status]] = await Promise.all([
    ...child.stdio.slice(1).map(text),
    once(child, 'close'),
  ]);
  if (![code].flat().includes(status))
    throw new Error(`${args.join(' ')} exited ${status}, not ${code}:\n${stderr.slice(0, 2000)}`);
  const [kib, cpuMs] = usage.split(' ').map(Number);
  return { ms: byProcessor ? cpuMs : performance.now() - start, mib: kib / 1024, stdout, stderr };
}

export const ringfence = (args, options) =>
  timed([here('../../dist/ringfence.cjs'), ...args.split(' ')], options);

/** The median run of each job. The jobs take turns, so that a busy spell slows them alike. */
export async function medians(wanted, ...jobs) {
  const rounds = Number(process.env.BENCH_ROUNDS ?? wanted);
  const runs = jobs.map(() => []);
  for (let round = 0; round < rounds; round++)
    for (const [index, job] of jobs.entries()) runs[index].push(await job());
  return runs.map((results) => results.sort((a, b) => a.ms - b.ms)[rounds >> 1]);
}
