// A server does not say which factory object a renamed one is. It is told from flags, and from what refers to it.
import type { Kind } from '../../../model/kind.js';
import { loose } from '../../../model/names.js';
import type { Resource } from '../../../model/state.js';
import { excludedExtensions, factoryTables } from '../installed.js';
import { voicemailClass } from '../objects.js';
import type { Row } from '../wire.js';
import { idOf, isTrue, type Site } from './site.js';

export const isUndeletable = (row: Row): boolean => isTrue(row.Undeletable);

/** The System class is read-only, so it keeps the tables that it was installed with. */
const systemClassFields = {
  XferRestrictionObjectId: factoryTables.transfer,
  OutcallRestrictionObjectId: factoryTables.outcall,
  FaxRestrictionObjectId: factoryTables.fax,
};

export function identifyTables({ installed }: Site, tables: readonly Row[], classes: readonly Row[]): void {
  const unknown = new Map(tables.filter(isUndeletable).map((row) => [idOf(row), row]));
  const missing = new Set<string>([...Object.values(factoryTables), excludedExtensions]);
  const identify = (id: string | undefined, name: string): void => {
    if (id === undefined || !missing.has(name) || !unknown.delete(id)) return;
    missing.delete(name);
    installed.set(id, name);
  };
  for (const [id, { DisplayName = '' }] of unknown)
    identify(id, [...missing].find((name) => loose(name) === loose(DisplayName)) ?? '');
  const system = classes.find((row) => isTrue(row.ReadOnly));
  for (const [field, name] of Object.entries(systemClassFields)) identify(system?.[field], name);
  missing.delete(excludedExtensions);
  const [name] = missing;
  if (name !== undefined && missing.size === 1 && unknown.size === 1) identify([...unknown.keys()][0], name);
}

export function identifyClass({ installed }: Site, classes: readonly Row[]): void {
  const [only, other] = classes.filter((row) => isUndeletable(row) && !isTrue(row.ReadOnly));
  if (only && !other) installed.set(idOf(only), voicemailClass);
}

/** The factory's voice recognition set is flagged only on its schedule. A site's set may share a flagged one. */
function ownsFactorySchedule({ scheduleSets, undeletable }: Site, set: string): boolean {
  const weeksOf = (id: string): string[] =>
    (scheduleSets.get(id) ?? [])
      .filter((row) => !isTrue(row.Exclude))
      .map((row) => row.ScheduleObjectId ?? '');
  const taken = new Set([...undeletable].flatMap(weeksOf));
  return weeksOf(set).some((id) => undeletable.has(id) && !taken.has(id));
}

/** Partitions, search spaces and authentication rules carry no flag that says they are the factory's. */
export function isBuiltIn(site: Site, kind: Kind, row: Row): boolean {
  const { location } = site;
  const defaults = [location.DefaultPartitionObjectId, location.DefaultSearchSpaceObjectId];
  return (
    isUndeletable(row) ||
    defaults.includes(idOf(row)) ||
    [`${location.DisplayName} Partition`, `${location.DisplayName} Search Space`].includes(row.Name ?? '') ||
    /^Recommended (Voice Mail|Web Application) Authentication Rule$/.test(row.DisplayName ?? '') ||
    (kind.name === 'Schedule' && ownsFactorySchedule(site, idOf(row))) ||
    // Another server of the network owns it.
    (row.LocationObjectId || idOf(location)) !== idOf(location)
  );
}

/** What marks a resource as a renamed factory object. */
export function renaming({ installed }: Site, id: string, name: string): Pick<Resource, 'installedAs'> {
  const installedAs = installed.get(id);
  return installedAs === undefined || installedAs === name ? {} : { installedAs };
}

/** The present name of a factory object, if the server shows which it is. */
export function presentName({ installed, ids }: Site, kind: string, name: string): string | undefined {
  return ids.nameOf(kind, [...installed].find(([, other]) => other === name)?.[0]);
}
