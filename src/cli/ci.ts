import { setTimeout as sleep } from 'node:timers/promises';
import type { Forge } from '../forges/forge.js';
import { RingfenceError, type Diagnostic } from '../model/problems.js';
import type { CiJob } from '../operations/reviewing/job.js';
import { openProject, type FormatFlags, type ProjectFlags } from './options.js';
import type { Terminal } from './terminal.js';

export const forgeHelp = `
On GitHub it reads GITHUB_TOKEN, GITHUB_REPOSITORY and, for GitHub Enterprise, GITHUB_API_URL.
On GitLab it reads GITLAB_TOKEN, CI_PROJECT_ID and CI_API_V4_URL.
`;

export async function forgeOf({ env, wait = sleep }: Terminal): Promise<Forge> {
  return (await import('../forges/index.js')).runnerOf(env).connect(wait);
}

/** Runs a command as a step of a CI job, where every error and warning is also an annotation. */
export async function inJob(
  terminal: Terminal,
  flags: ProjectFlags & Partial<FormatFlags>,
  work: (job: CiJob, annotating: Terminal) => Promise<void>,
): Promise<void> {
  const { jobOf } = await import('../operations/reviewing/job.js');
  const { annotationsOf } = await import('../output/forge/page.js');
  const reported: (readonly Diagnostic[])[] = [];
  const annotating: Terminal = {
    ...terminal,
    report(diagnostics) {
      terminal.report(diagnostics);
      reported.push(diagnostics);
    },
  };
  const { cwd, env, wait } = terminal;
  const job = jobOf({ cwd, env, wait, config: flags.config, targets: flags.target }, () =>
    openProject(annotating, flags),
  );
  try {
    await work(job, annotating);
  } catch (error) {
    if (error instanceof RingfenceError) reported.push(error.diagnostics);
    throw error;
  } finally {
    // A runner reads commands from both streams, so they can stay out of a result that a program reads.
    const commands = (flags.format ?? 'text') === 'text' ? terminal.stdout : terminal.stderr;
    commands.write(job.runner.annotate(annotationsOf(job, reported.flat())));
  }
}
