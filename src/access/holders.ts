import type { AccessModel, Answer, Question } from '../model/legacy-access.js';

export interface Holder {
  readonly subject: string;
  readonly answer: Answer;
}

/** Everyone for whom the answer is yes or unknown, in name order. No answer's reasons are read. */
export function holdersOf(model: AccessModel, question: Question): Holder[] {
  const holders: Holder[] = [];
  for (const subject of model.subjects()) {
    const answer = question.answer(subject);
    if (answer.verdict !== 'no') holders.push({ subject, answer });
  }
  return holders;
}

export function byCertainty(holders: readonly Holder[]): { sure: Holder[]; unsure: Holder[] } {
  return {
    sure: holders.filter(({ answer }) => answer.verdict === 'yes'),
    unsure: holders.filter(({ answer }) => answer.verdict === 'unknown'),
  };
}
