import { expect } from 'vitest';
import { diffAccess } from '../../src/access/diff.js';
import { accessOf } from '../../src/access/questions.js';
import { desiredState } from '../../src/reconcile/desired.js';
import { unity } from '../../src/systems/unity/index.js';

const position = () => ({ file: 'site.yaml', line: 1, column: 1 });
const target = { system: 'unity', manifests: ['.'] };

/** The state that these documents would leave, without files or a store. */
export function stateAfter(documents, state = unity.factory()) {
  const manifests = documents.map(({ kind, metadata: { name, previousNames = [] }, spec }) => ({
    ...{ kind, name, spec: JSON.parse(JSON.stringify(spec)) },
    ...{ previousNames, additive: [], locate: position },
  }));
  const { next, diagnostics } = desiredState({ system: unity, config: target, state, manifests, position });
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  return next;
}

export function siteOf(state, settings = {}) {
  const config = { ...target, ...settings };
  const access = accessOf(unity.evaluate(state, config));
  const ask = (permission, object?, options?) =>
    access.ask(access.evaluation.read(permission, object)[0], options);
  return { state, config, access, ask };
}

export const siteWith = (documents, settings = {}) => siteOf(stateAfter(documents), settings);

export const changesBetween = (before, after, options = {}) =>
  diffAccess(unity.evaluate(before, target, after), unity.evaluate(after, target, before), options);
