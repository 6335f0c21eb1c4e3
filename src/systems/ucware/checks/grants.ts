import type { Check, Hit, Site } from '../../../model/check.js';
import { allUsers, groupsOf, targetsOf } from '../groups.js';
import { withoutGrants } from './remedies.js';

const source = "A common choice. UCware's description of its permissions says what each allows";
const controls = ['NIST 800-53 AC-6'];

function sizeOf({ access }: Site, name: string): number {
  return access.evaluation.groups().find((group) => group.name === name)?.members.length ?? 0;
}

export const everyoneSensitive: Check = {
  id: 'everyone-sensitive',
  severity: 'high',
  title: 'Every user has sensitive access',
  description:
    'The group users holds admin, sudo_user, spy_calls or record_call. UCware puts every user in it, so each new account has that from its first day.',
  source,
  controls,
  find(site) {
    const { spec } = groupsOf(site.state).get(allUsers) ?? {};
    const held = ['admin', 'sudo_user', 'spy_calls', 'record_call'].filter(
      (word) => targetsOf(spec, word).length > 0,
    );
    const [first] = held;
    if (first === undefined) return [];
    return [
      {
        kind: 'Group',
        name: allUsers,
        path: ['grants', first],
        message: `Every user holds ${held.join(' and ')}.`,
        people: sizeOf(site, allUsers),
        fix: `Grant it to a small group of those who need it, and take it from ${allUsers}.`,
        remedies: withoutGrants(site.state, allUsers, (permission) => held.includes(permission)),
      },
    ];
  },
};

export const reachesEveryone: Check = {
  id: 'reaches-everyone',
  severity: 'medium',
  title: 'Listening or impersonation reaches every user',
  description:
    'A group with members holds spy_calls, sudo_user or record_call_auto over users. That takes in management, the works council and everyone who joins later.',
  source,
  controls,
  find: (site) =>
    [...groupsOf(site.state).values()].flatMap(({ name, spec }): Hit[] => {
      const held = ['spy_calls', 'sudo_user', 'record_call_auto'].filter((word) =>
        targetsOf(spec, word).includes(allUsers),
      );
      const [first] = held;
      if (first === undefined || sizeOf(site, name) === 0) return [];
      return [
        {
          kind: 'Group',
          name,
          path: ['grants', first],
          message: `"${name}" holds ${held.join(' and ')} over every user.`,
          people: sizeOf(site, allUsers),
          fix: `Take ${allUsers} out of its targets, and name a group of just those whom it should reach.`,
          remedies: withoutGrants(
            site.state,
            name,
            (permission, target) => held.includes(permission) && target === allUsers,
          ),
        },
      ];
    }),
};
