export type CallPattern = { readonly pattern: string; readonly blocked: boolean };

/** Besides the fixed last one. */
export const mostPatterns = 50;

/**
 * A table's rows as the state keeps them. A second copy of a pattern never decides, and is left out. The last
 * row is the server's fixed `*`, which stays unless another `*` comes straight before it.
 */
export function withoutRepeats(rows: readonly CallPattern[]): CallPattern[] {
  const seen = new Set<string>();
  const firsts = rows.filter(({ pattern }) => !seen.has(pattern) && seen.add(pattern));
  const fixed = rows.at(-1);
  return fixed?.pattern === '*' && firsts.at(-1)?.pattern !== '*' ? [...firsts, fixed] : firsts;
}
