import { climberFrom, giversOf } from '../../../checks/administrators.js';
import type { Check, Hit, Site } from '../../../model/check.js';
import { allDoubts, isAsSure } from '../../../model/doubts.js';
import { answers, type Holding, type Reading } from '../../../model/evaluation.js';
import { listed } from '../../../model/names.js';
import { needsLogin, onlyCopied } from '../access/holdings.js';
import { omittedUnderMinimum, omittedUnderUnread } from '../access/overlap.js';
import { lowerRanked } from '../access/ranks.js';
import { describedAs } from '../catalogue/standard.js';
import { groupsOf, highestRank, rolesOf } from '../cluster.js';
import { among, groupWith } from './remedies.js';

const fullAdministration = 'Standard CCMADMIN Administration';

/** A member may have the login role from another group, and the others are presumed to take nothing away. */
const likely = allDoubts(
  ...[needsLogin, omittedUnderMinimum, omittedUnderUnread, onlyCopied].map((one) => one.unconfirmed),
);

function anyOf({ access }: Site, words: readonly string[]): Reading {
  return {
    label: words.join(' or '),
    wants: words.flatMap((word) => access.evaluation.read(word)[0]?.wants ?? []),
  };
}

/** Tells whether a group gives AXL or every administration page, by whichever role. */
export function givesEverything(site: Site): (group: string) => boolean {
  const full = [...rolesOf(site.state).values()].find(
    (role) => describedAs(role)?.name === fullAdministration,
  );
  const reading = anyOf(site, ['AXL', ...(full ? [full.name] : [])]);
  const groups = new Map(site.access.evaluation.groups().map((group) => [group.name, group]));
  const counts = (held: Holding): boolean => isAsSure(held.unconfirmed, likely) && answers(reading, held);
  return (name) =>
    groups
      .get(name)
      ?.sources()
      .some(({ holdings }) => holdings.some(counts)) ?? false;
}

export const adminGroupRank: Check = {
  id: 'admin-group-rank',
  severity: 'medium',
  title: 'A group with full control admits low ranks',
  description:
    'A group that gives every administration page or AXL has a minimumRank over 1. An administrator of that rank can put anyone in it, so ranks protect nothing from them.',
  source: 'Cisco\'s Administration Guide for 12.5(1), "Manage User Access". The limit is a common choice',
  controls: ['NIST 800-53 AC-6'],
  find(site) {
    const powerful = givesEverything(site);
    const ranked = lowerRanked(site.state);
    const lowAmong = (applicationUsers: boolean): ((name: string) => boolean) =>
      among(ranked.filter((user) => user.applicationUser === applicationUsers).map(({ name }) => name));
    return [...groupsOf(site.state).values()]
      .filter(({ name, spec }) => spec.minimumRank > highestRank && powerful(name))
      .map((group) => {
        const { members, applicationUsers, minimumRank } = group.spec;
        const [lowUser, lowApplication] = [lowAmong(false), lowAmong(true)];
        const misfits = [...members.filter(lowUser), ...applicationUsers.filter(lowApplication)];
        const remedy = groupWith(group, {
          minimumRank: highestRank,
          members: members.filter((name) => !lowUser(name)),
          applicationUsers: applicationUsers.filter((name) => !lowApplication(name)),
        });
        return {
          kind: 'UserGroup',
          name: group.name,
          path: ['minimumRank'],
          message: `"${group.name}" gives every administration page or AXL, and admits rank ${minimumRank}.`,
          people: members.length + applicationUsers.length,
          fix: `Set minimumRank to 1${misfits.length > 0 ? `, and take out those of a lower rank: ${listed(misfits)}` : ''}.`,
          remedies: [remedy],
        };
      });
  },
};

/** Finds the groups that give end users what is meant for programs. */
function endUsersWith(
  site: Site,
  words: readonly string[],
  what: string,
  counts: (subject: string) => boolean,
): Hit[] {
  return giversOf(site.access, anyOf(site, words), counts).flatMap(({ kind, name, subjects }): Hit[] => {
    const group = groupsOf(site.state).get(name);
    const people = subjects.filter(among(group?.spec.members ?? []));
    if (!group || people.length === 0) return [];
    const isOne = among(people);
    return [
      {
        kind,
        name,
        path: ['members'],
        message: `"${name}" lets the end ${people.length === 1 ? 'user' : 'users'} ${listed(people)} ${what}.`,
        people: people.length,
        fix: 'Take them out, and give the program that needs this an application user of its own.',
        remedies: [groupWith(group, { members: group.spec.members.filter((member) => !isOne(member)) })],
      },
    ];
  });
}

export const axlEndUser: Check = {
  id: 'axl-end-user',
  severity: 'high',
  title: 'An end user has AXL',
  description:
    "An end user who is no super user can write through AXL, which can change any role or group. A person's everyday password then guards the whole cluster.",
  source: "A common choice. Cisco's AXL Developer Guide says what AXL can change",
  controls: ['NIST 800-53 AC-6'],
  find(site) {
    const superUser = site.access.ask(site.access.evaluation.administrator());
    const reach = site.access.ask(site.access.evaluation.administrator(), { reachable: true });
    const what = 'change any role or group through AXL';
    const counts = (subject: string): boolean => superUser.verdict(subject) === 'no';
    return endUsersWith(site, ['AXL'], what, counts).map((hit) => {
      const climber = climberFrom(reach, hit.name, groupsOf(site.state).get(hit.name)?.spec.members ?? []);
      return { ...hit, steps: climber === undefined ? undefined : reach.steps(climber) };
    });
  },
};

export const ctiAllDevices: Check = {
  id: 'cti-all-devices',
  severity: 'medium',
  title: "An end user can control every phone, or get calls' keys",
  description:
    'An end user holds control-all-devices or SRTP-keys. Both are meant for servers such as a contact centre or a recorder, and reach the calls of other people.',
  source: 'A common choice. Cisco\'s System Guide, "Roles and User Groups", says what the roles allow',
  controls: ['NIST 800-53 AC-6'],
  find: (site) =>
    endUsersWith(
      site,
      ['control-all-devices', 'SRTP-keys'],
      'control every phone or receive the keys of encrypted calls',
      () => true,
    ),
};
