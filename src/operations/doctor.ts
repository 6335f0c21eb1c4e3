import manifest from '../../package.json' with { type: 'json' };
import type { Probe } from '../model/backend.js';
import type { TargetPlan } from '../model/plan.js';
import { withBackend } from '../project/backend.js';
import { forEachTarget, type Project } from '../project/project.js';

export interface Examined {
  /** Its place in ringfence.yaml, from 1. Even a target's name may say whose site this is. */
  readonly number: number;
  readonly system: string;
  readonly backend: TargetPlan['source'];
  readonly probes: readonly Probe[];
}

/** It is safe to share. */
export interface Diagnosis {
  readonly ringfence: string;
  readonly node: string;
  readonly platform: string;
  readonly targets: readonly Examined[];
}

/** Tests, by reading only, what ringfence assumes of each server. */
export async function diagnose(project: Project): Promise<Diagnosis> {
  const targets = await forEachTarget(project.targets, (target) =>
    withBackend(project, target, {}, async (backend): Promise<Examined> => {
      const probes = (await backend.connection?.diagnose()) ?? [];
      if (backend.connection === undefined) await backend.read({});
      return {
        number: Object.keys(project.config.targets).indexOf(target.name) + 1,
        system: target.system.name,
        backend: backend.source,
        probes,
      };
    }),
  );
  return { ringfence: manifest.version, node: process.version, platform: process.platform, targets };
}
