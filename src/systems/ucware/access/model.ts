import type { AccessModel, Finding } from '../../../model/legacy-access.js';
import { sortedSet } from '../../../model/names.js';
import type { State } from '../../../model/state.js';
import { groupsOf, isAutomatic } from '../groups.js';
import { grantsOf } from './grants.js';
import { holdingsOf } from './holdings.js';
import { questionOf } from './questions.js';
import { labelOf, remembered, rosterOf } from './roster.js';

function build(state: State, other: State | undefined): AccessModel {
  const groups = [...groupsOf(state).values()];
  const roster = rosterOf(state, other);
  const grants = remembered((group: string) => grantsOf(state, roster, group));
  const holdings = holdingsOf(state, roster, grants);

  // Hosts and queues hold permissions too, and automatic recording must show in a plan.
  const equipment = groups
    .filter(({ name, spec }) => spec.type !== 'user' && grants(name).length > 0)
    .flatMap(({ name }) => [...roster.members(name)]);
  let subjects: string[] | undefined;

  function findSubject(name: string): string | undefined {
    const labels = ['user', 'host', 'queue'].map((type) => roster.find(labelOf(type, name)));
    return labels.find((label) => label !== undefined) ?? (state.directory.user ? undefined : name);
  }

  function findings(): Finding[] {
    const empty = groups
      .filter(({ name, spec }) => spec.members.length === 0 && !isAutomatic(state, name))
      .map(({ name }): Finding => ({
        type: 'empty-group',
        name,
        message: `The group ${name} has no members.`,
      }));
    const lockedOut = sortedSet(roster.known('user'))
      .filter((name) => {
        const held = holdings.ofSubject(name);
        return (
          held.length > 0 && !held.some(({ permission }) => permission === 'login' || permission === 'admin')
        );
      })
      .map((name): Finding => ({
        type: 'cannot-log-in',
        name,
        message: `${name} holds permissions, but neither login (at a phone) nor admin.`,
      }));
    return [...empty, ...lockedOut];
  }

  return {
    subjects: () => (subjects ??= sortedSet([...roster.known('user'), ...equipment])),
    findSubject,
    holdings: (subject) => holdings.ofSubject(subject),
    ask: (permission, object) => questionOf(state, roster, grants, permission, object),
    groups: () =>
      groups.map(({ name }) => ({
        kind: 'Group',
        name,
        members: sortedSet(roster.members(name)),
        holdings: holdings.ofGroup(name),
      })),
    findings,
  };
}

export function access(state: State, other?: State): AccessModel {
  let built: AccessModel | undefined;
  const model = (): AccessModel => (built ??= build(state, other));
  return {
    subjects: () => model().subjects(),
    findSubject: (name) => model().findSubject(name),
    holdings: (subject) => model().holdings(subject),
    ask: (permission, object) => model().ask(permission, object),
    groups: () => model().groups(),
    findings: () => model().findings(),
  };
}
