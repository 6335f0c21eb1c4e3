// Between the product's words and the model's facts.
import {
  ADMINISTRATOR,
  LEVELS,
  NUMBERS,
  OPERATIONS,
  P,
  RESERVED,
  rolesOf,
  SECONDS,
  SWITCHES,
  USES,
} from './model.js';

const DIALLING = [...USES, 'liveReply', 'addAlternateExtension', 'systemTransfer'];
const PLAIN = [...Object.values(P), ...Object.keys(OPERATIONS), ...RESERVED, ...SWITCHES, 'mailbox'];

const LENGTHS = [
  [/^$/, () => [1, 40]],
  [/^up to (\d+) digits?$/, (most) => [1, most]],
  [/^at least (\d+) digits$/, (least) => [least, 40]],
  [/^(\d+) or more digits$/, (least) => [least, 40]],
  [/^(\d+) to (\d+) digits$/, (least, most) => [least, most]],
  [/^(\d+) digits?$/, (count) => [count, count]],
];

/** One item, such as `9[^01]* of up to 4 digits`, as a test of a number. */
function itemTest(item) {
  const [glob, length = ''] = item.replace('any number', '*').split(' of ');
  const [form, range] = LENGTHS.find(([form]) => form.test(length)) ?? [];
  if (!form || !/^[-\d*?#+[\]^]+$/.test(glob)) throw new Error(`Unfamiliar wording of numbers: ${item}`);
  const [least, most] = range(...form.exec(length).slice(1));
  const pattern = new RegExp(
    `^${glob.replace(/\[.*?\]|[*?+]/g, (key) => ({ '*': '.*', '?': '.', '+': '\\+' })[key] ?? key)}$`,
  );
  return (number) => number.length >= +least && number.length <= +most && pattern.test(number);
}

function numbersIn(text, numbers) {
  const parts = text
    .replace(/ \(such as .*\)$/, '')
    .replace(/^international numbers /, '')
    .split('; ')
    .map((part) => part.split(' except ').map((list) => list.split(', ').map(itemTest)));
  return numbers.filter((number) =>
    parts.some(
      ([items, exceptions = []]) =>
        items.some((test) => test(number)) && !exceptions.some((test) => test(number)),
    ),
  );
}

/** The numbers that lines give as examples, for the model to try as well. */
export const examplesIn = (entries) =>
  entries.flatMap(({ object }) => /\(such as (.*)\)$/.exec(object)?.[1] ?? []);

const ROUGH = /^(?:some (?:international )?numbers|part of (.*)), set \w+/;

/** What a line says for certain. Where patterns cannot put its numbers briefly, that is only its example. */
export const atLeast = (entry) =>
  ROUGH.test(entry.object) ? { ...entry, object: examplesIn([entry])[0] } : entry;

/** The facts that a line of a plan or review stands for. None if it is about something that the model lacks. */
export function factsOf({ permission, object, preposition }, state) {
  const each = (items) => items.map((item) => `${permission} ${item}`);
  if (PLAIN.includes(permission)) return [permission];
  if (permission in LEVELS && /^[a-z]+$/.test(object)) return each([object]);
  if (DIALLING.includes(permission))
    return each(
      numbersIn(
        object.replace(ROUGH, (_, whole = '*') => whole),
        state.numbers ?? NUMBERS,
      ),
    );
  if (permission !== 'maxMessageSeconds') return [];
  const floor = /^above (\d+)/.exec(preposition)?.[1] ?? 0;
  return each(SECONDS.filter((limit) => limit > +floor && limit <= +object));
}

const holdersOf = (state, name) =>
  state.users
    .filter((user) => rolesOf(state, user).some((role) => role.name === name))
    .map((user) => user.name);

/** A question is answered by `any` of some facts. One with `among` says only who must be among the holders. */
export const questions = (state) => [
  ...PLAIN.map((word) => ({ words: [word], any: [word] })),
  { words: ['login'], any: [P.read] },
  ...Object.entries(LEVELS).flatMap(([name, levels]) =>
    [...new Set(Object.values(levels).flat())].map((level) => ({
      words: [name, level],
      any: [`${name} ${level}`],
    })),
  ),
  ...SECONDS.map((limit) => ({
    words: ['maxMessageSeconds', `${limit}`],
    any: [`maxMessageSeconds ${limit}`],
  })),
  ...DIALLING.flatMap((use) =>
    ['0', '90', '909', '+442079460000', '9011442079460000', '9?', '?0?'].map((text) => ({
      words: [use, text],
      any: numbersIn(text, NUMBERS).map((number) => `${use} ${number}`),
    })),
  ),
  ...[ADMINISTRATOR, 'Technician'].map((name) => ({ words: [name], all: [], among: holdersOf(state, name) })),
];
