import type { Change } from '../model/change.js';
import type { Spec } from '../model/state.js';
import { address } from '../reconcile/renames.js';
import type { End, Entry, Signature, Start, StepRecord } from './entry.js';

/** `unconfirmed`: the server was to make it as a side effect of another change, and was not read again. */
export type ChangeResult =
  'done' | 'failed' | 'refused' | 'manual' | 'in flight' | 'partly done' | 'not started' | 'unconfirmed';

/** What became of one object in a run. */
export interface LoggedChange extends Change {
  readonly result: ChangeResult;
  readonly message?: string;
  /** The writes to a server that were started, each with its last known result. */
  readonly steps: readonly StepRecord[];
  /** What the server showed afterwards, where that was not `after`. */
  readonly readBack?: Spec;
  /** Those that showed it to their reviewers. Absent when nobody looked for them. */
  readonly pullRequests?: readonly number[];
}

/** What one command did to one target. An `unfinished` run is still going, or was killed. */
export interface Run extends Signature, Start {
  readonly target: string;
  readonly time: string;
  readonly result: End['result'] | 'unfinished';
  readonly message?: string;
  readonly changes: readonly LoggedChange[];
}

type EntryOf<Event extends Entry['event']> = Extract<Entry, { event: Event }>;

interface Trail {
  readonly change: EntryOf<'change'>;
  readonly steps: Map<number, StepRecord>;
  readBack?: EntryOf<'read-back'>;
}

interface RunEntries {
  readonly start: EntryOf<'start'>;
  readonly trails: Map<string, Trail>;
  end?: EntryOf<'end'>;
}

function resultOf({ change, steps, readBack }: Trail, end: End | undefined): ChangeResult {
  if (change.result !== 'planned') return change.result;
  if (end?.result === 'done') return 'done';
  const results = [...steps.values()].map(({ result }) => result);
  if (results.includes('started')) return 'in flight';
  if (results.includes('failed')) return 'failed';
  if (results.includes('manual')) return 'manual';
  if (readBack) return readBack.result;
  if (change.steps === 0) return 'unconfirmed';
  if (results.length === 0) return 'not started';
  return results.length === change.steps ? 'done' : 'partly done';
}

function changeOf(trail: Trail, end: End | undefined): LoggedChange {
  const { action, kind, name, previousName, before, after, stated, fields } = trail.change;
  const { secrets, listed, memberships, pullRequests } = trail.change;
  const steps = [...trail.steps.values()];
  const message = steps.at(-1)?.message ?? trail.readBack?.message;
  const [result, readBack] = [resultOf(trail, end), trail.readBack?.after];
  return {
    action,
    kind,
    name,
    previousName,
    before,
    after,
    stated,
    fields,
    secrets,
    listed,
    memberships,
    pullRequests,
    result,
    message,
    steps,
    readBack,
  };
}

function runOf({ start, trails, end }: RunEntries): Run {
  const { run, time, actor, commit, pullRequest, pullRequests, ciRun, target } = start;
  const { command, undoes, system, url, scope, overrides, allowedBy } = start;
  return {
    ...{ run, time, actor, commit, pullRequest, pullRequests, ciRun, target },
    ...{ command, undoes, system, url, scope, overrides, allowedBy },
    result: end?.result ?? 'unfinished',
    message: end?.message,
    changes: [...trails.values()].map((trail) => changeOf(trail, end)),
  };
}

/** Gathers the log's entries into runs, oldest first. Runs on different targets may be interleaved. */
export function runsOf(entries: readonly Entry[]): Run[] {
  const runs: RunEntries[] = [];
  const latest = new Map<string, RunEntries>();
  for (const entry of entries) {
    const key = `${entry.run} ${entry.target}`;
    const run: RunEntries | undefined =
      entry.event === 'start' ? { start: entry, trails: new Map<string, Trail>() } : latest.get(key);
    if (run === undefined) continue;
    if (entry.event === 'start') {
      latest.set(key, run);
      runs.push(run);
    } else if (entry.event === 'end') run.end = entry;
    else if (entry.event === 'change')
      run.trails.set(address(entry.kind, entry.name), { change: entry, steps: new Map() });
    else follow(run.trails.get(address(entry.kind, entry.name)), entry);
  }
  return runs.map(runOf);
}

function follow(trail: Trail | undefined, entry: EntryOf<'step' | 'read-back'>): void {
  if (trail === undefined) return;
  if (entry.event === 'read-back') trail.readBack = entry;
  else if (entry.result === 'planned') trail.steps.delete(entry.step);
  else {
    const { step, action, kind, name, result, message, fields = trail.steps.get(step)?.fields } = entry;
    trail.steps.set(step, { step, action, kind, name, result, message, fields });
  }
}

/** Whether any of it may have reached the backend. */
export function mayHaveChanged({ changes }: Run): boolean {
  return changes.some(
    ({ result, steps }) => result === 'done' || steps.some((step) => step.result !== 'manual'),
  );
}

/** A run is named in full, or by the start or the end of its name. */
export function isNamed({ run }: Run, name: string): boolean {
  return name !== '' && (run.startsWith(name) || run.endsWith(name));
}
