import type { Reading } from '../../../model/evaluation.js';
import { oneName } from '../../../model/name-sets.js';
import { didYouMean, loose } from '../../../model/names.js';
import { RingfenceError } from '../../../model/problems.js';
import { roleAliases, standardRoles } from '../catalogue/standard.js';
import { highestRank } from '../cluster.js';
import type { Level } from '../privileges.js';
import { coversRole, hasRole } from './holdings.js';
import type { Context } from './lister.js';
import { knownPages, pageReadings } from './page-questions.js';
import { authorityWord, lowestRank, manageWord, ranksFrom } from './ranks.js';
import { superUserWord, type Role } from './roles.js';

const levels: readonly Level[] = ['read', 'update', 'allow'];
const words = [superUserWord, ...standardRoles.flatMap(({ word }) => word ?? [])];

const synonyms = new Map([
  ['recording', 'call-recording'],
  ['record', 'call-recording'],
  ['monitoring', 'call-monitoring'],
  ['monitor', 'call-monitoring'],
  ['proxyrights', 'proxy'],
  ...Object.entries(roleAliases).map(([alias, name]) => [loose(alias), name] as const),
]);

export const wordReading = (word: string): Reading => ({ label: word, wants: [{ permission: word }] });

export function rankReading(rank: number): Reading {
  const extent = ranksFrom(rank, rank);
  return { label: `${authorityWord} over rank ${rank}`, wants: [{ permission: authorityWord, extent }] };
}

function roleReading({ name, standard }: Role): Reading {
  if (standard?.word !== undefined) return wordReading(standard.word);
  const extent = oneName(name);
  return {
    label: `role ${name}`,
    wants: [hasRole, coversRole].map((permission) => ({ permission, extent })),
    ending: ({ permission }) => (permission === hasRole ? [] : [`all that role ${name} gives`]),
  };
}

/** A word, a role, or both where a custom role is named like a word. */
function namedReadings(text: string, { roles }: Context, roleFirst = false): Reading[] {
  const key = loose(synonyms.get(loose(text)) ?? text);
  if (key === '') return [];
  const word = words.find((candidate) => loose(candidate) === key);
  const role =
    roles.find(({ name }) => name === text) ??
    roles.find(({ name }) => loose(name) === loose(text)) ??
    roles.find(({ name }) => loose(name) === key);
  if (word === undefined || (role && roleFirst)) return role ? [roleReading(role)] : [];
  if (!role) return [wordReading(word)];
  const owner = standardRoles.find((standard) => standard.word === word)?.name;
  return [
    { ...wordReading(word), spelling: owner },
    { ...roleReading(role), spelling: `role ${role.name}` },
  ];
}

function rankReadings(
  word: string,
  object: string | undefined,
  users: (name: string) => string[],
): Reading[] {
  if (object === undefined) return [wordReading(word)];
  if (word === manageWord) {
    // These are the words in which plans and reviews name whom a rank reaches.
    const from =
      loose(object) === 'everyuser'
        ? highestRank
        : Number(/^usersofrank(\d+)orlower$/.exec(loose(object))?.[1]);
    if (from >= highestRank && from <= lowestRank) {
      const label = `${word} over ${from === highestRank ? 'every user' : `users of rank ${from} or lower`}`;
      return [{ ...rankReading(from), label, ending: () => [label] }];
    }
    const [name] = users(object);
    if (name === undefined) throw new RingfenceError(`this cluster has no user "${object}".`);
    const extent = oneName(name.replace(/ \(application user\)$/, ''), { object: name, preposition: 'over' });
    return [{ label: `${word} over ${name}`, wants: [{ permission: word, extent }] }];
  }
  const rank = Number(/^(?:ranks?)?(\d+)(?:to\d+)?$/.exec(loose(object))?.[1]);
  if (rank >= highestRank && rank <= lowestRank) return [rankReading(rank)];
  throw new RingfenceError(`"${word}" takes a rank from ${highestRank} to ${lowestRank}, not "${object}".`);
}

export function readingsOf(
  permission: string,
  object: string | undefined,
  context: Context,
  users: (name: string) => string[],
): Reading[] {
  const level = levels.find((word) => word === loose(permission));
  if (level) return pageReadings(level, object, context);
  // Unquoted, "call recording" and "role Help Desk" arrive as a permission and an object.
  const text = [permission, object].join(' ').trim();
  const prefixed = /^role\s+(.+)$/is.exec(text)?.[1];
  const asRole = prefixed === undefined ? [] : namedReadings(prefixed, context, true);
  const named = asRole.length > 0 && object !== undefined ? asRole : namedReadings(text, context);
  const ofRanks = [authorityWord, manageWord].find((word) => loose(word) === loose(permission));
  if (ofRanks !== undefined) return [...named, ...rankReadings(ofRanks, object, users)];
  if (named.length + asRole.length > 0) return named.length > 0 ? named : asRole;

  if (object !== undefined && namedReadings(permission, context).length > 0)
    throw new RingfenceError(`"${permission}" takes no object. Leave out "${object}".`);
  const page = knownPages(context).find(({ resource }) => loose(resource) === loose(text));
  if (page) {
    const before = page.application.allows ? 'allow' : 'read or update';
    throw new RingfenceError(`"${page.resource}" is a resource. Put ${before} before it.`);
  }
  const all = [...levels, ...words, authorityWord, manageWord];
  const usage =
    "Use login, read, update or allow with a resource, a word such as AXL or call-recording, or a role's name.";
  const fix =
    didYouMean(permission, all) ||
    didYouMean(prefixed ?? text, [...all, ...context.roles.map(({ name }) => name)], usage);
  throw new RingfenceError(`CUCM has no permission "${permission}". ${fix}`);
}
