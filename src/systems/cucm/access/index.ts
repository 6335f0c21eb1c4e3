import type { Evaluation, Lifelines, Reading, Source } from '../../../model/evaluation.js';
import { lastRemembered, lazy, remembered } from '../../../model/memo.js';
import type { State } from '../../../model/state.js';
import { factsOf, highestRank, ownAccount } from '../cluster.js';
import { cohortsOf } from './cohorts.js';
import { lifelinesOf } from './lifelines.js';
import { peopleOf, type Person } from './people.js';
import { readingsOf, wordReading } from './questions.js';
import { lowerRanked } from './ranks.js';
import { remarksOn } from './remarks.js';
import { superUserWord } from './roles.js';
import { sourcesIn, type Member } from './sources.js';
import { subjectsOf } from './subjects.js';
import { whyNot } from './why-not.js';

const nobody: Member = { groups: [], applicationUser: false, rank: highestRank };
const nothing: readonly Source[] = [];

export function evaluate(state: State, other = state): Evaluation {
  const people = lazy(() => peopleOf(state, other));
  const subjects = lazy(() => subjectsOf(state, other));
  const cohorts = lazy(() => cohortsOf(people()));
  const sources = lazy(() => sourcesIn(state, accounts));
  const ranks = lazy(
    () =>
      new Map(
        lowerRanked(state).map(({ name, applicationUser, rank }) => [
          people().find(name, applicationUser),
          rank,
        ]),
      ),
  );
  const everyone = lazy(() => people().all().map(subjects().label).sort());
  const gone = lazy(() => new Set(factsOf(state).inactiveUsers));
  const personNamed = (subject: string): Person | undefined => subjects().person(subject, state);

  function memberOf(person: Person | undefined): Member {
    if (person === undefined) return nobody;
    return {
      groups: cohorts().groupsIn(cohorts().of(person)),
      applicationUser: people().roster.applicationUsers.has(person),
      rank: ranks().get(person) ?? highestRank,
    };
  }

  const byRankAndCohort = remembered<number, (readonly Source[] | undefined)[]>(
    () => new Array<undefined>(cohorts().count),
  );
  function sourcesOf(person: Person | undefined): readonly Source[] {
    if (person === undefined) return nothing;
    const byCohort = byRankAndCohort(ranks().get(person) ?? highestRank);
    return (byCohort[cohorts().of(person)] ??= sources().of(memberOf(person)));
  }

  const accounts = remembered((applicationUsers: boolean): { name: string; sources: readonly Source[] }[] => {
    const fits = (person: Person): boolean =>
      people().roster.applicationUsers.has(person) === applicationUsers &&
      !gone().has(subjects().label(person));
    const chosen = new Set([...people().members.values()].flatMap((members) => members.find(fits) ?? []));
    return Array.from(chosen, (person) => ({ name: subjects().label(person), sources: sourcesOf(person) }));
  });

  const explained = (reading: Reading): Reading => ({
    ...reading,
    whyNot: (subject) => whyNot(subject, memberOf(personNamed(subject)), reading, sources()),
  });

  function lifelines(): Lifelines | undefined {
    // The stored backend has no account, and its installed administrator is a super user whatever a plan does.
    const account = ownAccount(state);
    if (!account) return undefined;
    const type = account.applicationUser ? 'application' : 'end';
    const [subject = account.name] = subjects().named(`${account.name} (${type} user)`);
    return lifelinesOf(subject, memberOf(personNamed(subject)), sources());
  }

  return {
    people: everyone,
    subjectsNamed: (name) => subjects().named(name),
    sourcesOf: lastRemembered((subject: string) => sourcesOf(personNamed(subject))),
    inactive: (subject) =>
      gone().has(subject)
        ? `${subject} is inactive: gone from the LDAP directory, and unable to sign in`
        : undefined,
    groups: lazy(() =>
      Array.from(people().members, ([group, members]) => {
        const names = lazy(() => Array.from(members, subjects().label).sort());
        // An application user can use all that an end user can, and proxy rights too.
        const next = { groups: [group], applicationUser: true, rank: highestRank };
        return {
          kind: 'UserGroup',
          name: group.name,
          get members() {
            return names();
          },
          sources: lazy(() => sources().of(next, { login: 'perhaps' })),
        };
      }),
    ),
    read: (permission, object) =>
      readingsOf(permission, object, sources().context, (name) => subjects().named(name)).map(explained),
    administrator: lazy(() => explained(wordReading(superUserWord))),
    lifelines,
    remarks: () => remarksOn(state, sources(), everyone(), (name) => memberOf(personNamed(name)).groups),
  };
}
