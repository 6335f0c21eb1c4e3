import type { AccessModel, Holding, Question } from '../../../../model/legacy-access.js';
import type { State } from '../../../../model/state.js';
import { catalogueOf } from '../../catalogue/resources.js';
import { loginRole } from '../../catalogue/standard.js';
import type { Group } from '../../cluster.js';
import { judge, type Judgement } from './answers.js';
import { findingsOf } from './findings.js';
import { holdingsLister } from './holdings.js';
import { holding, pagesOf } from './pages.js';
import { peopleOf } from './people.js';
import { positionsOf } from './positions.js';
import { subjectsOf } from './subjects.js';
import { topicOf } from './vocabulary.js';

function once<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}

export function access(state: State, other = state): AccessModel {
  const pages = once(() => pagesOf(state, other));
  const people = once(() => peopleOf(state, other));
  const subjects = once(() => subjectsOf(state, other));
  const positions = once(() => positionsOf(state, other, pages()));
  const otherPositions = other === state ? positions : once(() => positionsOf(other, state, pages()));
  const lister = once(() => holdingsLister(pages()));
  const remembered = new Map<number | string, Holding[]>();

  function holdings(subject: string): readonly Holding[] {
    const number = positions().numberOf(subjects().person(subject, state));
    // What only one person holds is not worth keeping.
    const shared = positions().isShared(number);
    const known = shared ? remembered.get(number) : undefined;
    if (known) return known;
    const position = positions().at(number);
    const there = position.broad ? otherPositions().numberOf(subjects().person(subject, other)) : undefined;
    const list = (): Holding[] =>
      lister()(position, there === undefined ? position : otherPositions().at(there));
    if (!shared) return list();
    const key = there === undefined ? number : `${number} ${there}`;
    const held = remembered.get(key) ?? list();
    remembered.set(key, held);
    return held;
  }

  /** Sites often keep the login role in a group of its own, which must not hide what the others give. */
  function givenBy(group: Group): Holding[] {
    const position = positions().inOnly(group);
    const alone = lister()(position);
    if (position.login) return alone;
    const unconfirmed = `it counts only together with the login role "${loginRole}"`;
    const withLogin = lister()({ ...position, login: true }).filter((held) => held.permission !== 'login');
    return withLogin.map((held) => (alone.includes(held) ? held : holding({ ...held, unconfirmed })));
  }

  function ask(permission: string, object?: string): Question {
    const topic = topicOf(permission, object, state, pages());
    const judged = new Map<number, Judgement>();
    return {
      label: topic.label,
      doubt: topic.doubt,
      nearMiss: topic.nearMiss,
      answer(subject) {
        const person = subjects().person(subject, state);
        const number = positions().numberOf(person);
        const judgement =
          judged.get(number) ?? judge(positions().at(number), topic, !catalogueOf(state).complete);
        if (positions().isShared(number)) judged.set(number, judgement);
        return {
          verdict: judgement.verdict,
          get reasons() {
            const routes = (person === undefined ? [] : people().groupsOf(person)).flatMap((group) =>
              positions()
                .rolesIn(group)
                .map((role) => ({ group, role })),
            );
            return judgement.explain({ subject, routes });
          },
        };
      },
    };
  }

  return {
    subjects: once(() => people().all().map(subjects().label).sort()),
    findSubject: (name) => subjects().find(name),
    holdings,
    ask,
    groups: once(() =>
      Array.from(people().members, ([group, members]) => ({
        kind: 'UserGroup',
        name: group.name,
        members: Array.from(members, subjects().label).sort(),
        holdings: givenBy(group),
      })),
    ),
    findings: () => findingsOf(state, positions(), subjects()),
  };
}
