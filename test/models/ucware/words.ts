// Between the product's words and the model's facts.
import { membersOf, PERMISSIONS, THINGS } from './model.js';

const HOSTS = THINGS.host.map((name) => `host ${name}`);

function reached({ object, over }, state) {
  if (over) return over;
  if (!object) return HOSTS;
  const spared = /^everything except (.*)/.exec(object)?.[1].split(/, | and /);
  return spared ? HOSTS.filter((host) => !spared.includes(host)) : membersOf(state, object);
}

/** The facts that a line of a plan or review stands for. */
export const factsOf = (entry, state) =>
  entry.permission in PERMISSIONS
    ? reached(entry, state).map((member) => `${entry.permission} ${member}`)
    : [];

/** A question is answered by `any` of some facts: over one member, over a group, or over anything. */
export const questions = (state) =>
  Object.entries(PERMISSIONS).flatMap(([permission, [, types]]) => {
    const groups = state.groups.filter(({ type }) => types.includes(type));
    const members = [...new Set(groups.flatMap(({ name }) => membersOf(state, name)))];
    const asking = (over, ...words) => ({
      words: [permission, ...words],
      any: over.map((one) => `${permission} ${one}`),
    });
    return [
      asking(members),
      ...members.map((member) => asking([member], member)),
      ...groups.map(({ name }) => asking(membersOf(state, name), `group ${name}`)),
    ];
  });
