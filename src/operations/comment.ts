import { ForgeError, unless } from '../forges/failures.js';
import type { Forge, Request } from '../forges/forge.js';
import { findComment, postText } from '../forges/posts.js';
import type { Plan } from '../model/plan.js';
import { RingfenceError, type Diagnostic } from '../model/problems.js';
import { violationErrors } from './applying/refusals.js';
import type { CiJob, Pages } from './reviewing/job.js';
import { proposeCheckout, proposeSaved, type Proposed } from './reviewing/proposal.js';
import { unlessFaulty } from './reviewing/replan.js';
import { encodeReview } from './reviewing/review.js';

/** A plan, or the errors that prevent one. */
export interface Proposal {
  readonly proposed?: Proposed;
  readonly errors: readonly Diagnostic[];
}

export interface CommentOptions {
  /** Default: the job's own. */
  readonly pullRequest?: number;
  readonly snapshot?: boolean;
  /** Publishes this saved plan, instead of making one. */
  readonly planFile?: string;
  /** `head` is the commit that the comment is for. */
  readonly render: (job: CiJob, proposal: Proposal, head?: string) => Pages;
  readonly onPlan?: (plan: Plan, afterEarlier: boolean) => void;
}

export interface Published {
  readonly url?: string;
  /** The errors of the manifests and failed policies, and why there is no comment. */
  readonly diagnostics: readonly Diagnostic[];
}

async function proposalOf(job: CiJob, options: CommentOptions, base?: string): Promise<Proposal> {
  const { planFile, snapshot, onPlan } = options;
  try {
    const proposed = await (planFile === undefined
      ? proposeCheckout(job, { snapshot }, base)
      : proposeSaved(job, planFile));
    onPlan?.(proposed.plan, false);
    if (proposed.further.length > 0) onPlan?.({ formatVersion: 1, targets: proposed.further }, true);
    return { proposed, errors: violationErrors(proposed.project.root, proposed.plan) };
  } catch (error) {
    if (!(error instanceof RingfenceError)) throw error;
    return { errors: error.diagnostics };
  }
}

/** The comment is the record of what was reviewed, so running an old job again must not replace it. */
function whyOutdated({ runner }: CiJob, { mergedAt, head }: Request): string | undefined {
  if (mergedAt !== undefined) return `the ${runner.words.request} is already merged`;
  if ((runner.request?.head ?? head) !== head)
    return `the ${runner.words.request} has newer commits than this job`;
  return undefined;
}

/** A checkout may lack later merges, and would plan to undo them. So the request is put on its base as that is now. */
async function proposalOnBase(job: CiJob, options: CommentOptions, request: Request): Promise<Proposal> {
  const { checkout, runner } = job;
  const base = await checkout.tipOf(request.base);
  const propose = (): Promise<Proposal> => proposalOf(job, options, base);
  if ((await checkout.commit('HEAD')).parents.includes(base)) return propose();
  // Once the clone has all of the branch's history it is not shallow, and would fetch all of the store's.
  await job
    .open()
    .then(({ store }) => store.view())
    .catch(unlessFaulty);
  const proposal = await checkout.merged(base, request.head, propose);
  if (proposal) return proposal;
  throw new RingfenceError(
    `there is no plan, because the ${runner.words.request} conflicts with "${request.base}". Resolve the conflict, and push.`,
  );
}

function noComment({ runner }: CiJob, reason: string): Diagnostic {
  const message = `no comment was written, because ${reason}. The plan is in ${runner.words.summary}.`;
  return { severity: 'warning', message };
}

/** Returns the comment's address, or else why there is none. */
async function publish(
  forge: Forge,
  job: CiJob,
  number: number,
  proposal: Proposal,
  { render }: CommentOptions,
): Promise<string | Diagnostic> {
  const readOnly = 'the token is read-only, as it is for a fork, so merging will wait for approval';
  try {
    const request = await forge.request(number);
    const outdated = whyOutdated(job, request);
    if (outdated) return noComment(job, outdated);
    const { proposed } = proposal;
    const review = proposed ? encodeReview(proposed.project, proposed, request.head) : '';
    const body = postText(forge, job, 'plan', render(job, proposal, request.head).post, review);
    const existing = await findComment(forge, job, 'plan', number);
    return await forge.saveComment({ on: 'request', number }, body, existing);
  } catch (error) {
    if (!(error instanceof ForgeError)) throw error;
    return error.failure === 'read-only'
      ? noComment(job, readOnly)
      : { severity: 'error', message: error.message };
  }
}

/** Puts the plan, or the errors that prevent one, in the job's summary and on the request. */
export async function commentOnRequest(job: CiJob, options: CommentOptions): Promise<Published> {
  const { runner } = job;
  const summarized = (proposal: Proposal): Proposal => {
    runner.summarize(options.render(job, proposal).summary);
    return proposal;
  };
  // A merge queue only needs the check to pass. What was reviewed stays as it is.
  if (runner.queued) return { diagnostics: summarized(await proposalOf(job, options)).errors };

  const number = options.pullRequest ?? runner.request?.number;
  if (number === undefined)
    throw new RingfenceError(
      `this job does not belong to a ${runner.words.request}. Name one with --pull-request.`,
    );
  const forge = await runner.connect(job.wait);
  const mayMerge = runner.hosted && runner.request?.number === number && options.planFile === undefined;
  const request = mayMerge ? await forge.request(number).catch(unless('read-only')) : undefined;
  const proposal = summarized(
    await (request && !whyOutdated(job, request)
      ? proposalOnBase(job, options, request)
      : proposalOf(job, options)),
  );
  const outcome = await publish(forge, job, number, proposal, options);
  return typeof outcome === 'string'
    ? { url: outcome, diagnostics: proposal.errors }
    : { diagnostics: [...proposal.errors, outcome] };
}
