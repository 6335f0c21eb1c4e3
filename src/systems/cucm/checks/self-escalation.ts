import { climberFrom, giversOf } from '../../../checks/administrators.js';
import type { Check, Hit, Remedy, Site } from '../../../model/check.js';
import { entryOf, lazy } from '../../../model/memo.js';
import { caseless, compare, listed } from '../../../model/names.js';
import type { State } from '../../../model/state.js';
import { administrationEdges, edgeOf } from '../access/edges.js';
import { lowerRanked, lowestRank } from '../access/ranks.js';
import { catalogueOf } from '../catalogue/resources.js';
import { isSuperUsers } from '../catalogue/standard.js';
import { factsOf, groupsOf, highestRank, rolesOf, type Group } from '../cluster.js';
import { privilegeFields, privilegesOf } from '../privileges.js';
import { among, groupWith } from './remedies.js';
import { givesEverything } from './groups.js';

/** More names than anyone would read before pasting them. */
const mostPasted = 50;

const administers = (resource: string): boolean =>
  administrationEdges.some((edge) => edge === edgeOf(resource));

const unread =
  "ringfence does not read Advanced Role Configuration, the enterprise parameter restrictNonSuperUser, or the two switches that forbid editing one's own groups and rank. Any of them may stop this.";

type Fix = Pick<Hit, 'fix' | 'remedies'>;

/** What the fixes of one scan share. */
interface Lookups {
  readonly state: State;
  /** By an end user's caseless name. */
  readonly groupsByMember: () => ReadonlyMap<string, readonly Group[]>;
  readonly powerful: () => (group: string) => boolean;
}

function groupsByMember(state: State): Map<string, Group[]> {
  const groups = new Map<string, Group[]>();
  for (const group of groupsOf(state).values())
    for (const member of group.spec.members) entryOf(groups, caseless(member), () => []).push(group);
  return groups;
}

/** Each group of theirs must admit the new rank, which a group that gives everything should not. */
function byRank(lookups: Lookups, people: readonly string[], group: Group, above: number): Fix | undefined {
  const defined = factsOf(lookups.state).ranks ?? [above + 1];
  const rank = Math.min(...defined.filter((candidate) => candidate > above));
  if (rank > lowestRank || people.length > mostPasted || !people.every(among(group.spec.members)))
    return undefined;
  const theirs = new Set(people.flatMap((name) => lookups.groupsByMember().get(caseless(name)) ?? []));
  const groups = [...theirs]
    .filter(({ spec }) => spec.minimumRank < rank)
    .sort((a, b) => compare(a.name, b.name));
  const powerful = lookups.powerful();
  if (groups.some(({ name, spec }) => spec.members.length > mostPasted || powerful(name))) return undefined;
  return {
    fix: `Give them rank ${rank}, which the super users' group does not admit, and let their groups admit it. They can then edit only users of that rank or a lower one.`,
    remedies: [
      ...people.map((name) => ({ kind: 'User', name, spec: { rank } })),
      ...groups.map((one) => groupWith(one, { minimumRank: rank })),
    ],
  };
}

function byRole(state: State, group: Group): Fix {
  const catalogue = catalogueOf(state);
  const roles = group.spec.roles.flatMap((name) => {
    const role = rolesOf(state).get(name);
    const held = privilegesOf(role?.spec ?? {}, catalogue);
    const left = held.map((one) =>
      one.application.id === 'administration' && one.level === 'update' && administers(one.resource)
        ? { ...one, level: 'read' as const }
        : one,
    );
    return role && left.some((one, at) => one !== held[at]) ? [{ role, left }] : [];
  });
  const remedies = roles.map(({ role, left }): Remedy => ({
    kind: 'Role',
    name: role.name,
    spec: privilegeFields(left),
  }));
  const otherwise = "or give them a rank that the super users' group does not admit";
  if (roles.some(({ role }) => role.builtIn))
    return {
      fix: `Replace ${listed(roles.map(({ role }) => `"${role.name}"`))} with a role that only reads the user, group and role pages, ${otherwise}.`,
    };
  return { fix: `Let the role only read the user, group and role pages, ${otherwise}.`, remedies };
}

function find(site: Site): Hit[] {
  const { state, access } = site;
  const { evaluation } = access;
  const admitted = [...groupsOf(state).values()].find(isSuperUsers)?.spec.minimumRank ?? highestRank;
  const tooLow = new Set(
    lowerRanked(state)
      .filter(({ rank }) => rank > admitted)
      .map(({ name, applicationUser }) => `${name} (${applicationUser ? 'application' : 'end'} user)`)
      .map(caseless),
  );
  const pages = catalogueOf(state).applications.find(({ id }) => id === 'administration')?.resources ?? [];
  const wants = pages.filter(administers).flatMap((page) => evaluation.read('update', page)[0]?.wants ?? []);
  const already = access.ask(evaluation.administrator());
  const reach = access.ask(evaluation.administrator(), { reachable: true });
  const climbs = (subject: string): boolean =>
    already.verdict(subject) === 'no' && reach.verdict(subject) !== 'no';

  const lookups = {
    state,
    groupsByMember: lazy(() => groupsByMember(state)),
    powerful: lazy(() => givesEverything(site)),
  };

  return giversOf(access, { label: 'update on users, groups or roles', wants }, climbs).flatMap(
    (giver): Hit[] => {
      const group = groupsOf(state).get(giver.name);
      if (!group) return [];
      const endUsers = lazy(() => among(group.spec.members));
      const typed = (subject: string): string =>
        endUsers()(subject)
          ? `${subject} (end user)`
          : subject.replace(/( \(application user\))?$/, ' (application user)');
      const people = giver.subjects.filter(
        (subject) => tooLow.size === 0 || !tooLow.has(caseless(typed(subject))),
      );
      const example = climberFrom(reach, group.name, people) ?? people[0];
      if (example === undefined) return [];
      const sure = reach.verdict(example) === 'yes';
      return [
        {
          kind: giver.kind,
          name: giver.name,
          path: ['roles'],
          message: `"${group.name}" lets ${listed(people)} edit users, groups or roles, at a rank that the super users' group admits.`,
          people: people.length,
          steps: reach.steps(example),
          inferred: sure ? unread : `The path is inferred from what these pages edit. ${unread}`,
          ...(byRank(lookups, people, group, admitted) ?? byRole(state, group)),
        },
      ];
    },
  );
}

export const selfEscalation: Check = {
  id: 'self-escalation',
  severity: 'high',
  title: 'Can make themselves a super user',
  description:
    'Someone who is no super user can log in and update the user, application user, group or role pages, at a rank that Standard CCM Super Users admits. Users and groups all start at rank 1, so an ordinary help desk role is enough.',
  source:
    'Cisco\'s Administration Guide for 12.5(1), "Manage User Access", and a report in Cisco\'s community about 10.5',
  controls: ['NIST 800-53 AC-6(10)'],
  find,
};
