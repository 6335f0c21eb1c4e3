import type { Kind, Manifest } from '../model/kind.js';
import { namesIn, peopleLists } from '../reconcile/people-lists.js';
import { personIn, rosterOf } from './teams.js';

interface Documents {
  readonly manifests: readonly Manifest[];
  readonly teams: readonly Manifest<object>[];
  readonly persons: readonly Manifest<object>[];
}

/** Every person or account that a target's resolved manifests name. A name may repeat. */
export function everyoneIn(kinds: readonly Kind[], { manifests, teams, persons }: Documents): string[] {
  const named = (kind: Kind, { name, spec }: Manifest): readonly string[] =>
    kind.people ? [name] : peopleLists(kind, spec).flatMap(({ field }) => namesIn(spec, field));
  return [
    ...persons.map(({ name }) => name),
    ...teams.flatMap((team) => rosterOf(team, 'members').entries.flatMap((entry) => personIn(entry) ?? [])),
    ...kinds.flatMap((kind) =>
      manifests.filter((one) => one.kind === kind.name).flatMap((one) => named(kind, one)),
    ),
  ];
}
