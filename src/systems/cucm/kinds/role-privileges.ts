// Turns the `privileges` of a role's manifest into privileges on the catalogue's resources.
import { equal } from '../../../model/json.js';
import type { Preparation } from '../../../model/kind.js';
import { didYouMean, loose } from '../../../model/names.js';
import { applications } from '../catalogue/applications.js';
import { inventedAs } from '../catalogue/invented.js';
import { catalogueOf, resourceKey, type Application } from '../catalogue/resources.js';
import { rolesOf, type RoleSpec } from '../cluster.js';
import {
  bitOf,
  isSpareBit,
  locateResources,
  privilegesOf,
  qualified,
  spelledIn,
  splitKey,
  type Level,
  type Place,
  type Privilege,
} from '../privileges.js';

type Context = Preparation<RoleSpec>;

/** A resource outside the catalogue has no proper spelling, so any spelling of it is the same resource. */
export function identity({ application, resource }: Place): string {
  return qualified(application, spelledIn(application, resource) ?? resourceKey(resource));
}

function reportUnknown(key: string, { application, resource }: Place, context: Context): void {
  const catalogue = catalogueOf(context.state);
  const owner = catalogue.applications.find((other) =>
    locateResources(resource, other, catalogue).some((place) => spelledIn(other, place.resource)),
  );
  const unpublished = inventedAs(resource)?.resources.length === 0;
  const hint = owner
    ? `It belongs to ${owner.name}.`
    : unpublished
      ? ''
      : didYouMean(resource, application.resources);
  if (catalogue.complete) {
    const fix = hint || "Copy its name from CUCM's Role Configuration window.";
    context.error(['privileges', key], `${application.name} has no resource "${resource}". ${fix}`);
  } else {
    const message = `"${resource}" is not among the resources of ${application.name} that ringfence knows offline. ${hint || 'A live target or its snapshot can confirm it.'}`;
    context.warn(['privileges', key], message);
  }
}

/** Which bit stands for a CTI action is not published, so it is taken from the standard role that has just that action. */
function actionOf(standardRole: string, { application }: Place, { state }: Context): Place[] {
  const role = [...rolesOf(state).values()].find(
    ({ name, builtIn }) => builtIn && loose(name) === loose(standardRole),
  );
  return privilegesOf(role?.spec ?? {}, catalogueOf(state)).filter(
    (one) => one.application === application && bitOf(one.resource),
  );
}

/** What one key names, with a warning where that is not how a server spells it. */
function placesOf(key: string, typed: Place, home: Application | undefined, context: Context): Place[] {
  const invented =
    spelledIn(typed.application, typed.resource) === undefined ? inventedAs(typed.resource) : undefined;
  const places = invented?.role
    ? actionOf(invented.role, typed, context)
    : locateResources(key, home, catalogueOf(context.state));
  const real = places.map(({ resource }) => resource).filter((name) => name !== typed.resource);
  if (invented && real.length > 0)
    context.warn(
      ['privileges', key],
      `CUCM has no resource "${typed.resource}". It is taken as "${real.join('" and "')}": write that instead.`,
    );
  return places.length > 0 ? places : [typed];
}

function levelFault({ application, resource }: Place, level: Level): string | undefined {
  const part = bitOf(resource);
  const words = application.allows ? 'allow' : 'read or update';
  if (part && !isSpareBit(application, part.bit))
    return `bit ${part.bit} is not one of the further bits of "${part.resource}", which are ${application.allows ? '2, 4, 8' : '4, 8, 16'} and so on. For the resource itself, use ${words}.`;
  if (part)
    return level === 'allow' ? undefined : `"${level}" does not apply to a permission bit. Use allow.`;
  return (level === 'allow') === application.allows
    ? undefined
    : `"${level}" does not apply to the resources of ${application.name}. Use ${words}.`;
}

/** Whether a manifest lists just what the role has, in the catalogue's spelling and with nothing to remark on. */
export function isAsHeld(spec: RoleSpec, held: RoleSpec, home: Application): boolean {
  const { application, privileges = {} } = spec;
  if (application !== home.name || held.application !== application || !equal(privileges, held.privileges))
    return false;
  const resources = Object.keys(privileges);
  const isPlain = (resource: string): boolean =>
    home.resource(resource) === resource &&
    !bitOf(resource) &&
    (home.allows
      ? privileges[resource] === 'allow'
      : ['read', 'update'].includes(privileges[resource] ?? ''));
  return resources.length > 0 && resources.every(isPlain);
}

/** Lays what the manifest lists over `privileges`, which starts as the copied ones. Returns all that it names. */
export function addListed(
  spec: RoleSpec,
  home: Application | undefined,
  privileges: Map<string, Privilege>,
  context: Context,
): ReadonlyMap<string, string> {
  const catalogue = catalogueOf(context.state);
  const seen = new Map<string, string>();
  for (const [key, level] of Object.entries(spec.privileges ?? {})) {
    const typed = splitKey(key, home, catalogue);
    if (!typed) {
      context.error(
        [],
        `a role needs an application. Add "application: ${applications.administration.name}", or another.`,
      );
      break;
    }
    const path = ['privileges', key];
    const places = placesOf(key, typed, home, context);
    for (const place of places) {
      const { application, resource } = place;
      const id = identity(place);
      const twin = seen.get(id);
      // A name that stands for several resources gives way to each one's own.
      if (twin !== undefined && places.length > 1) continue;
      seen.set(id, key);
      if (resourceKey(resource) === '') context.error(path, 'a privilege needs the name of a resource.');
      else if (twin !== undefined) {
        const report = (inventedAs(twin) ?? inventedAs(key)) ? context.warn : context.error;
        report(path, `"${key}" and "${twin}" are the same resource. Keep one.`);
      } else if (spelledIn(application, resource) === undefined && !privileges.has(id))
        reportUnknown(key, place, context);
      else if (level === 'none' && spec.copyOf !== undefined && !privileges.has(id) && !bitOf(resource))
        context.warn(
          path,
          `"${spec.copyOf}" has no privilege on "${resource}", so none drops nothing. Remove the line.`,
        );

      const fault = level === 'none' ? undefined : levelFault(place, level);
      if (fault !== undefined) context.error(path, fault);
      else if (level === 'none') privileges.delete(id);
      else privileges.set(id, { application, resource, level });
    }
  }
  return seen;
}
