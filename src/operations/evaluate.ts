import type { Evaluation } from '../model/evaluation.js';
import type { State } from '../model/state.js';
import type { Target } from '../project/project.js';

/** `other` is the state that it will be compared with. */
export const evaluate = ({ system, config }: Target, state: State, other?: State): Evaluation =>
  system.evaluate(state, config, other);
