import { caseless } from '../../../model/names.js';
import type { State } from '../../../model/state.js';
import { groupsOf, type Group } from '../cluster.js';

/** A number that counts from 0, so that arrays can stand in for maps. */
export type Person = number;

/** Numbers people. The two states of a plan share one, and with it the work on every unchanged group. */
interface Roster {
  readonly names: readonly string[];
  readonly applicationUsers: ReadonlySet<Person>;
  find(name: string, applicationUser: boolean): Person | undefined;
  enrol(names: readonly string[], applicationUser: boolean): Int32Array;
}

/** Everyone who is in a group. */
export interface People {
  readonly roster: Roster;
  readonly members: ReadonlyMap<Group, Int32Array>;
  all(): Person[];
  find(name: string, applicationUser: boolean): Person | undefined;
}

function createRoster(fold: (name: string) => string): Roster {
  const names: string[] = [];
  const applicationUsers = new Set<Person>();
  const [endUserNumbers, applicationUserNumbers] = [new Map<string, Person>(), new Map<string, Person>()];
  const enrolled = new WeakMap<readonly string[], Int32Array>();

  function add(name: string, numbers: Map<string, Person>): Person {
    const key = fold(name);
    const person = (key === name ? undefined : numbers.get(key)) ?? names.push(name) - 1;
    numbers.set(key, person);
    // Keyed by each spelling met as well, which spares folding the name at every membership.
    if (key !== name) numbers.set(name, person);
    if (numbers === applicationUserNumbers) applicationUsers.add(person);
    return person;
  }

  return {
    names,
    applicationUsers,
    find(name, applicationUser) {
      const numbers = applicationUser ? applicationUserNumbers : endUserNumbers;
      return numbers.get(name) ?? numbers.get(fold(name));
    },
    enrol(list, applicationUser) {
      const numbers = applicationUser ? applicationUserNumbers : endUserNumbers;
      const people =
        enrolled.get(list) ?? new Int32Array(list.map((name) => numbers.get(name) ?? add(name, numbers)));
      if (!applicationUser) enrolled.set(list, people);
      return people;
    },
  };
}

function index(state: State, roster: Roster): People {
  const members = new Map<Group, Int32Array>();
  for (const group of groupsOf(state).values()) {
    const names = group.spec.applicationUsers;
    const endUsers = roster.enrol(group.spec.members, false);
    members.set(
      group,
      names.length === 0 ? endUsers : new Int32Array([...endUsers, ...roster.enrol(names, true)]),
    );
  }
  const present = new Uint8Array(roster.names.length);
  for (const people of members.values()) for (const person of people) present[person] = 1;

  return {
    roster,
    members,
    all: () => [...present.keys()].filter((person) => present[person]),
    find(name, applicationUser) {
      const person = roster.find(name, applicationUser);
      return person !== undefined && present[person] ? person : undefined;
    },
  };
}

const indexes = new WeakMap<State, People>();

/** A plan asks about each of its two states several times, so the index is kept with the state. */
export function peopleOf(state: State, other = state): People {
  // A server's names are already in its own spelling, and it may have two that differ only in case.
  const fold = state.account === undefined ? caseless : String;
  const people = indexes.get(state) ?? index(state, indexes.get(other)?.roster ?? createRoster(fold));
  indexes.set(state, people);
  return people;
}
