import type { TargetPlan } from '../../model/plan.js';
import { RingfenceError } from '../../model/problems.js';
import type { State } from '../../model/state.js';
import type { BackendReader } from '../../project/backend.js';
import type { TargetManifests } from '../../project/manifests.js';
import type { Project, Target } from '../../project/project.js';
import { planManifests } from '../plan.js';

export const quietly = (project: Project): Project => ({ ...project, onWarnings() {} });

/** For `catch`, where a second opinion may be done without. */
export function unlessFaulty(error: unknown): undefined {
  if (error instanceof RingfenceError) return undefined;
  throw error;
}

/** Plans like `plan`, but from a state that no backend need hold. Undefined when that cannot be done. */
export async function planFrom(
  project: Project,
  target: Target,
  { source, fingerprint }: TargetPlan,
  state: State,
  manifests: Promise<TargetManifests> | TargetManifests,
): Promise<TargetPlan | undefined> {
  const backend: BackendReader = { source, read: () => Promise.resolve({ state, fingerprint }) };
  try {
    return (await planManifests(quietly(project), target, backend, await manifests, {})).plan;
  } catch (error) {
    return unlessFaulty(error);
  }
}
