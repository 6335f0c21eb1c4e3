import type { RunOptions, TargetResult } from './apply.js';
import { expireProject } from './expire.js';
import { endedOn, type CiJob } from './reviewing/job.js';
import { atTipInTurn } from './reviewing/turn.js';

/** `expire` for a CI job, whose own commit may have an end date that has been put off since. */
export async function expireAtTip(job: CiJob, options: RunOptions = {}): Promise<TargetResult[]> {
  const forge = await job.runner.connect(job.wait);
  return atTipInTurn(forge, job, { after: 'apply', signal: options.signal }, (project, commit) =>
    expireProject(project, { ...options, hasEnded: endedOn(forge), origin: { commit } }),
  );
}
