import fc from 'fast-check';
import { expect, test } from 'vitest';
import { diffAccess } from '../../src/access/diff.js';
import { accessOf } from '../../src/access/questions.js';
import { evaluateUcware } from '../../src/systems/ucware/access/index.js';
import { people, projects, things } from './arbitrary.js';
import { table } from './guide.js';
import { stateWith } from './states.js';

const states = projects.map((documents) =>
  stateWith(Object.fromEntries(documents.map(({ metadata, spec }) => [metadata.name, spec]))),
);
const groupsOf = (state) => [...state.objects.get('Group').values()];
const label = (type, name) => (type === 'user' ? name : `${type} ${name}`);

/** Every (holder, permission, object), written out one by one. */
function triples(state, users, hosts) {
  const inside = ({ name, spec }) =>
    ({ users, hosts })[['users', 'hosts'].find((each) => each === name)] ??
    spec.members.map((member) => label(spec.type, member));
  const found = new Set();
  for (const holder of groupsOf(state)) {
    for (const target of groupsOf(state)) {
      for (const { name } of table) {
        const through = name === 'override_privacy' ? [name, 'manager'] : [name];
        if (!through.some((permission) => holder.spec.grants[permission]?.includes(target.name))) continue;
        for (const subject of inside(holder))
          for (const object of inside(target)) found.add(`${subject}|${name}|${object}`);
      }
    }
  }
  return found;
}

function listedIn(type, ...both) {
  const groups = both.flatMap(groupsOf).filter(({ spec }) => spec.type === type);
  return [...new Set(groups.flatMap(({ spec }) => spec.members.map((member) => label(type, member))))];
}

test('can agrees with a naive evaluator', () => {
  const property = fc.property(states, (state) => {
    const users = [...people, 'supervisor'];
    const hosts = listedIn('host', state);
    const expected = triples(state, users, hosts);
    const model = evaluateUcware({ ...state, directory: { user: users } });
    const wrong = [];
    for (const { name, targets } of table) {
      for (const type of targets) {
        for (const object of type === 'user' ? users : listedIn(type, state)) {
          // A bare name that a user and a queue share asks about both.
          if (type === 'user' && targets.length > 1 && things.includes(object)) continue;
          const question = accessOf(model).ask(model.read(name, object)[0]);
          for (const subject of [...users, ...hosts, ...listedIn('queue', state)]) {
            const verdict = expected.has(`${subject}|${name}|${object}`) ? 'yes' : 'no';
            if (question.answer(subject).verdict !== verdict) wrong.push([subject, name, object, verdict]);
          }
        }
      }
    }
    expect(wrong).toEqual([]);
  });
  fc.assert(property, { seed: 7, numRuns: 150 });
});

test('the access diff agrees with a naive evaluator', () => {
  const overHosts = new Set(table.filter(({ targets }) => targets.includes('host')).map(({ name }) => name));
  let compared = 0;
  const property = fc.property(states, states, (before, after) => {
    const users = listedIn('user', before, after);
    const hosts = ['every host', ...listedIn('host', before, after)];
    const [had, has] = [before, after].map((state) => triples(state, users, hosts));
    const naive = { gain: [has, had], loss: [had, has] };
    const access = diffAccess(evaluateUcware(before, after), evaluateUcware(after, before));

    for (const [change, [mine, theirs]] of Object.entries(naive)) {
      const expected = [...mine].filter((triple) => !theirs.has(triple));
      const shown = access
        .filter((entry) => entry.change === change && !entry.unconfirmed)
        .flatMap(({ subjects, permission, over = hosts }) =>
          subjects.flatMap((subject) => over.map((object) => `${subject}|${permission}|${object}`)),
        )
        // "Over every host" is one entry, even where one of the hosts was held on the other side too.
        .filter((triple) => !(overHosts.has(triple.split('|')[1]) && theirs.has(triple)));
      expect([...new Set(shown)].sort()).toEqual(expected.sort());
      compared += expected.length;
    }
  });
  fc.assert(property, { seed: 11, numRuns: 200 });
  expect(compared).toBeGreaterThan(1000);
});
