import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { checkoutIn, type Checkout } from '../../forges/checkout.js';
import type { Forge, Page, Runner, Wait } from '../../forges/forge.js';
import { runnerOf } from '../../forges/index.js';
import type { Scope } from '../../forges/posts.js';
import type { Environment } from '../../model/backend.js';
import { RingfenceError, messageOf, type Diagnostic } from '../../model/problems.js';
import { findConfig } from '../../project/config.js';
import { nearestFolderWith, pathWithin } from '../../project/folders.js';
import { loadProject, type LoadOptions, type Project } from '../../project/project.js';
import type { HasEnded } from '../../store/locks.js';

/** One project's work in one CI job. It is known even when ringfence.yaml cannot be read. */
export interface CiJob extends Scope {
  readonly env: Environment;
  /** The top of the repository. */
  readonly root: string;
  readonly runner: Runner;
  readonly checkout: Checkout;
  readonly wait: Wait;
  /** Reads ringfence.yaml as the checkout has it at the moment. */
  open(): Promise<Project>;
}

export interface JobOptions extends LoadOptions {
  /** Pauses between requests to a forge. Default: a timer. */
  readonly wait?: Wait;
}

/** Markdown for the two places where a job reports. Each says where the rest is when it must be cut. */
export interface Pages {
  readonly post: Page;
  readonly summary: Page;
}

const pause: Wait = (milliseconds, signal) => sleep(milliseconds, undefined, { signal }).catch(() => {});

export function jobOf(options: JobOptions, open = (): Promise<Project> => loadProject(options)): CiJob {
  const { cwd = process.cwd(), env = process.env, config, targets = [], wait = pause } = options;
  const runner = runnerOf(env);
  const file = findConfig(cwd, config);
  const root = nearestFolderWith(dirname(file), '.git') ?? runner.workspace ?? dirname(file);
  return {
    ...{ env, root, runner, wait, open },
    project: pathWithin(root, file),
    targets: targets.toSorted(),
    checkout: checkoutIn(root, env),
  };
}

/** What is wrong with a folder store in CI. Undefined when the store will outlast the job. */
export function storeFault({ runner }: CiJob, project: Project): Omit<Diagnostic, 'severity'> | undefined {
  if (project.store.shared || !runner.hosted) return undefined;
  return {
    message:
      'the store is a folder, so its state, snapshots, locks and audit log would be lost with this runner. Keep it on a branch: under "store", replace "path" with "branch: ringfence-state".',
    position: project.locate(['store']),
  };
}

/** A job may be old, or be run again a month later. It works from its branch as that is now. */
export async function atTip<T>(job: CiJob, work: (project: Project, tip: string) => Promise<T>): Promise<T> {
  const tip = await job.checkout.tipOf(job.runner.branch());
  return job.checkout.at(tip, async () => {
    const project = await job.open();
    const fault = storeFault(job, project);
    if (fault) throw new RingfenceError(fault.message, fault.position);
    return work(project, tip);
  });
}

/** A lock is taken over only when the forge says that its run has ended. */
export const endedOn =
  (forge: Forge): HasEnded =>
  async (run) =>
    (await forge.runEnded(run)) === true;

export const errorsIn = (error: unknown): readonly Diagnostic[] =>
  error instanceof RingfenceError ? error.diagnostics : [{ severity: 'error', message: messageOf(error) }];
