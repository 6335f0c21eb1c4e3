import { diffAccess } from '../../src/access/diff.js';
import { accessOf } from '../../src/access/questions.js';
import { createState } from '../../src/model/state.js';
import { builtInCatalogue } from '../../src/systems/cucm/catalogue/resources.js';
import { cucm } from '../../src/systems/cucm/index.js';

export const config = { system: 'cucm', manifests: ['.'] };

export const evaluationOf = (state, other = undefined) => cucm.evaluate(state, config, other);

export const diffOf = (before, after, options = undefined) =>
  diffAccess(evaluationOf(before, after), evaluationOf(after, before), options);

/** `ask(state)('update', 'Phone web pages')` is the question, in its likeliest meaning. */
export function ask(state, options = undefined) {
  const access = accessOf(evaluationOf(state));
  return (permission, object = undefined) =>
    access.ask(access.evaluation.read(permission, object)[0], options);
}

/** A state as if a server had been read: its catalogue is whole, and it has an account. */
export function asServer(state, facts = {}, account = 'CCMAdministrator') {
  const resources = Object.fromEntries(
    builtInCatalogue().applications.map((one) => [one.name, one.resources]),
  );
  const objects = Object.fromEntries(Array.from(state.objects, ([kind, all]) => [kind, [...all.values()]]));
  const names = (list) => [...new Set(objects.UserGroup.flatMap(({ spec }) => spec[list]))];
  const users = names('members').map((name) => ({ name, spec: { rank: 1 } }));
  return createState(
    { ...objects, User: [...users, ...objects.User] },
    {
      account,
      directory: { 'application user': names('applicationUsers') },
      facts: { resources, ranks: [1, 2, 3], ...facts },
    },
  );
}
