import { runsAfter, runsSince } from '../../audit/recent.js';
import { mayHaveChanged, type Run } from '../../audit/runs.js';
import { unless } from '../../forges/failures.js';
import type { Forge, Post, Request } from '../../forges/forge.js';
import { dataIn, planComments } from '../../forges/posts.js';
import type { AppliedFile } from '../../generated/applied.js';
import type { Review } from '../../generated/review.js';
import { entryOf, lazy, remembered } from '../../model/memo.js';
import type { Project, Target } from '../../project/project.js';
import type { View } from '../../store/store.js';
import { lastApplied } from './applied.js';
import type { CiJob } from './job.js';
import { decodeReview } from './review.js';

/** A merged request, and what it showed its reviewers. */
export interface Merge {
  readonly number: number;
  readonly reviews: readonly Review[];
  /** When the first of them was written. */
  readonly reviewedAt?: number;
  /** Why a plan comment does not count. Each completes "The plan comment ...". */
  readonly doubts: readonly string[];
}

/** What has reached the branch since a target was last applied. */
export interface Pending {
  readonly applied?: AppliedFile;
  /** Newest first. There are several when jobs were cancelled, skipped or overtaken. */
  readonly merges: readonly Merge[];
  /** Some commits came through no request. */
  readonly direct: boolean;
  /** The last one is among them. */
  readonly tipUnlisted: boolean;
  /** The last applied commit is gone from the branch, which does not say which requests were applied. */
  readonly rewritten: boolean;
}

/** Each commit costs a request. What lies further back than this counts as not reviewed. */
const mostCommits = 100;
/** How far a desk's clock may be behind the forge's. */
const skewMs = 3_600_000;

/** Finds the requests that brought a commit to a branch. */
export function mergeFinder(forge: Forge, branch: string): (commit: string) => Promise<Request[]> {
  const merged = (requests: readonly Request[]): Request[] =>
    requests.filter(({ mergedAt, base }) => mergedAt !== undefined && base === branch);
  const recent = lazy(async () =>
    merged((await forge.recentRequests(branch).catch(unless('missing'))) ?? []),
  );
  return remembered(async (commit) => {
    const listed = merged((await forge.requestsWith(commit).catch(unless('missing'))) ?? []);
    // Just after a merge, a forge may not yet know a commit's request.
    return listed.length > 0 ? listed : (await recent()).filter(({ landedAs }) => landedAs.includes(commit));
  });
}

/** The review in a comment and its time, or why it does not count. */
async function reviewIn(forge: Forge, request: Request, comment: Post): Promise<[Review, number] | string> {
  const review = decodeReview(dataIn(comment));
  // Anyone with write access can edit a comment.
  const edit = await forge.lastEdit(request.number, comment);
  const time = Date.parse(edit?.at ?? comment.createdAt);
  if (edit?.byAuthor === false) return 'was edited by hand';
  if (edit && !edit.byAuthor) return 'was edited, and the forge does not say by whom';
  if (review === undefined) return 'holds no plan';
  if (review.head !== request.head) return 'is about an earlier push';
  return time <= Date.parse(request.mergedAt ?? '') ? [review, time] : 'was written after the merge';
}

async function mergeOf(forge: Forge, job: CiJob, request: Request): Promise<Merge> {
  const found: ([Review, number] | string)[] = [];
  for (const comment of await planComments(forge, job, request.number))
    found.push(await reviewIn(forge, request, comment));
  const valid = found.filter((one) => typeof one !== 'string');
  return {
    number: request.number,
    reviews: valid.map(([review]) => review),
    reviewedAt: valid.length > 0 ? Math.min(...valid.map(([, time]) => time)) : undefined,
    doubts: found.length > 0 ? found.filter((doubt) => typeof doubt === 'string') : ['is missing'],
  };
}

/**
 * The commits whose reviews are used up. A run that failed leaves them in force for the next try, but not
 * once it has been rolled back. Before the first recorded apply, one from a desk uses them up too.
 */
function spentCommits(runs: readonly Run[], recorded: boolean): Set<string | undefined> {
  const undone = new Set(runs.filter(mayHaveChanged).map(({ undoes }) => undoes));
  const isSpent = ({ run, command, result }: Run): boolean =>
    undone.has(run) || (!recorded && command === 'apply' && result === 'done');
  return new Set(runs.filter((run) => run.command === 'apply' && isSpent(run)).map(({ commit }) => commit));
}

async function runsSinceMerges(store: View, mark: string | undefined, requests: Request[]): Promise<Run[]> {
  if (requests.length === 0) return [];
  if (mark !== undefined) return runsAfter(store, mark);
  return runsSince(store, Math.min(...requests.map(({ mergedAt = '' }) => Date.parse(mergedAt))) - skewMs);
}

export async function pendingMerges(
  forge: Forge,
  job: CiJob,
  project: Project,
  tip: string,
): Promise<Map<Target, Pending>> {
  const store = await project.store.view();
  const requestsOf = mergeFinder(forge, job.runner.branch());
  const commitsSince = remembered((base?: string) => job.checkout.since(base, tip, mostCommits));
  const known = new Map<number, Promise<Merge>>();
  const pending = new Map<Target, Pending>();
  for (const target of project.targets) {
    const applied = await lastApplied(store, target.name);
    const since = await commitsSince(applied?.commit);
    const commits: [string, Request[]][] = [];
    for (const commit of since ?? [tip]) commits.push([commit, await requestsOf(commit)]);

    const all = commits.flatMap(([, requests]) => requests);
    const runs = (await runsSinceMerges(store, applied?.log, all)).filter(
      (run) => run.target === target.name,
    );
    const spent = spentCommits(runs, applied !== undefined);
    const end = commits.findIndex(([commit]) => spent.has(commit));
    const live = end < 0 ? commits : commits.slice(0, end);
    const merges = new Set<Merge>();
    for (const request of live.flatMap(([, requests]) => requests))
      merges.add(await entryOf(known, request.number, () => mergeOf(forge, job, request)));
    const direct = live.some(([, requests]) => requests.length === 0);
    const tipUnlisted = live[0]?.[1].length === 0;
    pending.set(target, {
      applied,
      merges: [...merges],
      direct,
      tipUnlisted,
      rewritten: since === undefined,
    });
  }
  return pending;
}
