import { ambiguity, spellingsOf } from '../../access/policy-names.js';
import { accessOf } from '../../access/questions.js';
import type { Access, AskOptions, Question } from '../../model/access.js';
import { routesOf, type People } from '../../model/people.js';
import { RingfenceError } from '../../model/problems.js';
import { withBackend } from '../../project/backend.js';
import { peopleToday } from '../../project/manifests.js';
import { evaluate } from '../evaluate.js';
import { planTarget } from '../plan.js';
import { forEachTarget, type Project, type Target } from '../../project/project.js';

export interface AccessOptions {
  /** Answer for the state that the plan would leave. */
  readonly planned?: boolean;
  /** With `planned`: work out end dates and leavers for this day. */
  readonly asOf?: string;
  /** Use live targets' last snapshots. */
  readonly snapshot?: boolean;
}

export async function accessOn(
  project: Project,
  target: Target,
  options: AccessOptions,
): Promise<Pick<Asked, 'access' | 'people'>> {
  if (options.planned) {
    const { state, next, people } = await planTarget(project, target, options);
    return { access: accessOf(evaluate(target, next, state), routesOf(people)), people };
  }
  const { state } = await withBackend(project, target, options, (backend) => backend.read({}));
  const people = await peopleToday(project, target);
  return { access: accessOf(evaluate(target, state), routesOf(people)), people };
}

export interface QuestionOptions extends AccessOptions, AskOptions {
  /** The resource, person, group or number. Left out, any counts. */
  readonly object?: string;
}

export interface Asked {
  readonly target: Target;
  readonly access: Access;
  /** Undefined where the manifests cannot be read. */
  readonly people: People | undefined;
  readonly question: Question;
}

/** Puts a question to each selected target that has a word for it. It is an error when none has. */
export async function askTargets(
  project: Project,
  permission: string,
  options: QuestionOptions,
): Promise<Asked[]> {
  const named = ({ name }: Target, message: string): string =>
    project.targets.length > 1 ? `${name}: ${message}` : message;
  const asked: Asked[] = [];
  const doubts: string[] = [];
  const refusals = new Map<Target, string>();
  await forEachTarget(project.targets, async (target) => {
    const { access, people } = await accessOn(project, target, options);
    try {
      const readings = access.evaluation.read(permission.normalize(), options.object?.normalize());
      const [likeliest] = readings;
      if (!likeliest) return;
      asked.push({ target, access, people, question: access.ask(likeliest, options) });
      if (likeliest.doubt !== undefined) doubts.push(named(target, likeliest.doubt));
      if (readings.length > 1) {
        const advice = ambiguity(options.object ?? permission, spellingsOf(readings));
        doubts.push(named(target, `${advice} This answer is for the first.`));
      }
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
    ...doubts,
  ];
  project.onWarnings(warnings.map((message) => ({ severity: 'warning', message })));
  return asked;
}
