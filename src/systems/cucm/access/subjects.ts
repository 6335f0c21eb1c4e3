import type { State } from '../../../model/state.js';
import { applicationUser, findName, usersOf } from '../cluster.js';
import { peopleOf, type People, type Person } from './people.js';

const typed = /^(.+) \((application|end) user\)$/is;

export interface Subjects {
  /** An application user who shares a name with an end user is `name (application user)`. */
  label: (person: Person) => string;
  /** Who a subject is in one of the two states. Undefined when they are in no group there. */
  person(subject: string, state: State): Person | undefined;
  /** Both, where an end user and an application user have this name. */
  named(name: string): string[];
}

/** Both states decide whether a name is shared, so that one person is called the same in each. */
export function subjectsOf(state: State, other: State): Subjects {
  const [here, there] = [peopleOf(state, other), peopleOf(other, state)];
  const isEndUser = (name: string): boolean =>
    (here.find(name, false) ??
      there.find(name, false) ??
      usersOf(state).get(name) ??
      usersOf(other).get(name)) !== undefined;
  const labelled = (name: string, applicationUser: boolean): string =>
    applicationUser && isEndUser(name) ? `${name} (application user)` : name;
  const labelIn =
    ({ roster }: People) =>
    (person: Person) =>
      labelled(roster.names[person] ?? '', roster.applicationUsers.has(person));
  const parse = (subject: string): { name: string; applicationUser?: boolean } => {
    const [, name, type] = (!isEndUser(subject) && typed.exec(subject)) || [];
    if (name === undefined) return { name: subject };
    return { name, applicationUser: type?.toLowerCase() === 'application' };
  };

  const person: Subjects['person'] = (subject, where) => {
    const people = where === state ? here : there;
    const endUser = people.find(subject, false);
    if (endUser !== undefined) return endUser;
    const { name, applicationUser = !isEndUser(name) } = parse(subject);
    return people.find(name, applicationUser);
  };

  function find(subject: string): string | undefined {
    for (const where of [state, other]) {
      const member = person(subject, where);
      if (member !== undefined) return labelIn(peopleOf(where))(member);
    }
    const directory = state.directory[applicationUser];
    const { name, applicationUser: type } = parse(subject);
    const users = usersOf(state);
    const endUser = type === true ? undefined : (users.get(name)?.name ?? findName(users.keys(), name));
    if (endUser !== undefined || !directory) return endUser ?? subject;
    const found = type === false ? undefined : findName(directory, name);
    return found === undefined ? undefined : labelled(found, true);
  }

  function named(name: string): string[] {
    const first = find(name);
    const twin = `${name} (application user)`;
    const exists =
      (person(twin, state) ??
        person(twin, other) ??
        findName(state.directory[applicationUser] ?? [], name)) !== undefined;
    return [...new Set([first, exists ? find(twin) : undefined])].filter((subject) => subject !== undefined);
  }

  return { label: labelIn(here), person, named };
}
