// The store's memory of what applies gave. It is kept up from the log's end, so a plan never reads the whole log.
import type { Entry } from '../audit/entry.js';
import { afterRuns, beforeUndone, seenIn, type Folding } from '../audit/given.js';
import { logMark, tailFrom } from '../audit/recent.js';
import { runsOf, type Run } from '../audit/runs.js';
import type { GivenIndex } from '../generated/given-index.js';
import type { GivenFile } from '../generated/given.js';
import { own } from '../model/json.js';
import { remembered } from '../model/memo.js';
import { RingfenceError } from '../model/problems.js';
import type { State } from '../model/state.js';
import type { Given } from '../reconcile/reclaim.js';
import type { View, Writes } from '../store/store.js';
import { checksumOf, openListing, openVersioned, type Format } from '../store/versioned.js';
import { liveConfig } from './backend.js';
import type { Target } from './project.js';

const indexPath = 'given.json';
const givenPath = (target: string): string => `given/${target}.json`;

const remedy = 'Restore it, or move it away: ringfence then works it out again from the audit log.';

interface File<Held> {
  readonly checksum: string;
  readonly content: Held;
}

type Content = Omit<GivenFile['content'], 'objects'> & { objects: Given };

async function open<Opened>(
  view: View,
  path: string,
  schema: string,
  opener: (text: string, label: string, format: Format) => Opened,
): Promise<Opened | undefined> {
  const text = await view.read(path);
  return text === undefined
    ? undefined
    : opener(text, view.describe(path), { schema, covered: 'content', remedy });
}

/** The write that replaces a file, unless it has this content already. */
function replacing(path: string, file: File<unknown> | undefined, content: object): [string, string][] {
  const checksum = checksumOf(content);
  if (checksum === file?.checksum) return [];
  const text = JSON.stringify({ formatVersion: 1, checksum, content });
  return [[path, `${text.replaceAll('{"kind":', '\n$&')}\n`]];
}

/** The entries after a mark, or all of them where the log does not have it. */
async function entriesAfter(view: View, mark: string | undefined): Promise<readonly Entry[]> {
  const end = await logMark(view).catch((error: unknown) => {
    if (!(error instanceof RingfenceError)) throw error;
  });
  if (mark !== undefined && mark === end) return [];
  const isMarked = ({ hash }: Entry): boolean => hash === mark;
  const { entries } = await tailFrom(view, isMarked);
  return entries.slice(entries.findIndex(isMarked) + 1);
}

const mayChange = (entry: Entry): boolean =>
  entry.event === 'step' || (entry.event === 'change' && entry.result === 'done');

/** The two files, and what the log has to add to them. */
interface Remembrance {
  readonly backend: { readonly system: string; readonly url: string | undefined };
  readonly index: File<GivenIndex['content']> | undefined;
  readonly file: File<Content> | undefined;
  readonly given: Given;
  readonly runs: Run[];
  readonly history: Run[];
  readonly after: (mark: string | undefined) => Promise<readonly Entry[]>;
}

async function remembrance(view: View, target: Target): Promise<Remembrance> {
  const backend = { system: target.system.name, url: liveConfig(target)?.url };
  const isOurs = ({ system, url }: Partial<typeof backend>): boolean =>
    system === backend.system && url === backend.url;
  const index = await open(view, indexPath, 'given-index.json', openVersioned<GivenIndex>);
  const file = await open(view, givenPath(target.name), 'given.json', openListing<File<Content>>);
  const known = file && isOurs(file.content) ? file.content : undefined;
  const after = remembered((mark: string | undefined) => entriesAfter(view, mark));
  const runsAfter = async (mark: string | undefined): Promise<Run[]> =>
    runsOf((await after(mark)).filter((entry) => entry.target === target.name)).filter(isOurs);

  const isCurrent = own(index?.content.targets, target.name) === known?.mark;
  const runs = await runsAfter(isCurrent ? index?.content.mark : known?.mark);
  const history = runs.some(({ undoes }) => undoes !== undefined) ? await runsAfter(undefined) : [];
  return { backend, index, file, given: known?.objects ?? [], runs, history, after };
}

/** What applies have given on a target. `state` is the backend at present. */
export async function readGiven(view: View, target: Target, state: State): Promise<Given> {
  const { given, runs, history } = await remembrance(view, target);
  const folding = { system: target.system, state };
  return runs.length === 0
    ? given
    : afterRuns(given, runs, { ...folding, before: beforeUndone(history, folding) });
}

export interface Sighting extends Pick<Folding, 'afterFailure'> {
  /** The backend, read while no other run could change it. */
  readonly state: State;
  /** The run that followed that read, if one did. */
  readonly run?: string;
}

/** The writes that bring the memory up to the log's end, less what the backend was seen not to have. */
export async function givenWrites(
  view: View,
  target: Target,
  { run, ...sighting }: Sighting,
): Promise<Writes> {
  const { system, name } = target;
  const { backend, index, file, given, runs, history, after } = await remembrance(view, target);
  const folding = { system, ...sighting, before: beforeUndone(history, { system, ...sighting }) };
  const earlier = afterRuns(
    given,
    runs.filter((one) => one.run !== run),
    folding,
  );
  const objects = afterRuns(
    seenIn(system, earlier, sighting.state),
    runs.filter((one) => one.run === run),
    folding,
  );

  const entries = await after(index?.content.mark);
  const mark = entries.at(-1)?.hash ?? index?.content.mark;
  if (mark === undefined) return new Map();
  const marks = new Map(Object.entries(index?.content.targets ?? {}));
  for (const entry of entries) if (mayChange(entry)) marks.set(entry.target, entry.hash);
  return new Map([
    ...replacing(indexPath, index, { mark, targets: Object.fromEntries(marks) }),
    ...(file || marks.has(name)
      ? replacing(givenPath(name), file, { ...backend, mark: marks.get(name), objects })
      : []),
  ]);
}
