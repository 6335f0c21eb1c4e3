import { caseless } from '../../model/names.js';
import type { System } from '../../model/system.js';
import { evaluate } from './access/index.js';
import { access } from './access/legacy/index.js';
import { factory } from './catalogue/factory.js';
import { guards } from './guards.js';
import { kinds } from './kinds/index.js';
import { notes } from './notes.js';
import { settle } from './rules/index.js';
import { upgrades } from './upgrade.js';

export const cucm: System = {
  name: 'cucm',
  kinds,
  key: caseless,
  factory,
  ...upgrades,
  settle,
  notes,
  guards,
  access,
  evaluate: (state, _config, other) => evaluate(state, other),
  live: async () => (await import('./live/index.js')).live,
};
