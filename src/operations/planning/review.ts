import { relative } from 'node:path';
import { diffAccess } from '../../access/diff.js';
import { checkPolicy, resolvePolicies } from '../../access/policies.js';
import type { LoadedManifests } from '../../manifests/load.js';
import type { ReadScope } from '../../model/backend.js';
import { sortedSet } from '../../model/names.js';
import type { TargetPlan } from '../../model/plan.js';
import { RingfenceError, hasErrors, type Diagnostic } from '../../model/problems.js';
import type { State } from '../../model/state.js';
import { liveConfig, type BackendReader } from '../../project/backend.js';
import type { Project, Target } from '../../project/project.js';
import type { Desired } from '../../reconcile/desired.js';
import { diffStates, type DiffOptions } from '../../reconcile/diff.js';
import { massRemovalGuards } from '../../reconcile/mass-removal.js';
import { createReporter } from '../../reconcile/reporter.js';
import type { Reading } from '../../store/state-file.js';
import { annotate } from './annotate.js';

/** A target's plan, with the states on either side of it. */
export interface Planned {
  readonly plan: TargetPlan;
  readonly state: State;
  readonly next: State;
}

/** A desired state, and what it was worked out from. */
export interface Proposal {
  readonly reading: Reading;
  readonly scope: ReadScope;
  readonly desired: Desired;
  readonly policies: LoadedManifests['policies'];
  readonly warnings?: readonly Diagnostic[];
  readonly resends?: DiffOptions['resends'];
  /** Takes the errors, so that there is a plan to read even where it could not be applied. */
  readonly onErrors?: (errors: Diagnostic[]) => void;
}

/** Turns a desired state into a plan: its changes, their effect on access, guards and policies. */
export function review(
  project: Project,
  target: Target,
  backend: BackendReader,
  proposal: Proposal,
): Planned {
  const { system } = target;
  const { reading, desired, policies, resends, onErrors } = proposal;
  const { current, next } = desired;
  const reporter = createReporter(false);
  const sound = onErrors !== undefined || !hasErrors(desired.diagnostics);
  const found = sound ? diffStates(system, current, next, { ...desired, resends }) : [];
  const changes = annotate(target, backend, reading.state, desired, found, reporter);

  const after = changes.length + policies.length > 0 ? system.access(next, current) : undefined;
  const violations = after
    ? resolvePolicies(policies, after, reporter).flatMap((policy) => checkPolicy(policy, after, reporter))
    : [];
  const diagnostics = [...(proposal.warnings ?? []), ...desired.diagnostics, ...reporter.diagnostics];
  if (hasErrors(diagnostics) && !onErrors) throw new RingfenceError(diagnostics);
  onErrors?.(diagnostics.filter(({ severity }) => severity === 'error'));
  const warnings = diagnostics.filter(({ severity }) => severity === 'warning');
  project.onWarnings(warnings);

  const changed = after !== undefined && changes.length > 0;
  const { access, escalations } = changed
    ? diffAccess(system.access(current, next), after)
    : { access: [], escalations: [] };
  const plan: TargetPlan = {
    name: target.name,
    system: system.name,
    source: backend.source,
    url: liveConfig(target)?.url,
    fingerprint: reading.fingerprint,
    scope: proposal.scope,
    changes,
    access,
    guards: changed
      ? [...system.guards(current, next, changes), ...massRemovalGuards(system, desired, changes)]
      : [],
    violations: violations.map(({ position, ...violation }) => ({
      ...violation,
      position: { ...position, file: relative(project.root, position.file).replaceAll('\\', '/') },
    })),
    warnings: [...escalations, ...sortedSet(warnings.map(({ message }) => message))],
    unmanaged: desired.unmanaged,
  };
  return { plan, state: reading.state, next };
}
