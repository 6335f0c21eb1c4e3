import { accessOf } from '../../access/questions.js';
import { findingsIn } from '../../checks/findings.js';
import { idleWaivers, waivedBy, waiverFaults, withWaivers } from '../../checks/waivers.js';
import type { Site } from '../../model/check.js';
import type { Finding } from '../../model/finding.js';
import { routesOf } from '../../model/people.js';
import type { TargetPlan } from '../../model/plan.js';
import { RingfenceError, hasErrors, type Diagnostic } from '../../model/problems.js';
import { liveConfig, withBackend } from '../../project/backend.js';
import { scopeOf, type TargetManifests } from '../../project/manifests.js';
import type { Project, Target } from '../../project/project.js';
import { evaluate } from '../evaluate.js';
import { planManifests } from '../plan.js';
import type { AccessOptions } from './targets.js';

/** Which state of which target an answer is about. */
export interface Origin extends Pick<TargetPlan, 'name' | 'system' | 'source' | 'url'> {
  /** It is the state that the plan would leave. */
  readonly planned: boolean;
}

export interface Inspection {
  readonly origin: Origin;
  readonly site: Site;
  /** Worst first, and the waived last. */
  readonly findings: readonly Finding[];
  readonly unseen: readonly string[];
  /** Of waivers that have ended or match nothing. */
  readonly warnings: readonly Diagnostic[];
}

/** Reads a target once, as a plan would, and runs its system's checks. */
export async function inspect(
  project: Project,
  target: Target,
  loaded: TargetManifests | undefined,
  options: AccessOptions,
): Promise<Inspection> {
  const { name, system, config } = target;
  const { waivers = [], people } = loaded ?? {};
  const day = people?.day ?? '';
  const faults = waiverFaults(system, waivers, day);
  if (hasErrors(faults)) throw new RingfenceError(faults);

  const planned = options.planned === true && loaded !== undefined;
  const { source, state, other } = await withBackend(project, target, options, async (backend) => {
    if (planned) {
      const { next, state: present } = await planManifests(project, target, backend, loaded, {});
      return { source: backend.source, state: next, other: present };
    }
    const reading = await backend.read(loaded ? scopeOf(target, loaded) : {});
    return { source: backend.source, state: reading.state, other: undefined };
  });
  const site = {
    state,
    config,
    access: accessOf(evaluate(target, state, other), routesOf(people)),
    waived: waivedBy(waivers, day),
  };
  const found = findingsIn(system, site);
  const warnings = [...faults, ...idleWaivers(found, waivers, day)];
  project.onWarnings(warnings);
  return {
    origin: { name, system: system.name, source, url: liveConfig(target)?.url, planned },
    site,
    findings: withWaivers(found, waivers, day),
    unseen: system.checks?.unseen(site) ?? [],
    warnings,
  };
}
