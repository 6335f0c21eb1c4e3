// Preloaded into a measured process: writes its peak resident size in KiB, and its processor time in ms, to descriptor 3.
const { existsSync, readFileSync, writeSync } = process.getBuiltinModule('node:fs');

// On Linux, maxRSS starts from the size of the parent that forked this process.
const status = '/proc/self/status';
const peak = () =>
  existsSync(status)
    ? /VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))[1]
    : process.resourceUsage().maxRSS;

process.on('exit', () => {
  const { user, system } = process.cpuUsage();
  writeSync(3, `${peak()} ${(user + system) / 1000}`);
});
