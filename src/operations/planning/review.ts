import { diffAccess } from '../../access/diff.js';
import { openedPaths } from '../../access/escalation.js';
import { lockoutGuards } from '../../access/lockout.js';
import { checkPolicy, resolvePolicies } from '../../access/policies.js';
import { effectOf, weakenings } from '../../access/protections.js';
import { accessOf } from '../../access/questions.js';
import { waiverFaults } from '../../checks/waivers.js';
import type { LoadedManifests } from '../../manifests/load.js';
import type { Routes } from '../../model/access.js';
import type { ReadScope } from '../../model/backend.js';
import { lazy } from '../../model/memo.js';
import { sortedSet } from '../../model/names.js';
import type { TargetPlan } from '../../model/plan.js';
import { RingfenceError, hasErrors, type Diagnostic } from '../../model/problems.js';
import type { State } from '../../model/state.js';
import { liveConfig, type BackendReader } from '../../project/backend.js';
import { placeIn } from '../../project/places.js';
import type { Project, Target } from '../../project/project.js';
import type { Desired } from '../../reconcile/desired.js';
import { diffStates, type DiffOptions } from '../../reconcile/diff.js';
import { massRemovalGuards } from '../../reconcile/mass-removal.js';
import { createReporter } from '../../reconcile/reporter.js';
import type { Reading } from '../../store/state-file.js';
import { evaluate } from '../evaluate.js';
import { annotate } from './annotate.js';
import { findingsOfPlan, type Waivers } from './findings.js';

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
  /** The policies were written for another state, so a name that this one lacks is no fault of theirs. */
  readonly foreignPolicies?: boolean;
  /** How the people of `desired` come to be in their groups. */
  readonly routes?: Routes;
  readonly waivers?: Waivers;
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
  const { system, config } = target;
  const { reading, desired, policies, resends, routes, waivers, onErrors } = proposal;
  const { current, next } = desired;
  const reporter = createReporter(false);
  const sound = onErrors !== undefined || !hasErrors(desired.diagnostics);
  const found = sound ? diffStates(system, current, next, { ...desired, resends }) : [];
  const changes = annotate(target, backend, reading.state, desired, found, reporter);

  const after = lazy(() => accessOf(evaluate(target, next, current), routes));
  const lookup = proposal.foreignPolicies ? { ...reporter, missing: reporter.warn } : reporter;
  const resolved = policies.length > 0 ? resolvePolicies(policies, after().evaluation, lookup) : [];
  const violations = resolved.flatMap((policy) => checkPolicy(policy, after(), reporter));
  const diagnostics = [
    ...(proposal.warnings ?? []),
    ...desired.diagnostics,
    ...reporter.diagnostics,
    ...(waivers ? waiverFaults(system, waivers.declared, waivers.day) : []),
  ];
  if (hasErrors(diagnostics) && !onErrors) throw new RingfenceError(diagnostics);
  onErrors?.(diagnostics.filter(({ severity }) => severity === 'error'));
  const warnings = diagnostics.filter(({ severity }) => severity === 'warning');
  project.onWarnings(warnings);

  const sides =
    changes.length > 0 ? ([accessOf(evaluate(target, current, next)), after()] as const) : undefined;
  const access = sides ? diffAccess(sides[0].evaluation, sides[1].evaluation, { nextMembers: true }) : [];
  const weakens = sides
    ? weakenings(
        system,
        { state: current, evaluation: sides[0].evaluation },
        { state: next, evaluation: sides[1].evaluation },
        changes,
      )
    : [];
  const plan: TargetPlan = {
    name: target.name,
    system: system.name,
    source: backend.source,
    url: liveConfig(target)?.url,
    fingerprint: reading.fingerprint,
    scope: proposal.scope,
    changes,
    effect: effectOf(access, weakens),
    access,
    weakens,
    ...findingsOfPlan(
      system,
      sides && { state: current, config, access: sides[0] },
      () => ({ state: next, config, access: after() }),
      waivers,
    ),
    guards: sides
      ? [
          ...lockoutGuards(...sides),
          ...(system.guards?.(current, next, changes) ?? []),
          ...massRemovalGuards(system, desired, changes),
        ]
      : [],
    violations: violations.map(({ position, ...violation }) => ({
      ...violation,
      position: placeIn(project, position),
    })),
    warnings: [...(sides ? openedPaths(...sides) : []), ...sortedSet(warnings.map(({ message }) => message))],
    unmanaged: desired.unmanaged,
  };
  return { plan, state: reading.state, next };
}
