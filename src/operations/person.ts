import type { Evaluation } from '../model/evaluation.js';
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
  const persons = listings.flatMap(({ loaded }) => loaded.persons);
  const isTyped = (one: string): boolean => caseless(one) === caseless(name);
  // The account may be on a target that is not selected.
  const declared =
    persons.find((one) => isTyped(one.name)) ??
    persons.find(({ spec }) => Object.values(spec.accounts ?? {}).some(isTyped));
  return declared?.name ?? name;
}

/** An account's name stands for its owner, unless a target has someone else by that name. */
export function refuseNamesake(
  typed: string,
  person: string,
  { target, loaded }: Listing,
  evaluation: Evaluation,
): void {
  const name = typed.trim();
  const isTyped = (one: string): boolean => caseless(one) === caseless(name);
  if (isTyped(person) || isTyped(loaded.people.accountOf(person))) return;
  if (!evaluation.people().some(isTyped) && !everyoneIn(target.system.kinds, loaded).some(isTyped)) return;
  throw new RingfenceError(
    `"${name}" could be two people: it is an account of ${person}, but on ${target.name} it is someone else's. Write ${person} for the one. For the other, declare a Person with their accounts, and write its name.`,
    loaded.persons.find((one) => one.name === person)?.locate(['spec', 'accounts']),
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
