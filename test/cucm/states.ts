import { expect } from 'vitest';
import { desiredState } from '../../src/reconcile/desired.js';
import { cucm } from '../../src/systems/cucm/index.js';

const position = () => ({ file: 'site.yaml', line: 1, column: 1 });

/** The state that these documents would leave, worked out by the engine without files or a store. */
export function stateWith(documents, state = cucm.factory()) {
  const manifests = documents.map(({ kind, metadata, spec }) => ({
    kind,
    previousNames: [],
    additive: [],
    ...metadata,
    spec,
    locate: position,
  }));
  const config = { system: 'cucm', manifests: ['.'] };
  const { next, diagnostics } = desiredState({ system: cucm, config, state, manifests, position });
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  return next;
}
