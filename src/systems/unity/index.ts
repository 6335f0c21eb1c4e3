import { caseless } from '../../model/names.js';
import type { Upgrades } from '../../model/state.js';
import type { System } from '../../model/system.js';
import { evaluate } from './access/index.js';
import { checks } from './checks/index.js';
import { guards, notes } from './consequences.js';
import { factory } from './factory.js';
import { kinds } from './kinds/index.js';
import { userList } from './kinds/user-list.js';
import { exportingWords } from './rules/unworded.js';
import { settle } from './settle.js';
import { upgrades } from './upgrades.js';

export const unity: System & Upgrades = {
  name: 'unity',
  kinds: kinds.map(exportingWords),
  tables: [userList],
  key: caseless,
  catalogues: ['privilege', 'time zone'],
  factory,
  settle,
  ...upgrades,
  notes,
  guards,
  evaluate,
  checks,
  live: async () => (await import('./live/index.js')).unityBackend,
};
