import type { Evaluation, GroupName, Holding, Reading, Source } from './evaluation.js';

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
  /** The verdict is `yes` on a presumption, which the last reason gives. */
  readonly presumed?: boolean;
}

export interface Holder {
  readonly subject: string;
  readonly answer: Answer;
}

export interface Opener {
  readonly source: Source;
  readonly holding: Holding;
}

export interface Question {
  readonly reading: Reading;
  answer(subject: string): Answer;
  /** That answer's verdict, for asking about many people. */
  verdict(subject: string): Answer['verdict'];
  /** Everyone for whom the answer is not `no`, in name order. The cost follows their number, not the site's. */
  holders(): readonly Holder[];
  /** The steps of a holder's best chain, starting with their name. */
  steps(subject: string): readonly string[];
  /** Where a holder has it only by obtaining it: what they hold that opens the way. */
  opener(subject: string): Opener | undefined;
}

export interface AskOptions {
  /** Count what a subject could obtain by their own means, in any number of steps. */
  readonly reachable?: boolean;
}

/** Answers from one evaluation. */
export interface Access {
  readonly evaluation: Evaluation;
  readonly routes?: Routes;
  ask(reading: Reading, options?: AskOptions): Question;
}

/** How someone comes to be in a group's list, where that is more than being named in it. */
export interface Route {
  /** From the team that lists them to the one that the group lists. */
  readonly teams: readonly string[];
  /** Their last day in it. */
  readonly until?: string;
}

export type Routes = (group: GroupName, subject: string) => Route | undefined;
