import type { Reading } from '../../../model/evaluation.js';
import { didYouMean, loose, nearMisses } from '../../../model/names.js';
import { RingfenceError } from '../../../model/problems.js';
import { locateResources, qualified, spelledIn, type Level } from '../privileges.js';
import { edgeOf, type Edge } from './edges.js';
import type { Context } from './lister.js';
import { everyPage, isAllowed, labelOf, onePage, pageOf, type Page } from './pages.js';

type Wants = Reading['wants'];

const idOf = ({ application, key }: Page): string => qualified(application, key);

const listedIn = new WeakMap<Context, ReadonlyMap<string, Page>>();

/** The pages that roles name, each as the first of them spells it. */
function listedPages(context: Context): ReadonlyMap<string, Page> {
  const known = listedIn.get(context);
  if (known) return known;
  const pages = new Set(context.roles.flatMap(({ listed }) => listed.flatMap(({ page }) => page ?? [])));
  const byId = new Map([...pages].reverse().map((page) => [idOf(page), page]));
  listedIn.set(context, byId);
  return byId;
}

/** The catalogue's pages, and those beyond it that a role names. */
export function knownPages({ catalogue, roles }: Context): Page[] {
  const pages = [
    ...catalogue.applications.flatMap((home) => home.resources.map((name) => pageOf(home, name))),
    ...(catalogue.complete ? [] : roles).flatMap(({ listed }) => listed.flatMap(({ page }) => page ?? [])),
  ];
  return [...new Map(pages.map((page) => [idOf(page), page])).values()];
}

function wantsOn(level: Level, pages: readonly Page[], { catalogue, abilities }: Context): Wants {
  return pages.map((page) => {
    const word = abilities.of(page)?.word;
    return word === undefined
      ? { permission: level, extent: onePage(page, catalogue) }
      : { permission: word };
  });
}

/** Update on any page that has one of these edges. */
export function edgeWants(wanted: readonly Edge[], context: Context): Wants {
  const pages = knownPages(context).filter(
    (page) =>
      page.application.id === 'administration' &&
      !isAllowed(page) &&
      wanted.some((edge) => edge === edgeOf(page.resource)),
  );
  return wantsOn('update', pages, context);
}

/** For each application, the pages that a name stands for there. One name may stand for several. */
function meaningsOf(object: string, { catalogue }: Context): Page[][] {
  const byApplication = new Map(
    catalogue.applications.map((application) => [application, new Map<string, Page>()]),
  );
  const places = catalogue.applications.flatMap((home) => locateResources(object, home, catalogue));
  for (const { application, resource } of places) {
    const page = pageOf(application, resource);
    byApplication.get(application)?.set(page.key, page);
  }
  return [...byApplication]
    .sort(([a], [b]) => Number(b.id === 'administration') - Number(a.id === 'administration'))
    .map(([, pages]) => [...pages.values()])
    .filter((pages) => pages.length > 0);
}

function unknownPage(level: Level, object: string, pages: readonly Page[], context: Context): Reading {
  const names = knownPages(context).map(({ resource }) => resource);
  const suggestion = didYouMean(object, names);
  if (context.catalogue.complete) {
    const fix = suggestion || "Copy its name from CUCM's Role Configuration window.";
    throw new RingfenceError(`this cluster has no resource "${object}". ${fix}`);
  }
  return {
    label: `${level} on ${object}`,
    doubt: `"${object}" is not among the resources that ringfence knows offline. ${suggestion}`.trim(),
    nearMiss: nearMisses(names)(object),
    wants: wantsOn(level, pages, context),
  };
}

export function pageReadings(level: Level, object: string | undefined, context: Context): Reading[] {
  const { catalogue, abilities } = context;
  if (object === undefined) {
    const words = level === 'allow' ? abilities.all.map(({ word }) => word) : [];
    return [
      { label: `${level} on any resource`, wants: [level, ...words].map((permission) => ({ permission })) },
    ];
  }
  const fits = (page: Page): boolean => isAllowed(page) === (level === 'allow');
  // No role can name such a page, so only a privilege on the whole application reaches it.
  const rest = catalogue.applications
    .map((application) => ({
      application,
      resource: everyPage(application, catalogue).words().object ?? '',
      key: '',
    }))
    .filter(({ resource }) => loose(resource) === loose(object));
  const meanings = meaningsOf(object, context);
  const spelled = (page: Page): Page | undefined =>
    spelledIn(page.application, page.resource) === undefined ? listedPages(context).get(idOf(page)) : page;
  const known = [rest, ...meanings.map((pages) => pages.flatMap((page) => spelled(page) ?? []))];

  const fitting = known.filter((pages) => pages.some(fits));
  if (fitting.length > 0)
    return fitting.map((pages) => ({
      label: `${level} on ${pages.map((page) => labelOf(page, catalogue)).join(' or ')}`,
      wants: wantsOn(level, pages, context),
      spelling:
        fitting.length > 1 && pages[0] ? qualified(pages[0].application, pages[0].resource) : undefined,
    }));
  const [misfit] = known.flat();
  if (!misfit) return [unknownPage(level, object, meanings.flat().filter(fits), context)];
  const right = level === 'allow' ? 'read or update' : 'allow';
  throw new RingfenceError(`"${level}" does not apply to ${labelOf(misfit, catalogue)}. Use ${right}.`);
}
