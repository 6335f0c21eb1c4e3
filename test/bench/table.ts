// The rows of the Markdown table in docs/performance.md.
export const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
export const time = ({ ms }) => (ms < 1000 ? `${ms.toFixed(0)} ms` : `${(ms / 1000).toFixed(2)} s`);
export const memory = ({ mib }) => `${mib.toFixed(0)} MiB`;

/** A target that is missed is marked, and fails the benchmark. */
export function target(text, met) {
  if (!met) process.exitCode = 1;
  return met ? text : `${text} **missed**`;
}

export function ratio(work, run, yardstick, base, most?) {
  const times = run.ms / base.ms;
  const against = `${times.toFixed(2)}× ${yardstick} (${time(base)})`;
  row(work, time(run), against, most ? target(`${most}×`, times <= most) : 'none');
}

export function growth(work, large, small, most = 12) {
  const [times, space] = [large.ms / small.ms, large.mib / small.mib];
  row(
    work,
    `${time(large)}, ${memory(large)}`,
    `${times.toFixed(1)}× the time, ${space.toFixed(1)}× the memory`,
    target(`${most}×`, times <= most && space <= most),
  );
}
