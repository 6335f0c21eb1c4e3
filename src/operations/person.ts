import { caseless, didYouMean } from '../model/names.js';
import { RingfenceError } from '../model/problems.js';
import { everyoneIn } from '../people/names.js';
import type { TargetManifests } from '../project/manifests.js';
import type { Target } from '../project/project.js';

export interface Listing {
  readonly target: Target;
  readonly loaded: TargetManifests;
}

/** The person that a typed name means: a Person of that name, or else the one who has such an account. */
export function personNamed(typed: string, listings: readonly Listing[]): string {
  const name = typed.normalize().trim();
  if (name === '') throw new RingfenceError('the name is empty. Give a user ID.');
  const declared = listings
    .flatMap(({ loaded }) => loaded.persons)
    .find((one) => caseless(one.name) === caseless(name));
  return (
    declared?.name ??
    listings.map(({ loaded }) => loaded.people.personOf(name)).find((one) => one !== name) ??
    name
  );
}

/** The name as the manifests or a backend spell it. A slip must not pass for someone who holds nothing. */
export function knownName(person: string, listings: readonly Listing[], accounts: readonly string[]): string {
  const names = [
    ...listings.flatMap(({ target, loaded }) => everyoneIn(target.system.kinds, loaded)),
    ...accounts,
  ];
  const key = caseless(person);
  const known = names.find((name) => caseless(name) === key);
  if (known !== undefined) return known;
  throw new RingfenceError(
    `there is no person "${person}" in the manifests or on any target. ${didYouMean(person, new Set(names), 'Check the user ID.')}`,
  );
}
