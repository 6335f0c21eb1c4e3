import type { RestrictionTableSpec } from '../../generated/unity/RestrictionTable.js';
import type { UserTemplateSpec } from '../../generated/unity/UserTemplate.js';
import type { Change } from '../../model/change.js';
import { sortedSet } from '../../model/names.js';
import {
  draftOf,
  objectsOf,
  type Resource,
  type Spec,
  type State,
  type Upgrades,
} from '../../model/state.js';
import { classWords } from './access/class-questions.js';
import { seniorAccounts } from './access/operations.js';
import { factory } from './factory.js';
import { factoryTables, voiceRecognitionSchedule } from './installed.js';
import { unworded } from './wire.js';

/** The first release lacked these factory objects, and took one that it met or was given for a site's own. */
const overlooked = [
  ['Schedule', voiceRecognitionSchedule],
  ['RestrictionTable', factoryTables.alternateExtensions],
] as const;

function upgrade(state: State): State {
  const mistaken = overlooked.flatMap(([kind, name]) => {
    const objects = objectsOf(state, kind);
    const found = objects.get(name);
    // Where the factory's has been renamed, its name is free for one of the site's own.
    const isOwn = [...objects.values()].some(({ installedAs }) => installedAs === name);
    // A server flags its factory tables, so a snapshot is right about those.
    const isFlagged = kind === 'RestrictionTable' && state.account !== undefined;
    return found && !found.builtIn && !isOwn && !isFlagged ? [[kind, found] as const] : [];
  });
  if (mistaken.length === 0) return state;
  const draft = draftOf(state);
  for (const [kind, found] of mistaken) draft.put(kind, { ...found, builtIn: true });
  return draft;
}

/** Creating one of those on the stored backend is editing it. */
function upgradeSides(
  { action, kind, name, after }: Change,
  state: State,
): Pick<Change, 'before' | 'after'> | undefined {
  const isOverlooked = overlooked.some((one) => one[0] === kind && one[1] === name);
  if (action !== 'create' || !isOverlooked || state.account !== undefined) return undefined;
  if (!objectsOf(state, kind).get(name)?.builtIn) return undefined;
  return { before: objectsOf(factory(), kind).get(name)?.spec, after };
}

function withFirstEvents({ notificationDevices, ...rest }: UserTemplateSpec): Spec {
  const devices = Object.entries(notificationDevices ?? {}).map(([name, device]) => {
    const events = device?.events?.map((word) =>
      word === 'allUrgent' ? unworded('AllUrgentMessage') : word,
    );
    return [name, { ...device, events: events && sortedSet(events) }] as const;
  });
  return notificationDevices ? { ...rest, notificationDevices: Object.fromEntries(devices) } : rest;
}

function withFirstPatterns(spec: RestrictionTableSpec): Spec {
  const patterns = spec.patterns?.filter(
    ({ pattern }, index, all) => all.findIndex((other) => other.pattern === pattern) === index,
  );
  return { ...spec, patterns };
}

function firstResource(kind: string, { name, spec, builtIn }: Resource): Resource {
  if (kind === 'Schedule' && name === voiceRecognitionSchedule) return { name, spec };
  if (kind === 'UserTemplate') return { name, builtIn, spec: withFirstEvents(spec) };
  return { name, builtIn, spec: kind === 'RestrictionTable' ? withFirstPatterns(spec) : spec };
}

function asFirstRead(state: State): State {
  const lacks = ((state.facts.lacks ?? []) as string[]).filter((lack) => !lack.startsWith('directory'));
  const draft = draftOf({ ...state, facts: { systemRoles: state.facts.systemRoles, lacks } });
  for (const [kind, resources] of state.objects)
    for (const resource of resources.values()) draft.put(kind, firstResource(kind, resource));
  return draft;
}

export const upgrades: Upgrades = {
  upgrade,
  upgradeSides,
  asFirstRead,
  reworded: [...classWords, 'role', seniorAccounts],
  newInputs: ['classOfService'],
  firstFactoryFingerprint: '09ee2cdcd4d9c43071ea2668f661671cfb0a048ec78067b0af6681e8de2fab43',
};
