import type { Evaluation, Reading } from './evaluation.js';

export type Verdict = 'yes' | 'no' | 'unknown';

export interface Answer {
  readonly verdict: Verdict;
  /**
   * Each chain from the subject to the permission (`ana → Help Desk → ...`), or what is missing or unknown.
   * It is worked out on each read, so read it only to show it.
   */
  readonly reasons: readonly string[];
  /** They would hold it, but the account cannot be used at present. The verdict is `unknown`. */
  readonly inactive?: boolean;
  /** ringfence has all the facts, and could not work the answer out. The verdict is `unknown`. */
  readonly intractable?: boolean;
}

export interface Holder {
  readonly subject: string;
  readonly answer: Answer;
}

export interface Question {
  readonly reading: Reading;
  answer(subject: string): Answer;
  /** Everyone for whom the answer is not `no`, in name order. The cost follows their number, not the site's. */
  holders(): readonly Holder[];
  /** The steps of a holder's best chain, starting with their name. */
  steps(subject: string): readonly string[];
}

export interface AskOptions {
  /** Count what a subject could obtain by their own means, in any number of steps. */
  readonly reachable?: boolean;
}

/** Answers from one evaluation. */
export interface Access {
  readonly evaluation: Evaluation;
  ask(reading: Reading, options?: AskOptions): Question;
}
