import personFile from '../../schemas/ringfence/Person.json' with { type: 'json' };
import policyFile from '../../schemas/ringfence/Policy.json' with { type: 'json' };
import teamFile from '../../schemas/ringfence/Team.json' with { type: 'json' };
import waiverFile from '../../schemas/ringfence/Waiver.json' with { type: 'json' };
import type { PersonSpec } from '../generated/ringfence/Person.js';
import type { PolicySpec } from '../generated/ringfence/Policy.js';
import type { TeamSpec } from '../generated/ringfence/Team.js';
import type { WaiverSpec } from '../generated/ringfence/Waiver.js';
import type { Kind, Manifest } from '../model/kind.js';
import { loadSchema } from '../model/schema.js';

export const ownVersion = 'ringfence/v1';

/** The documents that belong to no phone system. */
export interface OwnManifests {
  readonly policies: readonly Manifest<PolicySpec>[];
  readonly waivers: readonly Manifest<WaiverSpec>[];
  readonly teams: readonly Manifest<TeamSpec>[];
  readonly persons: readonly Manifest<PersonSpec>[];
}

export const ownKinds: Readonly<Record<keyof OwnManifests, Kind>> = {
  policies: { name: 'Policy', schema: loadSchema(policyFile) },
  waivers: { name: 'Waiver', schema: loadSchema(waiverFile) },
  teams: { name: 'Team', schema: loadSchema(teamFile) },
  persons: { name: 'Person', schema: loadSchema(personFile) },
};

export const peopleKinds: readonly Kind[] = [ownKinds.teams, ownKinds.persons];

/** Lists for a loader to fill. Each kind's schema makes its manifests what `OwnManifests` says. */
export function noOwnManifests(): Record<keyof OwnManifests, Manifest<never>[]> {
  return Object.fromEntries(Object.keys(ownKinds).map((key) => [key, []])) as Record<
    keyof OwnManifests,
    never[]
  >;
}
