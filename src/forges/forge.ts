import type { Diagnostic } from '../model/problems.js';
import type { CiRun } from '../store/locks.js';

/** A pull request, or on GitLab a merge request. */
export interface Request {
  readonly number: number;
  readonly url: string;
  /** Its last commit. */
  readonly head: string;
  /** The branch that it asks to be merged into. */
  readonly base: string;
  readonly mergedAt?: string;
  /** The commits that the forge says its merge ended in. */
  readonly landedAs: readonly string[];
}

/** A comment, or an issue. */
export interface Post {
  /** Of an issue, its number. */
  readonly id: number;
  /** Its name in the forge's GraphQL API. */
  readonly node: string;
  readonly author: string | undefined;
  readonly body: string;
  readonly url: string;
  readonly createdAt: string;
  readonly updatedAt: string;
}

export interface Edit {
  readonly at: string;
  /** Undefined when the forge does not say who made it. */
  readonly byAuthor?: boolean;
}

export interface Thread {
  readonly on: 'request' | 'issue';
  readonly number: number;
}

export interface Draft {
  readonly title: string;
  readonly body: string;
}

/** A forge's API, for one repository. It decides nothing. Every failure is a `ForgeError`. */
export interface Forge {
  /** The most bytes in a comment or an issue. */
  readonly postLimit: number;
  /** The account that the token writes as. */
  login(): Promise<string>;
  request(number: number): Promise<Request>;
  /** Those that hold a commit, merged or not. */
  requestsWith(commit: string): Promise<Request[]>;
  /** One page of those that were closed or merged, last changed first. */
  recentRequests(base: string): Promise<Request[]>;
  /** The open one from a branch of this repository. */
  requestFrom(branch: string): Promise<Request | undefined>;
  openRequest(branch: string, base: string, draft: Draft): Promise<Request>;
  /** Oldest first. */
  comments(request: number): Promise<Post[]>;
  /** Undefined for a comment that was never edited. */
  lastEdit(request: number, comment: Post): Promise<Edit | undefined>;
  /** Replaces `existing`, or else adds a comment. Returns its address. */
  saveComment(thread: Thread, body: string, existing?: Post): Promise<string>;
  openIssues(): Promise<Post[]>;
  openIssue(draft: Draft): Promise<string>;
  edit(thread: Thread, change: { readonly body: string } | 'close'): Promise<void>;
  /** Whether the person who started this job may push to the repository. */
  starterMayWrite(): Promise<boolean>;
  /** Undefined when the run is another repository's, or the token may not ask. */
  runEnded(run: CiRun): Promise<boolean | undefined>;
}

/** The signal ends the pause early. */
export type Wait = (milliseconds: number, signal?: AbortSignal) => Promise<void>;
export type Quote = (text: string) => string;

/** Text of at most this many bytes. */
export type Page = (bytes: number) => string;

/** An error or warning that is safe to print. Its file is named from the top of the repository. */
export type Annotation = Diagnostic;

/** What a forge calls things, and where a person finds them. */
export interface Words {
  readonly request: string;
  /** Before a request's number, it makes a link. */
  readonly sign: string;
  /** Where a job keeps what does not fit in a comment. */
  readonly summary: string;
  /** Completes "someone with write access ...". */
  approve(id: string, guards: string, quote: Quote): string;
  /** Completes "run ...". */
  accept(quote: Quote): string;
}

/** The job that ringfence runs in, as its environment tells it. This needs no token. */
export interface Runner {
  /** The job is the forge's own, so its checkout is thrown away afterwards. */
  readonly hosted: boolean;
  readonly workspace?: string;
  readonly url?: string;
  readonly commit?: string;
  readonly request?: { readonly number: number; readonly head?: string };
  /** It tests an entry of a merge queue or train. */
  readonly queued: boolean;
  readonly words: Words;
  /** These two throw an error that names the variable to set. */
  branch(): string;
  starter(): string;
  summarize(page: Page): void;
  /** Takes all of a command's annotations at once. Returns what to print for the runner to read. */
  annotate(annotations: readonly Annotation[]): string;
  /** Sends nothing until the forge is used. */
  connect(wait: Wait): Promise<Forge>;
}
