import { onTestFinished } from 'vitest';
import * as cucm from '../cucm/scenarios.js';
import { allGuards, liveSite, site } from '../support/project.js';
import * as ucware from '../ucware/scenarios.js';
import * as unity from '../unity/scenarios.js';

export const systems = Object.entries({ cucm, unity, ucware });

export const storedLab = (system, { env }) => site(system, [], { prune: true }, { ...env });

export async function liveLab(system, { start, backend, env }, options = {}) {
  const simulator = await start(options);
  onTestFinished(simulator.close);
  return { simulator, lab: liveSite(system, simulator, [], { prune: true, backend }, env) };
}

export const declare = (lab, documents) => lab.write('manifests/site.yaml', documents);

export const reach = (lab, documents) => declare(lab, documents).converge(...allGuards);

/** Sweeps and properties take a sample, a larger one in CI. With `EXHAUSTIVE` set, a sweep takes every point. */
export const effort = (local, ci) => (process.env.EXHAUSTIVE ? Infinity : process.env.CI ? ci : local);
