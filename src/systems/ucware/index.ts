import { caseless } from '../../model/names.js';
import type { System } from '../../model/system.js';
import { access } from './access/model.js';
import { checks } from './checks/index.js';
import { factory } from './groups.js';
import { groupKind } from './kind.js';
import { guards, notes, settle } from './rules.js';

export const ucware: System = {
  name: 'ucware',
  kinds: [groupKind],
  key: caseless,
  factory,
  settle,
  notes,
  guards,
  access,
  checks,
  live: async () => (await import('./live/index.js')).live,
};
