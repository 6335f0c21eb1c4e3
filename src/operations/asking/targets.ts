import type { AccessModel, Answer, Question } from '../../model/legacy-access.js';
import { didYouMean } from '../../model/names.js';
import { RingfenceError } from '../../model/problems.js';
import { liveConfig, withBackend } from '../../project/backend.js';
import { planTarget } from '../plan.js';
import { forEachTarget, type Project, type Target } from '../../project/project.js';

export interface AccessOptions {
  /** Answer for the state that the plan would leave. */
  readonly planned?: boolean;
  readonly snapshot?: boolean;
}

export async function accessOf(
  project: Project,
  target: Target,
  options: AccessOptions,
): Promise<AccessModel> {
  if (options.planned) {
    const { state, next } = await planTarget(project, target, options);
    return target.system.access(next, state);
  }
  const { state } = await withBackend(project, target, options, (backend) => backend.read({}));
  return target.system.access(state);
}

export interface Asked {
  readonly target: Target;
  readonly model: AccessModel;
  readonly question: Question;
}

/** Puts a question to each selected target that has a word for it. It is an error when none has. */
export async function askTargets(
  project: Project,
  permission: string,
  object: string | undefined,
  options: AccessOptions,
): Promise<Asked[]> {
  const named = ({ name }: Target, message: string): string =>
    project.targets.length > 1 ? `${name}: ${message}` : message;
  const asked: Asked[] = [];
  const refusals = new Map<Target, string>();
  await forEachTarget(project.targets, async (target) => {
    const model = await accessOf(project, target, options);
    try {
      asked.push({ target, model, question: model.ask(permission.normalize(), object?.normalize()) });
    } catch (error) {
      if (!(error instanceof RingfenceError)) throw error;
      refusals.set(target, named(target, error.message));
    }
  });
  if (asked.length === 0)
    throw new RingfenceError(Array.from(refusals.values(), (message) => ({ severity: 'error', message })));

  // Another system's words are no news, but a target of the same system must not drop out unnoticed.
  const systems = new Set(asked.map(({ target }) => target.system));
  const warnings = [
    ...[...refusals].flatMap(([target, message]) => (systems.has(target.system) ? message : [])),
    ...asked.flatMap(({ target, question }) => (question.doubt ? named(target, question.doubt) : [])),
  ];
  project.onWarnings(warnings.map((message) => ({ severity: 'warning', message })));
  return asked;
}

export interface TargetAnswer extends Answer {
  readonly name: string;
  readonly subject: string;
  readonly question: string;
}

/** Each target's answer for one person. It is an error when every target knows that there is no such person. */
export function answersFor(
  project: Project,
  asked: readonly Asked[],
  typed: string,
  options: AccessOptions,
): TargetAnswer[] {
  const person = typed.normalize().trim();
  const found = asked.map((one) => ({
    ...one,
    subject: person === '' ? undefined : one.model.findSubject(person),
  }));
  const suggestion = (otherwise: string): string =>
    didYouMean(
      person,
      asked.flatMap(({ model }) => model.subjects()),
      otherwise,
    );
  const absent = `there is no person "${person}"`;
  if (found.every(({ subject }) => subject === undefined))
    throw new RingfenceError(`${absent}. ${suggestion('Check the user ID.')}`);

  const isKnown = found.some(
    ({ target, model, subject }) =>
      subject !== undefined && (liveConfig(target) || model.subjects().includes(subject)),
  );
  if (!isKnown) {
    const fix = suggestion(
      `Check the name${options.planned ? '' : ', or add --planned if it is not applied yet'}.`,
    );
    const message = `nothing lists "${person}", and a stored target takes any name to exist. ${fix}`;
    project.onWarnings([{ severity: 'warning', message }]);
  }
  return found.map(({ target, question, subject }) => {
    const { verdict, reasons }: Answer =
      subject === undefined ? { verdict: 'no', reasons: [absent] } : question.answer(subject);
    return { name: target.name, subject: subject ?? person, question: question.label, verdict, reasons };
  });
}
