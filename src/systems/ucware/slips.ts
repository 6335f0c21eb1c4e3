// The admin client shows titles, so people write `All Users` where they mean `users`.
import { loose } from '../../model/names.js';
import type { State } from '../../model/state.js';
import type { Projection } from '../../model/system.js';
import { findWord, permissions } from './catalogue.js';
import { allHosts, allUsers, groupsOf } from './groups.js';

const titleKey = (title: string): string => loose(title).replaceAll('_', '').replace(/s$/, '');

const usualTitles = { 'All Users': allUsers, 'All Hosts': allHosts, Administrators: 'admins' };

/** Returns a function that gives the name of the group that has a title. */
export function namesByTitle(state: State): (title: string) => string | undefined {
  const titles = [...groupsOf(state).values()].map(({ name, spec }) => [spec.title, name] as const);
  const names = new Map(
    [...titles, ...Object.entries(usualTitles)].map(([title, name]) => [titleKey(title), name]),
  );
  return (title) => names.get(titleKey(title));
}

export function warnOfSlips({ current, next, warn }: Projection): void {
  const groups = groupsOf(next);
  const created = [...groups.values()].filter(({ name }) => !groupsOf(current).has(name));
  if (created.length === 0) return;
  const titled = namesByTitle(current);
  const targets = new Set([...groups.values()].flatMap(({ spec }) => Object.values(spec.grants).flat()));
  for (const { name, spec } of created) {
    const meant = titled(name);
    const isIdle = spec.type === 'user' && Object.keys(spec.grants).length === 0 && !targets.has(name);
    const permission = isIdle ? findWord(name, [...permissions.keys()]) : undefined;
    // A name that is a letter off a built-in one has a warning of its own.
    if (
      meant !== undefined &&
      groups.has(meant) &&
      !(groups.get(meant)?.builtIn && titleKey(meant) === titleKey(name))
    )
      warn(
        { kind: 'Group', name },
        `"${name}" will be a new group, and is also a title of the group "${meant}". If you mean that one, write its name.`,
      );
    else if (permission !== undefined && meant === undefined)
      warn(
        { kind: 'Group', name },
        `${permission} is a permission, and a group of that name does not hold it. List it under grants, with the groups that it is held over.`,
      );
  }
}
