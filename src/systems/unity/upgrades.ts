import type { RestrictionTableSpec } from '../../generated/unity/RestrictionTable.js';
import type { UserTemplateSpec } from '../../generated/unity/UserTemplate.js';
import { sortedSet } from '../../model/names.js';
import {
  draftOf,
  objectsOf,
  type Resource,
  type Spec,
  type State,
  type Upgrades,
} from '../../model/state.js';
import { voiceRecognitionSchedule } from './installed.js';
import { unworded } from './wire.js';

/** The first release took this factory schedule for a site's own. */
function upgrade(state: State): State {
  const schedule = objectsOf(state, 'Schedule').get(voiceRecognitionSchedule);
  if (schedule === undefined || schedule.builtIn) return state;
  const draft = draftOf(state);
  draft.put('Schedule', { ...schedule, builtIn: true });
  return draft;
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
  asFirstRead,
  firstFactoryFingerprint: '09ee2cdcd4d9c43071ea2668f661671cfb0a048ec78067b0af6681e8de2fab43',
};
