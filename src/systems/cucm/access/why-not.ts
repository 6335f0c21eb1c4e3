import { answers, type Reading, type Source } from '../../../model/evaluation.js';
import { listed, sortedSet } from '../../../model/names.js';
import { loginRole } from '../catalogue/standard.js';
import type { Member, Sources } from './sources.js';

const obstacles = {
  login: `administration privileges count only together with the login role "${loginRole}", which none of these groups has`,
  proxy: 'end users cannot authenticate by proxy: only application users can',
  minimum: 'the overlap parameter is Minimum, so the lowest privilege counts',
};

function chains(subject: string, sources: readonly Source[], reading: Reading): string[] {
  return sources
    .filter(({ holdings }) => holdings.some((held) => answers(reading, held)))
    .map(({ through }) => [subject, ...new Set([...through, reading.label])].join(' → '));
}

/** Finds what stands in the way by lifting one rule at a time. */
export function whyNot(subject: string, member: Member, reading: Reading, sources: Sources): string[] {
  const lesser = {
    label: reading.label.replace(/^update/, 'read'),
    wants: reading.wants.flatMap((want) =>
      want.permission === 'update' && want.extent ? [{ ...want, permission: 'read' }] : [],
    ),
  };
  const unlimited = sources.of(member, { maximum: true });
  const uncapped = chains(subject, unlimited, reading);
  const onlyReading = unlimited.filter((source) => chains(subject, [source], reading).length === 0);
  const reads = chains(subject, onlyReading, lesser);
  if (uncapped.length > 0) return [obstacles.minimum, ...reads, ...uncapped];
  const loggedIn = chains(subject, sources.of(member, { maximum: true, login: 'yes' }), reading);
  if (loggedIn.length > 0) return [obstacles.login, ...loggedIn];
  const asApplication = chains(subject, sources.of({ ...member, applicationUser: true }), reading);
  if (asApplication.length > 0) return [obstacles.proxy, ...asApplication];
  const atTheTop = chains(subject, sources.of({ ...member, rank: 1 }), reading);
  if (atTheTop.length > 0) return [`${subject} has rank ${member.rank}, and 1 is the highest`];

  const groups = sortedSet(
    member.groups.filter((group) => sources.rolesIn(group).length > 0).map(({ name }) => name),
  );
  if (groups.length === 0) return [`${subject} is in no group that has a role`];
  const needed = reading.label === 'login' ? `the login role "${loginRole}"` : reading.label;
  return [`none of the groups of ${subject} (${listed(groups)}) gives ${needed}`, ...reads];
}
