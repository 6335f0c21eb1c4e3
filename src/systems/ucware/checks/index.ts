import { manyAdministrators } from '../../../checks/administrators.js';
import type { Checks } from '../../../model/check.js';
import { defaultAdmin, sudoOverAdmin } from './administrators.js';
import { everyoneSensitive, reachesEveryone } from './grants.js';

export const checks: Checks = {
  rows: [
    everyoneSensitive,
    reachesEveryone,
    sudoOverAdmin,
    manyAdministrators(
      "Cisco's Security Guide for Unity Connection, on administration accounts. The limit is a common choice",
    ),
    defaultAdmin,
  ],
  unseen: ({ state }) => [
    ...(state.account === undefined ? ['Users whom no group lists: only a server has them.'] : []),
    'Passwords, PINs and the rules for them, and who may dial what: ringfence reads only groups and users.',
    'Retired permissions, and those that ringfence does not know.',
  ],
};
