import { caseless } from '../../model/names.js';
import type { System } from '../../model/system.js';
import { evaluate } from './access/index.js';
import { factory } from './catalogue/factory.js';
import { checks } from './checks/index.js';
import { kinds } from './kinds/index.js';
import { notes } from './notes.js';
import { settle } from './rules/index.js';
import { upgrades } from './upgrade.js';

export const cucm: System = {
  name: 'cucm',
  kinds,
  key: caseless,
  editableFacts: ['applicationUserRanks'],
  factory,
  ...upgrades,
  settle,
  notes,
  checks,
  evaluate: (state, _config, other) => evaluate(state, other),
  live: async () => (await import('./live/index.js')).live,
};
