import type { RunOptions, TargetResult } from './apply.js';
import { expireProject } from './expire.js';
import { atTip, endedOn, type CiJob } from './reviewing/job.js';

/** `expire` for a CI job, whose own commit may have an end date that has been put off since. */
export async function expireAtTip(job: CiJob, options: RunOptions = {}): Promise<TargetResult[]> {
  const hasEnded = endedOn(await job.runner.connect(job.wait));
  return atTip(job, (project, commit) =>
    expireProject(project, { ...options, hasEnded, origin: { commit } }),
  );
}
