import type { Evaluation, Group, Reading, Remark } from '../../../model/evaluation.js';
import { lazy } from '../../../model/memo.js';
import { sortedSet } from '../../../model/names.js';
import type { State } from '../../../model/state.js';
import { allUsers, groupsOf, isAutomatic } from '../groups.js';
import { holdingsOf } from './holdings.js';
import { readingsOf } from './questions.js';
import { labelOf, rosterOf } from './roster.js';

export function evaluateUcware(state: State, other?: State): Evaluation {
  const groups = [...groupsOf(state).values()];
  const roster = rosterOf(state, other);
  const holdings = holdingsOf(state, roster);
  const people = lazy(() => [...roster.known('user')].sort());
  const sourcesOf: Evaluation['sourcesOf'] = (subject) => roster.groupsWith(subject).map(holdings.sourceOf);
  const read: Evaluation['read'] = readingsOf(state, roster, holdings);
  const administrator = (): Reading => read('admin')[0] as Reading;

  function subjectsNamed(name: string): string[] {
    const found = ['user', 'host', 'queue'].flatMap((type) => roster.find(labelOf(type, name)) ?? []);
    return found.length > 0 || state.directory.user ? found : [name];
  }

  function remarks(): Remark[] {
    const empty = groups
      .filter(({ name, spec }) => spec.members.length === 0 && !isAutomatic(state, name))
      .map(({ name }): Remark => ({
        type: 'empty-group',
        name,
        message: `The group ${name} has no members.`,
      }));
    const has = (name: string, wanted: (permission: string) => boolean): boolean =>
      sourcesOf(name).some((source) =>
        source.holdings.some(({ permission, tacit }) => !tacit && wanted(permission)),
      );
    const lockedOut = people()
      .filter((name) => !has(name, (word) => word === 'login' || word === 'admin') && has(name, () => true))
      .map((name): Remark => ({
        type: 'cannot-log-in',
        name,
        message: `${name} holds permissions, but neither login (at a phone) nor admin.`,
      }));
    return [...empty, ...lockedOut];
  }

  return {
    people,
    // Hosts and queues hold permissions too, and automatic recording must show in a plan.
    others: sortedSet(
      groups
        .filter(({ spec }) => spec.type !== 'user' && Object.keys(spec.grants).length > 0)
        .flatMap(({ name }) => [...roster.members(name)]),
    ),
    subjectsNamed,
    sourcesOf,
    groups: lazy(() =>
      groups.map(({ name }): Group => {
        const members = lazy(() => [...roster.members(name)].sort());
        return {
          kind: 'Group',
          name,
          open: name === allUsers && state.directory.user === undefined,
          get members() {
            return members();
          },
          sources: () => [holdings.sourceOf(name)],
        };
      }),
    ),
    read,
    administrator,
    lifelines: () => ({
      account:
        state.account === undefined
          ? undefined
          : { subject: roster.find(state.account) ?? state.account, needs: [administrator()] },
      repair: { ...administrator(), label: 'holds admin, and so can log in to the admin client' },
    }),
    remarks,
  };
}
