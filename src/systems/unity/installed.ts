// A site can rename factory tables and templates, so code finds them by the name that they were installed under.
import type { Preparation } from '../../model/kind.js';
import { loose } from '../../model/names.js';
import { objectsOf, type Resource, type Spec, type State } from '../../model/state.js';
import { administratorTemplate, voicemailTemplate } from './objects.js';

export const factoryTables = {
  transfer: 'Default Transfer',
  outcall: 'Default Outdial',
  fax: 'Default Fax',
  systemTransfer: 'Default System Transfer',
  alternateExtensions: 'User-Defined and Automatically-Added Alternate Extensions',
} as const;

/** One Cisco guide lists this sixth table, and no published listing of a server has it. */
export const excludedExtensions = 'Excluded Extensions for Automatically Added Alternate Extensions';

export const voiceRecognitionSchedule = 'Voice Recognition Update Schedule';

/** The server's own mailboxes, with their extensions. The stored backend lacks them. */
export const systemMailboxes: ReadonlyMap<string, string> = new Map([
  ['operator', '99990'],
  ['undeliverablemessagesmailbox', '99999'],
]);

/** The name that a factory object was installed under; undefined for a site's own. */
export function installedName(resource: Resource<unknown> | undefined): string | undefined {
  return resource?.builtIn ? (resource.installedAs ?? resource.name) : undefined;
}

/** Undefined where the state lacks it, or a server does not show which of its renamed objects it is. */
export function factoryObject<S = Spec>(state: State, kind: string, name: string): Resource<S> | undefined {
  const objects = objectsOf<S>(state, kind);
  const same = objects.get(name);
  if (installedName(same) === name) return same;
  for (const resource of objects.values()) if (installedName(resource) === name) return resource;
  return undefined;
}

export function isAdministratorTemplate(template: Resource<unknown> | undefined): boolean {
  return installedName(template) === administratorTemplate;
}

/** A template's present alias. The factory's two also answer to the aliases that they were installed under. */
export function templateNamed(alias: string, { state, spell }: Pick<Preparation, 'state' | 'spell'>): string {
  const spelled = spell('UserTemplate', alias);
  if (spelled !== undefined) return spelled;
  const installed = [voicemailTemplate, administratorTemplate].find((name) => name === loose(alias));
  return (installed && factoryObject(state, 'UserTemplate', installed)?.name) ?? alias;
}

/** The tables that may be this factory one: itself, or else every renamed one that could not be told apart. */
export function tablesThatMayBe<S = Spec>(state: State, name: string): Resource<S>[] {
  const found = factoryObject<S>(state, 'RestrictionTable', name);
  if (found) return [found];
  const known = new Set<string>([...Object.values(factoryTables), excludedExtensions]);
  return [...objectsOf<S>(state, 'RestrictionTable').values()].filter(
    (table) => table.builtIn && !known.has(installedName(table) ?? ''),
  );
}
