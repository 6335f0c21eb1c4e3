import { own } from '../../../model/json.js';
import { lazy, remembered, rememberedFor } from '../../../model/memo.js';
import { loose, sortedSet } from '../../../model/names.js';
import type { State } from '../../../model/state.js';
import { factsOf } from '../cluster.js';
import {
  applications,
  documentedResources,
  type ApplicationId,
  type KnownApplication,
} from './applications.js';
import resourceNames from './resource-names.json' with { type: 'json' };

export interface Application {
  readonly name: string;
  /** Absent for one that only the server knows. */
  readonly id?: ApplicationId;
  readonly allows: boolean;
  readonly resources: readonly string[];
  /** The catalogue's spelling of a resource. */
  resource(name: string): string | undefined;
}

export interface Catalogue {
  /** True for a server's own catalogue: what it lacks does not exist. */
  readonly complete: boolean;
  readonly applications: readonly Application[];
  application(name: string): Application | undefined;
}

/** Set-up guides name the AXL resource by the label of its one box. */
const labels = { 'Allow to use API': 'AXL Database API' };

/** Cisco writes both "web page" and "web pages", and renamed user groups to access control groups. */
export const resourceKey = remembered((name: string): string =>
  loose(name).replace(/s$/, '').replace('accesscontrolgroup', 'usergroup'),
);

const known = Object.entries(applications) as [ApplicationId, KnownApplication][];
const spellings = ({ name, aliases }: KnownApplication): string[] => [name, ...aliases].map(loose);

/** Finds by exact name first, so that two names with one key stay apart. */
function finder<T>(
  exact: Map<string, T>,
  keyed: Map<string, T>,
  key: (name: string) => string,
): (name: string) => T | undefined {
  return (name) => exact.get(name) ?? keyed.get(key(name));
}

function application(name: string, resources: readonly string[]): Application {
  const [id, about] = known.find(([, candidate]) => spellings(candidate).includes(loose(name))) ?? [];
  const by = (key: (name: string) => string): Map<string, string> =>
    new Map(resources.map((resource) => [key(resource), resource]));
  const keyed = by(resourceKey);
  for (const [label, resource] of Object.entries(labels)) {
    const spelled = keyed.get(resourceKey(resource));
    if (spelled !== undefined && !keyed.has(resourceKey(label))) keyed.set(resourceKey(label), spelled);
  }
  const resource = finder(by(String), keyed, resourceKey);
  return { name, id, allows: about?.allows ?? false, resources, resource };
}

/** From a server's resources by application. */
export function serverCatalogue(resources: Readonly<Record<string, readonly string[]>>): Catalogue {
  const list = Object.entries(resources).map(([name, names]) => application(name, names));
  const keyed = list.flatMap((entry) =>
    (entry.id ? spellings(applications[entry.id]) : [loose(entry.name)]).map((key) => [key, entry] as const),
  );
  const exact = new Map(list.map((entry) => [entry.name, entry]));
  return { complete: true, applications: list, application: finder(exact, new Map(keyed), loose) };
}

function builtInResources(id: ApplicationId): string[] {
  const listed = own<readonly string[]>(resourceNames.byApplication, id) ?? [];
  return sortedSet([...listed, ...(documentedResources[id] ?? [])]);
}

export const builtInCatalogue = lazy((): Catalogue => ({
  ...serverCatalogue(Object.fromEntries(known.map(([id, { name }]) => [name, builtInResources(id)]))),
  complete: false,
}));

const fromServer = rememberedFor(serverCatalogue);

export function catalogueOf(state: State): Catalogue {
  const { resources } = factsOf(state);
  return resources ? fromServer(resources) : builtInCatalogue();
}

export function isDocumented({ id }: Application, resource: string): boolean {
  return id !== undefined && (documentedResources[id]?.includes(resource) ?? false);
}
