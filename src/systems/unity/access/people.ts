import { caseless } from '../../../model/names.js';
import type { State } from '../../../model/state.js';
import { factoryObject } from '../installed.js';
import { classByMember, hasMailbox, isLive, peopleOf, rolesOf, usersOf, voicemailClass } from '../objects.js';

/** Who exists in a state, and where each stands. */
export interface People {
  readonly names: readonly string[];
  /** Of the people whom no class lists, on the stored backend. */
  readonly defaultClass: string;
  find(name: string): string | undefined;
  rolesOf(person: string): readonly string[];
  /** Undefined for an account without a mailbox, and for someone who does not exist. */
  classOf(person: string): string | undefined;
}

const none: readonly string[] = [];

export function peopleIn(state: State, other: State | undefined): People {
  const present = peopleOf(state);
  const takenToExist = (person: string): boolean => !isLive(state) && !(other && usersOf(other).has(person));
  if (other && !isLive(state))
    for (const person of peopleOf(other)) if (takenToExist(person)) present.add(person);

  const classes = classByMember(state);
  const defaultClass = factoryObject(state, 'ClassOfService', voicemailClass)?.name ?? voicemailClass;
  const roles = new Map<string, string[]>();
  for (const name of [...rolesOf(state).keys()].sort()) {
    for (const member of rolesOf(state).get(name)?.spec.members ?? [])
      roles.set(member, [...(roles.get(member) ?? []), name]);
  }
  let spellings: Map<string, string> | undefined;

  return {
    names: [...present].sort(),
    defaultClass,
    find(name) {
      if (present.has(name)) return name;
      spellings ??= new Map([...present].map((person) => [caseless(person), person]));
      return spellings.get(caseless(name)) ?? (isLive(state) ? undefined : name);
    },
    rolesOf: (person) => roles.get(person) ?? none,
    classOf(person) {
      const listed = classes.get(person);
      if (listed !== undefined || !hasMailbox(state, person)) return listed;
      return present.has(person) || takenToExist(person) ? defaultClass : undefined;
    },
  };
}
