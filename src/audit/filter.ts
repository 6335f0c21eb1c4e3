import { isListChange } from '../model/change.js';
import { isList } from '../model/json.js';
import { caseless } from '../model/names.js';
import { ignoredBy } from '../reconcile/ownership.js';
import { isNamed, type LoggedChange, type Run } from './runs.js';

export interface LogFilter {
  readonly targets?: readonly string[];
  readonly run?: string;
  /** A name, or `Kind/name`. `*` matches any text. */
  readonly object?: string;
  /** Who ran it or overrode a guard, or whose account or list entries it changed. */
  readonly person?: string;
  /** In milliseconds. Both ends count. */
  readonly since?: number;
  readonly until?: number;
}

/** The names that a change puts into lists or takes out of them, and its own when it is a person's account. */
function namesIn(change: LoggedChange, peopleKinds: ReadonlySet<string>): unknown[] {
  const { kind, name, previousName, before, after, fields } = change;
  const lists = fields
    ? fields.flatMap((field) => (isListChange(field) ? [field.added, field.removed] : []))
    : Object.values(after ?? before ?? {});
  return [
    ...(peopleKinds.has(kind) ? [name, previousName] : []),
    ...lists.flatMap((list): readonly unknown[] => (isList(list) ? list : [])),
  ];
}

/** A part of a run is put down only to the pull requests that showed that part. */
function narrowed(run: Run, changes: readonly LoggedChange[]): Run {
  if (changes.some(({ pullRequests }) => pullRequests === undefined)) return { ...run, changes };
  const pullRequests = [...new Set(changes.flatMap((change) => change.pullRequests ?? []))];
  return {
    ...run,
    pullRequest: pullRequests.length === 1 ? pullRequests[0] : undefined,
    pullRequests,
    changes,
  };
}

/** The runs that pass every filter, each with only the changes that do. */
export function filterRuns(runs: readonly Run[], filter: LogFilter, peopleKinds: ReadonlySet<string>): Run[] {
  const { targets, object, person, since = -Infinity, until = Infinity } = filter;
  const isObject =
    object === undefined
      ? undefined
      : ignoredBy({ ignore: [`*/${object}`, ...(object.includes('/') ? [object] : [])] });
  const isPerson = (name: unknown): boolean =>
    typeof name === 'string' && caseless(name) === caseless(person ?? '');
  return runs.flatMap((run) => {
    const time = Date.parse(run.time);
    if (time < since || time > until || (targets && !targets.includes(run.target))) return [];
    if (filter.run !== undefined && !isNamed(run, filter.run)) return [];
    const theirs = person === undefined || isPerson(run.actor) || isPerson(run.allowedBy);
    if (theirs && !isObject) return [run];
    const changes = run.changes.filter(
      (change) =>
        (!isObject ||
          [change.name, change.previousName].some(
            (name) => name !== undefined && isObject(change.kind, name),
          )) &&
        (theirs || namesIn(change, peopleKinds).some(isPerson)),
    );
    return changes.length > 0 ? [narrowed(run, changes)] : [];
  });
}
