import { EventEmitter } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { interruptionOf } from '../../src/cli/interruption.js';
import { onceFree } from '../../src/store/busy-files.js';

test.for([
  ['SIGINT', 'stop'],
  ['SIGINT SIGINT', 'stop'],
  ['SIGTERM SIGTERM', 'stop'],
  ['SIGINT later SIGINT', 'exit'],
  ['SIGINT SIGTERM', 'give up'],
  ['SIGINT later SIGTERM later SIGTERM', 'give up'],
  ['SIGINT later SIGBREAK', 'give up'],
  ['SIGTERM later SIGTERM', 'give up'],
])('%s: %s', ([signals, outcome]) => {
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => clock.mockRestore());
  const host = Object.assign(new EventEmitter(), { exit: vi.fn(), stderr: { write() {} } });
  const signal = interruptionOf(host);
  for (const name of signals.split(' ')) {
    if (name === 'later') clock.mockReturnValue(performance.now() + 7500);
    else host.emit(name);
  }
  expect(signal.aborted).toBe(true);
  expect(host.exit.mock.calls.length > 0 ? 'exit' : signal.giveUp.aborted ? 'give up' : 'stop').toBe(outcome);
});

test('a file that another program has open is waited for on Windows alone', async () => {
  const failing =
    (...codes) =>
    async () => {
      if (codes.length > 0) throw Object.assign(new Error(codes[0]), { code: codes.shift() });
      return 'moved';
    };
  expect(await onceFree(failing('EPERM', 'EBUSY'), 'win32')).toBe('moved');
  await expect(onceFree(failing('ENOENT'), 'win32')).rejects.toThrow('ENOENT');
  await expect(onceFree(failing('EPERM'), 'linux')).rejects.toThrow('EPERM');
});
