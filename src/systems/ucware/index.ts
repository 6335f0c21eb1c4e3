import { caseless } from '../../model/names.js';
import type { System } from '../../model/system.js';
import { evaluateUcware } from './access/index.js';
import { checks } from './checks/index.js';
import { factory } from './groups.js';
import { groupKind } from './kind.js';
import { notes, settle } from './rules.js';

export const ucware: System = {
  name: 'ucware',
  kinds: [groupKind],
  key: caseless,
  factory,
  settle,
  notes,
  evaluate: (state, _config, other) => evaluateUcware(state, other),
  checks,
  live: async () => (await import('./live/index.js')).live,
};
