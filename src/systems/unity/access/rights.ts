import { accessOf } from '../../../access/questions.js';
import type { Answer } from '../../../model/access.js';
import type { State } from '../../../model/state.js';
import { evaluate } from './index.js';

export type Rights = (operation: string) => Answer;

/** What the account that read a live server may do there, in the words of `can`. */
export function rightsOf(state: State): Rights {
  const evaluation = evaluate(state, { system: 'unity', manifests: [] });
  const access = accessOf(evaluation);
  return (operation) => {
    const [reading] = evaluation.read(operation);
    return reading ? access.ask(reading).answer(state.account ?? '') : { verdict: 'unknown', reasons: [] };
  };
}
