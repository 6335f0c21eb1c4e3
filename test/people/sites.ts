import { onTestFinished, vi } from 'vitest';
import { documents, project } from '../support/project.js';

const own = documents('ringfence');
export const team = (name, members) => own('Team', name, { members });
export const person = (name, spec) => own('Person', name, spec);
export const policy = (name, spec) => own('Policy', name, spec);
export const group = (name, members, metadata = {}, spec = {}) =>
  documents('ucware')('Group', name, { members, grants: { spy_calls: ['users'] }, ...spec }, metadata);
export const additive = { additive: ['members'] };

/** Sets the clock until the test ends. Timers keep running. */
export function itIs(moment) {
  vi.useFakeTimers({
    toFake: ['Date'],
    now: new Date(moment.includes('T') ? moment : `${moment}T12:00:00Z`),
  });
  onTestFinished(() => void vi.useRealTimers());
}

/** One stored target, `lab`, and a folder of people. */
export function staffed(system, people, manifests, { timeZone = undefined, ...target } = {}) {
  return project({
    'ringfence.yaml': [
      { people: ['people'], timeZone, targets: { lab: { system, manifests: ['manifests'], ...target } } },
    ],
    'people/all.yaml': people,
    'manifests/site.yaml': manifests,
  });
}

/** What a stored target's object holds in a list. */
export function stored(lab, kind, name, field = 'members', target = 'lab') {
  const { objects } = JSON.parse(lab.read(`.ringfence/state/${target}.json`)).content;
  return objects[kind].find((one) => one.name === name)?.spec[field];
}
