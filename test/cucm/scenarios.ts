import { startCucm } from '../simulators/cucm/index.js';
import {
  CTI,
  group,
  helpDesk,
  LOGIN,
  overlap,
  PHONES,
  policy,
  role,
  SUPER_USERS,
  user,
  USERS,
} from './documents.js';

const awkward = `O'Neil & "Sons" <100%> #1`;
const japanese = 'ヘルプ デスク';
const long = 'Long name '.repeat(12).trim();

/**
 * The account is a super user, and its group a standard one, so that pruning leaves it alone and an import
 * finds only what the scenarios made.
 */
export async function start(options = {}) {
  const simulator = await startCucm({ username: 'CCMAdministrator', ...options });
  simulator.addUsers(['ana', 'bo', 'cy', "o'hara&<co>", '山田', '0049', 'twin']);
  simulator.addApplicationUsers(['ticket-bot', 'recorder', 'twin']);
  return simulator;
}

export const backend = {};
export const env = {};

export const scenarios = [
  {
    name: 'a help desk is set up and then changed',
    stages: [
      helpDesk,
      [
        role('Help Desk', { [PHONES]: 'read', 'User and Phone add': 'update' }),
        group('Help Desk', {
          roles: ['Help Desk', LOGIN],
          members: ['bo', 'cy'],
          applicationUsers: ['ticket-bot'],
        }),
      ],
    ],
  },
  {
    name: 'a role and a group are renamed, and then deleted',
    stages: [
      helpDesk,
      [
        role('Service Desk', { [PHONES]: 'update' }, { description: '' }, { previousNames: ['Help Desk'] }),
        group(
          'Service Desk',
          { roles: ['Service Desk', LOGIN], members: ['ana'] },
          { previousNames: ['Help Desk'] },
        ),
      ],
      [overlap('maximum')],
    ],
  },
  {
    name: 'names hold quotes, markup, wildcards and Japanese',
    stages: [
      [
        role(
          awkward,
          { [PHONES]: 'read' },
          { description: `'); DELETE FROM dirgroup; -- &amp; ${japanese}` },
        ),
        role(japanese, { [USERS]: 'read' }),
        group(awkward, { roles: [awkward, japanese, LOGIN], members: ["o'hara&<co>", '0049'] }),
        group(japanese, { members: ['山田'], applicationUsers: ['ticket-bot'], minimumRank: 2 }),
        group(long, { members: ['ana'] }),
        user("o'hara&<co>", 1),
        user('山田', 2),
      ],
      [
        role(`${awkward}_`, { [PHONES]: 'update' }, {}, { previousNames: [awkward] }),
        group(
          '%',
          { roles: [`${awkward}_`, LOGIN], members: ['0049'], applicationUsers: ['ticket-bot'] },
          { previousNames: [awkward] },
        ),
        group(long, { members: ['bo'] }),
      ],
    ],
  },
  {
    name: 'ranks go down and up again',
    stages: [
      [user('ana', 3), group('Juniors', { members: ['ana'], minimumRank: 3 })],
      [user('ana', 5), user('bo', 5), group('Juniors', { members: ['ana', 'bo'], minimumRank: 5 })],
      [user('ana', 1), group('Juniors', { members: ['ana'], minimumRank: 1 })],
    ],
  },
  {
    name: 'standard groups gain and lose end users and application users',
    stages: [
      [
        group(SUPER_USERS, { members: ['ana'] }),
        group('Standard CTI Enabled', {
          members: ['twin'],
          applicationUsers: ['recorder', 'twin'],
          minimumRank: 4,
        }),
        group('Standard CTI Allow Call Recording', { applicationUsers: ['recorder'] }),
      ],
      [
        group(SUPER_USERS, { applicationUsers: ['twin'] }),
        group('Standard CTI Enabled', { applicationUsers: ['twin'] }),
        group('Standard CTI Allow Call Recording', { members: ['twin'] }),
      ],
    ],
  },
  {
    name: 'a role is copied, emptied, and given to another application',
    stages: [
      [helpDesk[0], role('Copy', { [USERS]: 'none' }, { copyOf: 'Help Desk' })],
      [
        role('Help Desk', {}),
        role(
          'Copy',
          { 'CTI Application': 'allow', 'CTI Application (bit 4)': 'allow' },
          { application: CTI },
        ),
      ],
      [role('Help Desk', { [PHONES]: 'read', [USERS]: 'read', 'AXL/AXL Database API': 'allow' })],
    ],
  },
  {
    name: 'a credential policy is made, and then renamed and tightened',
    stages: [
      [policy('PINs & <codes>', { minLength: 4, refuseTrivial: false })],
      [policy('暗証番号', { minLength: 6, inactiveDays: 90 }, { previousNames: ['PINs & <codes>'] })],
    ],
  },
  {
    name: 'members and access change at once',
    stages: [
      [
        role('Desk', { [PHONES]: 'read', [USERS]: 'read' }),
        group('Day', { roles: ['Desk', LOGIN], members: ['ana', 'bo'] }),
        group('Night', { roles: ['Desk', LOGIN], members: ['0049'] }),
      ],
      [
        role('Desk', { [PHONES]: 'update' }),
        group('Day', { roles: ['Desk', LOGIN], members: ['ana', 'cy'] }),
        group('Weekend', { roles: ['Desk', LOGIN], members: ['山田'] }),
      ],
    ],
  },
];

/** The stored backend keeps no record of a user who has the default rank. */
export const comparable = (objects) =>
  Object.fromEntries(Object.entries(objects).filter(([, { spec }]) => spec.rank !== 1));
