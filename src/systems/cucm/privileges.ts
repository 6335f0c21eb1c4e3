import { compare } from '../../model/names.js';
import { inventedAs } from './catalogue/invented.js';
import type { Application, Catalogue } from './catalogue/resources.js';
import type { RoleSpec } from './cluster.js';

export type Level = 'read' | 'update' | 'allow';

/** CUCM keeps a role as a list of these. A role's application is only what its resources have in common. */
export interface Privilege {
  readonly application: Application;
  readonly resource: string;
  readonly level: Level;
}

export function qualified(application: Application, resource: string): string {
  return `${application.name}/${resource}`;
}

export type Place = Omit<Privilege, 'level'>;

/** A permission bit that no level stands for is a privilege of its own, whose level is always `allow`. */
export const bitName = (resource: string, bit: number): string => `${resource} (bit ${bit})`;

/** Takes `CTI Application (bit 4)` apart. Undefined for a plain resource. */
export function bitOf(name: string): { readonly resource: string; readonly bit: number } | undefined {
  if (!name.endsWith(')')) return undefined;
  const match = /\(bit (\d{1,10})\)$/i.exec(name);
  return match ? { resource: name.slice(0, match.index).trim(), bit: Number(match[1]) } : undefined;
}

/** The bits of `permission` that levels stand for: 1 read or allow, 2 update. */
export const levelBits = ({ allows }: Application): number => (allows ? 1 : 3);

export const isSpareBit = (application: Application, bit: number): boolean =>
  bit > levelBits(application) && bit <= 2 ** 30 && (bit & (bit - 1)) === 0;

/** The catalogue's spelling of a resource, or of one of its bits. */
export function spelledIn(application: Application, name: string): string | undefined {
  const part = bitOf(name);
  const resource = application.resource(part?.resource ?? name);
  return part && resource !== undefined ? bitName(resource, part.bit) : resource;
}

/** The real resources that a name stands for: itself, or those behind an invented name. */
function meanings(application: Application, name: string): string[] {
  const spelled = spelledIn(application, name);
  if (spelled !== undefined) return [spelled];
  return (inventedAs(name)?.resources ?? []).flatMap((real) => spelledIn(application, real) ?? []);
}

/** Splits `Resource` or `Application/Resource`, and leaves the resource as it was typed. */
export function splitKey(
  key: string,
  home: Application | undefined,
  catalogue: Catalogue,
): Place | undefined {
  if (home && spelledIn(home, key) !== undefined) return { application: home, resource: key };
  for (let slash = key.indexOf('/'); slash > 0; slash = key.indexOf('/', slash + 1)) {
    const application = catalogue.application(key.slice(0, slash));
    const resource = key.slice(slash + 1).trim();
    if (application && resource) return { application, resource };
  }
  return home && { application: home, resource: key };
}

/** What a key of `privileges` names. A resource that the catalogue lacks keeps its spelling. */
export function locateResources(key: string, home: Application | undefined, catalogue: Catalogue): Place[] {
  const spelled = home && spelledIn(home, key);
  if (home && spelled !== undefined) return [{ application: home, resource: spelled }];
  const typed = splitKey(key, home, catalogue);
  if (!typed) return [];
  const real = meanings(typed.application, typed.resource);
  return real.length > 0 ? real.map((resource) => ({ ...typed, resource })) : [typed];
}

export function privilegesOf(spec: RoleSpec, catalogue: Catalogue): Privilege[] {
  const home = catalogue.application(spec.application ?? '');
  const privileges: Privilege[] = [];
  for (const key in spec.privileges) {
    const level = spec.privileges[key] ?? 'none';
    if (level === 'none') continue;
    for (const { application, resource } of locateResources(key, home, catalogue))
      privileges.push({ application, resource, level });
  }
  return privileges;
}

function mainApplication(privileges: readonly Privilege[]): Application | undefined {
  const counts = new Map<Application, number>();
  for (const { application } of privileges) counts.set(application, (counts.get(application) ?? 0) + 1);
  return [...counts].sort(([a, inA], [b, inB]) => inB - inA || compare(a.name, b.name))[0]?.[0];
}

/** The one way to write these privileges, whether they come from a manifest or from a server. */
export function privilegeFields(
  listed: readonly Privilege[],
  application?: Application,
): Pick<RoleSpec, 'application' | 'privileges'> {
  // Of two privileges on one resource, the later counts.
  const privileges = [
    ...new Map(listed.map((one) => [qualified(one.application, one.resource), one])).values(),
  ];
  const home = application ?? mainApplication(privileges);
  const entries = privileges.map(
    ({ application, resource, level }) =>
      [application === home ? resource : qualified(application, resource), level] as const,
  );
  entries.sort(([a], [b]) => compare(a, b));
  return { ...(home && { application: home.name }), privileges: Object.fromEntries(entries) };
}
