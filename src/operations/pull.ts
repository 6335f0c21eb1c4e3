import { diffAccess } from '../access/diff.js';
import type { Change } from '../model/change.js';
import { equal } from '../model/json.js';
import { listed } from '../model/names.js';
import type { AccessChange } from '../model/plan.js';
import { RingfenceError, type Diagnostic } from '../model/problems.js';
import { withBackend } from '../project/backend.js';
import { pathWithin } from '../project/folders.js';
import { readGiven } from '../project/given.js';
import { scopeOf } from '../project/manifests.js';
import { forEachTarget, projectPath, type Project, type Target } from '../project/project.js';
import { LockedError, readLock } from '../store/locks.js';
import { evaluate } from './evaluate.js';
import { planManifests, soundManifests } from './plan.js';
import { homesFor, readersIn } from './pulling/files.js';
import { hunksOf, openJournal, type Journal } from './pulling/journal.js';
import { selecting } from './pulling/selection.js';
import { agreedEdits } from './pulling/sharing.js';
import { stepsFor } from './pulling/steps.js';
import { labelOf, viewOf, type View } from './pulling/view.js';
import { quietly } from './reviewing/replan.js';

export interface PullOptions {
  /** Only these, each as `Kind/NAME`. One that no manifest declares gets a manifest. */
  readonly objects?: readonly string[];
}

export interface PulledTarget {
  readonly name: string;
  /** What the manifests give now, compared with before. */
  readonly access: readonly AccessChange[];
  /** How many objects a plan would still change. Only `objects` leaves any. */
  readonly pending: number;
}

export interface Pulled {
  readonly targets: readonly PulledTarget[];
  /** Those that changed, relative to the project, each with the lines of a unified diff unless they are too many. */
  readonly files: readonly { readonly file: string; readonly diff?: readonly string[] }[];
}

/** A target whose backend has been read, once. */
interface Source {
  readonly first: View;
  look(): Promise<View>;
  /** What would stop a plan, and the policies that it would fail. */
  judge(view: View): Promise<Diagnostic[]>;
}

type Select = ReturnType<typeof selecting>;

/** One edit can bring another to light, as when a role is a copy of the one edited. */
const mostRounds = 20;

async function readSource(project: Project, target: Target): Promise<Source> {
  const scope = scopeOf(target, await soundManifests(project, target));
  const store = await project.store.view();
  // Half of an apply would look like changes by hand.
  const lock = await readLock(store, target.name);
  if (lock) throw new LockedError(target.name, lock);
  const { source, reading } = await withBackend(project, target, {}, async (backend) => ({
    source: backend.source,
    reading: await backend.read(scope),
  }));
  const given = await readGiven(store, target, reading.state);
  const look = (): Promise<View> => viewOf(project, target, reading.state, given);
  return {
    first: await look(),
    look,
    async judge({ loaded }) {
      let errors: Diagnostic[] = [];
      const backend = { source, read: () => Promise.resolve(reading) };
      const { plan } = await planManifests(quietly(project), target, backend, loaded, {
        onErrors: (found) => (errors = found),
      });
      const broken = plan.violations.map(({ policy, message, position }): Diagnostic => ({
        severity: 'warning',
        message: `${target.name} breaks the policy "${policy}", so every plan fails until that is mended: ${message}`,
        position: { ...position, file: projectPath(project.root, position.file) },
      }));
      return [...errors, ...broken];
    },
  };
}

/** Edits until the selected changes are gone, or no edit helps. Returns the last views. */
async function settle(
  project: Project,
  sources: readonly Source[],
  select: Select,
  journal: Journal,
): Promise<View[]> {
  let views = sources.map(({ first }) => first);
  for (let round = 0; round < mostRounds; round++) {
    const readers = readersIn(project);
    const steps = views.map(
      (view) => [view.target.name, stepsFor(view, select(view), homesFor(project, view, readers))] as const,
    );
    if (!(await journal.write(agreedEdits(new Map(steps), readers)))) break;
    views = await Promise.all(sources.map((source) => source.look()));
  }
  return views;
}

function leftOver(view: View, change: Change): Diagnostic {
  const paths = change.fields?.map(({ path }) => path) ?? [];
  const manifest = view.manifestOf(change.kind, change.name);
  const fix = manifest
    ? 'Change this manifest by hand'
    : `Declare it with --object "${change.kind}/${change.name}"`;
  return {
    severity: 'error',
    message: `pull finds no edit that makes ${labelOf(change)} match ${view.target.name}${paths.length > 0 ? ` in ${listed(paths)}` : ''}. ${fix}: "ringfence plan" shows the difference.`,
    position: manifest?.locate(['spec', ...(paths[0]?.split('.') ?? [])]) ?? view.target.locate([]),
  };
}

/** Errors that keep the result from standing, and warnings about it. */
async function faultsOf(source: Source, view: View, select: Select, isPart: boolean): Promise<Diagnostic[]> {
  const isError = ({ severity }: Diagnostic): boolean => severity === 'error';
  const known = new Set(
    isPart ? (await source.judge(source.first)).filter(isError).map(({ message }) => message) : [],
  );
  const faults = (await source.judge(view)).filter(({ message }) => !known.has(message));
  if (faults.some(isError)) return faults.filter(isError);
  const before = new Map(source.first.changes.map((change) => [labelOf(change), change.after]));
  const followers = view.changes.filter(
    (change) => !before.has(labelOf(change)) || !equal(before.get(labelOf(change)), change.after),
  );
  const message = `because of this pull, the next plan for ${view.target.name} changes ${listed(followers.map(labelOf))}. Read that plan, or pull them too.`;
  return [
    ...select(view).map((change) => leftOver(view, change)),
    ...faults,
    ...(followers.length > 0 ? [{ severity: 'warning', message } as const] : []),
  ];
}

function resultOf({ first }: Source, { target, desired, changes }: View): PulledTarget {
  const [before, after] = [first.desired.next, desired.next];
  const access =
    before === after ? [] : diffAccess(evaluate(target, before, after), evaluate(target, after, before));
  return { name: target.name, access, pending: changes.length };
}

/** Makes the manifests say what the backends hold, so that the plan is empty. If that fails, no file is changed. */
export async function pullProject(project: Project, { objects = [] }: PullOptions = {}): Promise<Pulled> {
  const sources = await forEachTarget(project.targets, (target) => readSource(project, target));
  const select = selecting(
    sources.map(({ first }) => first),
    objects,
  );
  const journal = openJournal();
  const targets: PulledTarget[] = [];
  try {
    const views = await settle(project, sources, select, journal);
    let found: Diagnostic[] = [];
    for (const [index, source] of sources.entries()) {
      const view = views[index] ?? source.first;
      found = found.concat(await faultsOf(source, view, select, objects.length > 0));
      targets.push(resultOf(source, view));
    }
    const errors = found.filter(({ severity }) => severity === 'error');
    if (errors.length > 0) throw new RingfenceError(errors);
    project.onWarnings(found);
  } catch (error) {
    const faults = await journal.undo(error instanceof RingfenceError ? error.diagnostics : []);
    if (!(error instanceof RingfenceError)) throw error;
    const message = 'no file was changed. To pull the other objects meanwhile, name each with --object.';
    throw new RingfenceError([...faults, { severity: 'error', message }]);
  }
  const files = journal.changes().map((change) => ({
    file: pathWithin(project.root, change.file),
    diff: hunksOf(change, 2)?.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
      `@@ -${oldStart},${oldLines} +${newStart},${newLines} @@`,
      ...lines,
    ]),
  }));
  return { targets, files };
}
