import type { State } from '../../../model/state.js';
import { evaluate } from './index.js';

/** Whether the account that read a server has a kind of AXL access, by whichever role. A doubt counts for it. */
export function mayUse(state: State, word: 'AXL' | 'AXL-read'): boolean {
  const evaluation = evaluate(state);
  const subject = evaluation.lifelines?.()?.account?.subject;
  const sources = subject === undefined ? [] : evaluation.sourcesOf(subject);
  return sources.some(({ holdings }) => holdings.some(({ permission }) => permission === word));
}
