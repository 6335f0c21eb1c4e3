import type { Project } from '../project/project.js';
import { plainAnswer, type PlainAnswer } from './asking/answer.js';
import { askTargets, type QuestionOptions } from './asking/targets.js';

export interface ListedHolder extends PlainAnswer {
  readonly subject: string;
  /** The subject is a caller or equipment. */
  readonly people?: false;
}

export interface WhoResult {
  readonly targets: readonly {
    readonly name: string;
    readonly question: string;
    /** Everyone for whom the answer is not `no`, in name order. */
    readonly holders: readonly ListedHolder[];
  }[];
}

export async function who(
  project: Project,
  permission: string,
  options: QuestionOptions = {},
): Promise<WhoResult> {
  const targets = (await askTargets(project, permission, options)).map(({ target, access, question }) => {
    const others = new Set(access.evaluation.others);
    const holders = question.holders().map(({ subject, answer }): ListedHolder => ({
      subject,
      ...plainAnswer(answer),
      ...(others.has(subject) && { people: false }),
    }));
    return { name: target.name, question: question.reading.label, holders };
  });
  return { targets };
}
