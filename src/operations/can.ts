import type { Verdict } from '../model/access.js';
import { didYouMean } from '../model/names.js';
import { RingfenceError } from '../model/problems.js';
import { liveConfig } from '../project/backend.js';
import type { Project } from '../project/project.js';
import { plainAnswer, type PlainAnswer } from './asking/answer.js';
import { askTargets, type QuestionOptions } from './asking/targets.js';

export interface TargetAnswer extends PlainAnswer {
  readonly name: string;
  readonly subject: string;
  readonly question: string;
}

export interface CanResult {
  /** `yes` if any target says so, and otherwise `unknown` if any is unsure. */
  readonly verdict: Verdict;
  readonly targets: readonly TargetAnswer[];
}

const strongestFirst: readonly Verdict[] = ['yes', 'unknown'];

/** Each target's answer for one person. It is an error when every target knows that there is no such person. */
export async function can(
  project: Project,
  typed: string,
  permission: string,
  options: QuestionOptions = {},
): Promise<CanResult> {
  const person = typed.normalize().trim();
  const found = (await askTargets(project, permission, options)).map(
    ({ access: { evaluation }, ...asked }) => ({
      ...asked,
      evaluation,
      subject:
        person === '' ? undefined : evaluation.subjectsNamed(asked.people?.accountOf(person) ?? person)[0],
    }),
  );
  const suggestion = (otherwise: string): string =>
    didYouMean(
      person,
      found.flatMap(({ evaluation }) => evaluation.people()),
      otherwise,
    );
  const absent = `there is no person "${person}"`;
  if (found.every(({ subject }) => subject === undefined))
    throw new RingfenceError(`${absent}. ${suggestion('Check the user ID.')}`);

  const isKnown = found.some(
    ({ target, evaluation, subject }) =>
      subject !== undefined &&
      (liveConfig(target) || evaluation.people().includes(subject) || evaluation.others?.includes(subject)),
  );
  if (!isKnown) {
    const fix = suggestion(
      `Check the name${options.planned ? '' : ', or add --planned if it is not applied yet'}.`,
    );
    const message = `nothing lists "${person}", and a stored target takes any name to exist. ${fix}`;
    project.onWarnings([{ severity: 'warning', message }]);
  }
  const targets = found.map(({ target, question, subject }) => ({
    name: target.name,
    subject: subject ?? person,
    question: question.reading.label,
    ...plainAnswer(subject === undefined ? { verdict: 'no', reasons: [absent] } : question.answer(subject)),
  }));
  const verdict = strongestFirst.find((word) => targets.some((target) => target.verdict === word)) ?? 'no';
  return { verdict, targets };
}
