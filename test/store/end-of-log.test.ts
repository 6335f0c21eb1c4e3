import { expect, onTestFinished, test, vi } from 'vitest';
import { appended, readLog } from '../../src/audit/chain.js';
import { logMark, runsAfter, runsSince, tailSince } from '../../src/audit/recent.js';

const hour = 3_600_000;

/** A log in memory with a run at each of these hours. Two runs fill a file. */
async function logAt(hours) {
  const [files, read, marks] = [new Map(), new Set(), []];
  const view = { describe: String, read: async (path) => (read.add(path), files.get(path)) };
  const clock = vi.spyOn(Date, 'now');
  onTestFinished(() => clock.mockRestore());
  for (const [index, time] of hours.entries()) {
    clock.mockReturnValue(time * hour);
    const events = [
      { event: 'start', command: 'apply' },
      { event: 'end', result: 'failed', message: 'x'.repeat(70_000) },
    ];
    for (const write of await appended(view, { run: `r${index}`, actor: 'ana' }, 'lab', events))
      files.set(...write);
    marks.push(await logMark(view));
  }
  clock.mockRestore();
  read.clear();
  return { files, view, read, marks };
}

const upTo = (length) => Array.from({ length }, (_, index) => index);
const names = (runs) => runs.map(({ run }) => run);

test('recent runs cost the same few files, however long the log is', async () => {
  for (const length of [8, 40]) {
    const { view, read, marks } = await logAt(upTo(length));
    const last = [3, 2, 1].map((back) => `r${length - back}`);
    expect(names(await runsSince(view, (length - 3) * hour))).toEqual(last);
    expect(names(await runsAfter(view, marks.at(-4)))).toEqual(last);
    expect(read.size).toBe(5);
    expect(await runsAfter(view, 'a mark from another log')).toHaveLength(length);
  }
});

test('a machine whose clock is behind hides no run', async () => {
  const { view } = await logAt([1, 2, 100, 101, 3, 4, 5, 6, 102]);
  expect(names(await runsSince(view, 100 * hour))).toEqual(['r2', 'r3', 'r8']);
});

test('damage shows in the part that is read', async () => {
  const { view, files } = await logAt(upTo(8));
  expect((await tailSince(view, 0)).intact).toBe(true);
  files.delete('log/000002.jsonl');
  expect([(await tailSince(view, 7 * hour)).intact, (await tailSince(view, 0)).intact]).toEqual([
    true,
    false,
  ]);
  files.set('log/000004.jsonl', files.get('log/000004.jsonl').replace('ana', 'eve'));
  expect((await tailSince(view, 7 * hour)).intact).toBe(false);
});

test('one large run is spread over files that verify', async () => {
  const { view, files } = await logAt([]);
  const events = upTo(30).map(() => ({ event: 'end', result: 'done', message: 'x'.repeat(100_000) }));
  for (const write of await appended(view, { run: 'r', actor: 'ana' }, 'lab', events)) files.set(...write);
  expect(files.size).toBe(4);
  expect(await readLog(view)).toMatchObject({ entries: { length: 30 }, faults: [] });
});
