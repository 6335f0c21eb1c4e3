import { didYouMean, loose, nearMisses } from '../../../../model/names.js';
import { RingfenceError } from '../../../../model/problems.js';
import type { State } from '../../../../model/state.js';
import { catalogueOf } from '../../catalogue/resources.js';
import { describedAs, loginRole, roleAliases } from '../../catalogue/standard.js';
import { rolesOf } from '../../cluster.js';
import { locateResource, type Level } from '../../privileges.js';
import type { Page, Pages } from './pages.js';
import { superUserWord, type Role } from './roles.js';

/** What a question is about: a level on any one of some pages, or having a role. */
export type Topic = { readonly label: string; readonly doubt?: string; readonly nearMiss?: string } & (
  | { readonly level: Level; readonly pages: readonly Page[] }
  | { readonly matches: (role: Role) => boolean; readonly role: string }
);

const levels: readonly Level[] = ['read', 'update', 'allow'];

const synonyms = new Map([
  ['recording', 'call-recording'],
  ['record', 'call-recording'],
  ['monitoring', 'call-monitoring'],
  ['monitor', 'call-monitoring'],
  ['proxyrights', 'proxy'],
  ...Object.entries(roleAliases).map(([alias, name]) => [loose(alias), name] as const),
]);

function pageTopic(level: Level, object: string | undefined, state: State, pages: Pages): Topic {
  const fits = ({ application }: Page): boolean => application.allows === (level === 'allow');
  if (object === undefined)
    return { label: `${level} on any resource`, level, pages: pages.all.filter(fits) };

  const catalogue = catalogueOf(state);
  const places = catalogue.applications.flatMap((home) => locateResource(object, home, catalogue) ?? []);
  const named = places.flatMap((place) => pages.of(place) ?? []);
  const candidates = [...pages.all.filter(({ label }) => loose(label) === loose(object)), ...named];
  const page = candidates.find((one) => fits(one) && one.label === one.resource) ?? candidates.find(fits);
  if (!page && candidates[0]) {
    const words = level === 'allow' ? 'read or update' : 'allow';
    throw new RingfenceError(`"${level}" does not apply to ${candidates[0].label}. Use ${words}.`);
  }
  if (page && (page.resource === '' || page.application.resource(page.resource) !== undefined))
    return { label: `${level} on ${page.label}`, level, pages: [page] };

  const known = catalogue.applications.flatMap(({ resources }) => resources);
  const suggestion = didYouMean(object, known);
  if (catalogue.complete) {
    const fix = suggestion || "Copy its name from CUCM's Role Configuration window.";
    throw new RingfenceError(`this cluster has no resource "${object}". ${fix}`);
  }
  if (page) return { label: `${level} on ${page.label}`, level, pages: [page] };
  return {
    label: `${level} on ${object}`,
    doubt: `"${object}" is not among the resources that ringfence knows offline. ${suggestion}`.trim(),
    nearMiss: nearMisses([...known, ...pages.all.map(({ label }) => label)])(object),
    level,
    pages: places.map(({ application }) => pages.rest(application)).filter(fits),
  };
}

function namedTopic(text: string, state: State, pages: Pages): Topic | undefined {
  const key = loose(synonyms.get(loose(text)) ?? text);
  if (key === 'login' || key === loose(loginRole))
    return { label: 'login', role: loginRole, matches: (role) => role.login };
  if (key === loose(superUserWord))
    return { label: superUserWord, role: superUserWord, matches: (role) => role.superUser };

  const roles = [...rolesOf(state).values()];
  const meant = roles.find((role) => loose(describedAs(role)?.word ?? '') === key);
  const found = meant ?? rolesOf(state).get(text) ?? roles.find(({ name }) => loose(name) === key);
  if (!found || key === '') return undefined;
  const standard = describedAs(found);
  const page = standard && pages.all.find(({ ability }) => ability === standard);
  const label = standard?.word ?? `role ${found.name}`;
  if (page) return { label, level: 'allow', pages: [page] };
  return { label, role: found.name, matches: ({ name, superUser }) => name === found.name && !superUser };
}

export function topicOf(permission: string, object: string | undefined, state: State, pages: Pages): Topic {
  const level = levels.find((word) => word === loose(permission));
  if (level) return pageTopic(level, object, state, pages);
  // Unquoted, "call recording" and "role Help Desk" arrive as a permission and an object.
  const text = loose(permission) === 'role' && object ? object : [permission, object].join(' ').trim();
  const topic = namedTopic(text, state, pages);
  if (topic) return topic;
  if (object !== undefined && namedTopic(permission, state, pages))
    throw new RingfenceError(`"${permission}" takes no object. Leave out "${object}".`);
  const page = pages.all.find(({ label }) => loose(label) === loose(text));
  if (page) {
    const before = page.application.allows ? 'allow' : 'read or update';
    throw new RingfenceError(`"${page.label}" is a resource. Put ${before} before it.`);
  }

  const roles = [...rolesOf(state).values()];
  const words = [...levels, superUserWord, ...roles.flatMap((role) => describedAs(role)?.word ?? [])];
  const usage =
    "Use login, read, update or allow with a resource, a word such as AXL or call-recording, or a role's name.";
  const fix =
    didYouMean(permission, words) || didYouMean(text, [...words, ...roles.map(({ name }) => name)], usage);
  throw new RingfenceError(`CUCM has no permission "${permission}". ${fix}`);
}
