import { addDays, dayAt } from '../../src/model/days.js';
import { group as userGroup, helpDesk, LOGIN, PHONES, role } from '../cucm/documents.js';
import { documents, project, site } from '../support/project.js';
import { group } from '../ucware/documents.js';

const shared = documents('ringfence');

export const inDays = (count) => addDays(dayAt(new Date()), count);

export const waiver = (check, object) =>
  shared('Waiver', 'accepted', { check, object, reason: 'Agreed with security', until: inDays(90) });

export const cluster = (...more) =>
  site('cucm', [
    ...helpDesk,
    role('Phones', { [PHONES]: 'update' }),
    role('Spare', { [PHONES]: 'read' }),
    userGroup('Phone staff', { roles: ['Phones'], members: ['cy', 'Jürgen'] }),
    userGroup('Logins', { roles: [LOGIN], members: ['Jürgen'] }),
    userGroup('Nobody', { roles: ['Phones', LOGIN] }),
    ...more,
  ]);

/** The team `desk` is on two targets. ana is `aibanez` on one, bo covers until `cover`, and cy leaves on `left`. */
export const staff = ({ cover = inDays(7), left = inDays(60) } = {}) => [
  shared('Team', 'night', { members: ['cy'] }),
  shared('Team', 'desk', {
    members: ['ana', { name: 'bo', until: cover, reason: 'Holiday cover' }, { team: 'night' }],
  }),
  shared('Person', 'ana', { accounts: { branch: 'aibanez' } }),
  shared('Person', 'cy', { left }),
];

export function company() {
  const targets = {
    calls: { system: 'cucm', manifests: ['calls.yaml'] },
    branch: { system: 'ucware', manifests: ['branch.yaml'] },
  };
  const members = [{ team: 'desk' }];
  return project({
    'ringfence.yaml': [{ people: ['people'], targets }],
    'people/staff.yaml': staff(),
    'calls.yaml': [
      role('Phones', { [PHONES]: 'update' }),
      userGroup('Desk', { roles: ['Phones', LOGIN], members }),
    ],
    'branch.yaml': [
      group('agents', { members: ['dee'] }),
      group('leads', { members, grants: { spy_calls: ['agents'] } }),
    ],
  });
}
