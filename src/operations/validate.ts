import { resolvePolicies } from '../access/policies.js';
import { waiverFaults } from '../checks/waivers.js';
import { sourceFaults } from '../directories/sources.js';
import { RingfenceError, hasErrors, tidyDiagnostics, type Diagnostic } from '../model/problems.js';
import { desiredState, type Desired, type DesiredInput } from '../reconcile/desired.js';
import { createReporter } from '../reconcile/reporter.js';
import { readOffline } from '../project/backend.js';
import { readGiven } from '../project/given.js';
import { readManifests, type TargetManifests } from '../project/manifests.js';
import type { Project, Target } from '../project/project.js';
import { evaluate } from './evaluate.js';

export function desiredFor(
  { system, config, locate }: Target,
  input: Omit<DesiredInput, 'system' | 'config' | 'position'>,
): Desired {
  return desiredState({ ...input, system, config, position: () => locate([]) });
}

/** Everything wrong with a target's manifests that shows without the network. */
export async function checkOffline(
  project: Project,
  target: Target,
  loaded: TargetManifests,
): Promise<Diagnostic[]> {
  const reading = await readOffline(project, target);
  const blind = reading === undefined;
  const state = reading?.state ?? target.system.factory();
  // What is reclaimed may be the last reference to something that is pruned.
  const store = reading && target.config.reclaim ? await project.store.offline() : undefined;
  const given = store && (await readGiven(store, target, state));
  const desired = desiredFor(target, { ...loaded, state, blind, given });
  const reporter = createReporter(blind);
  if (loaded.policies.length > 0 && loaded.unreadable.length === 0)
    resolvePolicies(loaded.policies, evaluate(target, desired.next), reporter);
  const found = [
    ...desired.diagnostics,
    ...reporter.diagnostics,
    ...sourceFaults(loaded.teams, project.config.directories),
    ...waiverFaults(target.system, loaded.waivers, loaded.people.day),
  ];
  // Faulty fields were left out of these checks, so their warnings might only be echoes.
  return [
    ...loaded.diagnostics,
    ...(hasErrors(loaded.diagnostics) ? found.filter(({ severity }) => severity === 'error') : found),
  ];
}

/** Checks schemas, references and vendor rules, with no network and no credentials. Returns every finding. */
export async function validateProject(project: Project): Promise<Diagnostic[]> {
  const found: (readonly Diagnostic[])[] = [];
  for (const target of project.targets) {
    try {
      found.push(await checkOffline(project, target, await readManifests(project, target)));
    } catch (error) {
      if (!(error instanceof RingfenceError)) throw error;
      found.push(error.diagnostics);
    }
  }
  return tidyDiagnostics(found.flat());
}
