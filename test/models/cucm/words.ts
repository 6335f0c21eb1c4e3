// Between the product's words and the model's facts.
import { PAGES, RANKS, RIGHTS, rolesOf, subjects } from './model.js';
import { PEOPLE } from './sites.js';

const PLAIN = ['login', 'super-user', ...Object.keys(RIGHTS)];

function listed(text, everything, all) {
  const [base, exceptions = ''] = text.split(' except ');
  return all.filter(
    (item) =>
      (base === everything || base.split(', ').includes(item)) &&
      !exceptions.split(/, | and /).includes(item),
  );
}

/** The facts that a line of a plan or review stands for. None if it is about something that the model lacks. */
export function factsOf({ permission, object, over }, state) {
  const each = (items) => items.map((item) => `${permission} ${item}`);
  if (PLAIN.includes(permission)) return [permission];
  if (permission === 'read' || permission === 'update')
    return each(listed(object, 'every administration page', PAGES));
  if (permission === 'authority') {
    const [, from, to = from] = /^ranks? (\d+)(?: (?:to|and) (\d+))?$/.exec(object);
    return each(RANKS.filter((rank) => rank >= +from && rank <= +to));
  }
  if (permission !== 'manage-user') return [];
  if (over) return each(over.filter((name) => PEOPLE.includes(name)));
  const rank = /^users of rank (\d+) or lower$/.exec(object)?.[1];
  if (rank)
    return each(
      state.users.filter((user) => PEOPLE.includes(user.name) && user.rank >= +rank).map(({ name }) => name),
    );
  return each(listed(object, 'every user', PEOPLE));
}

function roleQuestion(state, { name, privileges }) {
  const wanted = Object.entries(privileges);
  const facts = wanted.map(([resource, level]) =>
    PAGES.includes(resource)
      ? `${level === 2 ? 'update' : 'read'} ${resource}`
      : Object.keys(RIGHTS).find((word) => RIGHTS[word] === resource),
  );
  const covers = (role) => wanted.every(([resource, level]) => role.privileges[resource] >= level);
  const candidates = subjects(state).filter((subject) => rolesOf(state, subject).some(covers));
  // Whoever has the role or a copy, and can use all of it, holds it. The guide does not say more.
  return { words: [name], all: facts, among: candidates };
}

/** A question is answered by `any` of some facts. One with `among` says only who must be among the holders. */
export const questions = (state) => [
  ...PLAIN.map((word) => ({ words: [word], any: [word] })),
  ...['read', 'update'].flatMap((word) =>
    PAGES.map((page) => ({ words: [word, page], any: [`${word} ${page}`] })),
  ),
  ...[1, 3, 5].map((rank) => ({ words: ['authority', `${rank}`], any: [`authority ${rank}`] })),
  ...PEOPLE.map((name) => ({ words: ['manage-user', name], any: [`manage-user ${name}`] })),
  ...state.roles
    .filter(
      ({ name, privileges }) =>
        /^role|AXL API Access|Call Recording$/i.test(name) && Object.keys(privileges).length > 0,
    )
    .map((role) => roleQuestion(state, role)),
];
