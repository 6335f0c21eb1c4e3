import { waiverFaults } from '../checks/waivers.js';
import type { AccessReview, TargetReview } from '../model/access-review.js';
import { compare } from '../model/names.js';
import { RingfenceError, type Diagnostic } from '../model/problems.js';
import { readManifests, type TargetManifests } from '../project/manifests.js';
import { forEachTarget, todayIn, type Project, type Target } from '../project/project.js';
import { inspect } from './asking/inspect.js';
import type { AccessOptions } from './asking/targets.js';
import { soundManifests } from './plan.js';
import { endingsIn } from './reporting/endings.js';
import { byName } from './reporting/grants.js';
import { holdersIn } from './reporting/holders.js';

const withoutManifests = 'teams, end dates, account names and waivers';

/** What a backend holds does not depend on the manifests, so faulty ones only leave the review without them. */
async function usableManifests(project: Project, target: Target): Promise<TargetManifests | undefined> {
  let faults: readonly Diagnostic[];
  let loaded: TargetManifests | undefined;
  try {
    loaded = await readManifests(project, target, { optional: true });
    faults = [...loaded.diagnostics, ...waiverFaults(target.system, loaded.waivers, loaded.people.day)];
  } catch (error) {
    if (!(error instanceof RingfenceError)) throw error;
    faults = error.diagnostics;
  }
  const first = faults.find(({ severity }) => severity === 'error');
  if (!first) return loaded;
  const message = `the review of ${target.name} has no ${withoutManifests}, because its manifests have errors. "ringfence validate" lists them. The first: ${first.message}`;
  project.onWarnings([{ severity: 'warning', message, position: first.position }]);
  return undefined;
}

async function reviewTarget(project: Project, target: Target, options: AccessOptions): Promise<TargetReview> {
  const loaded = options.planned
    ? await soundManifests(project, target, { asOf: options.asOf })
    : await usableManifests(project, target);
  const { origin, site, findings, unseen, warnings } = await inspect(project, target, loaded, options);
  const { evaluation } = site.access;
  const day = loaded?.people.day ?? todayIn(project);
  const holders = holdersIn(site.access, loaded?.people);
  return {
    ...origin,
    day,
    findings: findings.map((finding) => ({ ...finding, remedies: undefined })),
    checks: (target.system.checks?.rows ?? []).map(
      ({ id, severity, title, description, source, controls }) => ({
        ...{ id, severity, title, description, source, controls },
      }),
    ),
    unseen: loaded ? unseen : [`The manifests have errors, so ${withoutManifests} are left out.`, ...unseen],
    warnings: warnings.map(({ message }) => message),
    remarks: evaluation.remarks().toSorted((a, b) => compare(b.type, a.type) || byName(a.name, b.name)),
    endings: endingsIn(holders, day),
    ...holders,
  };
}

/** Reads each selected target once: its findings, who holds what and why, and what ends. It only reads. */
export async function reviewProject(project: Project, options: AccessOptions = {}): Promise<AccessReview> {
  const time = project.now().toISOString();
  const targets = await forEachTarget(project.targets, (target) => reviewTarget(project, target, options));
  return { time, targets };
}
