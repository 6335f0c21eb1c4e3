import { expect } from 'vitest';
import { desiredState } from '../../src/reconcile/desired.js';
import { unity } from '../../src/systems/unity/index.js';

const position = () => ({ file: 'site.yaml', line: 1, column: 1 });

/** The state that these documents would leave on a fresh install, without files or a store. */
export function stateWith(documents) {
  const manifests = documents.map(({ kind, metadata: { name }, spec }) => ({
    ...{ kind, name, spec: JSON.parse(JSON.stringify(spec)) },
    ...{ previousNames: [], additive: [], locate: position },
  }));
  const config = { system: 'unity', manifests: ['.'] };
  const { next, diagnostics } = desiredState({
    system: unity,
    config,
    state: unity.factory(),
    manifests,
    position,
  });
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  return next;
}
