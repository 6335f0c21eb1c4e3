import type { Projection } from '../../model/system.js';
import { kinds } from './kinds/index.js';
import { checkLimits } from './rules/limits.js';
import { settleMembers } from './rules/members.js';
import { warnOfSlips } from './rules/slips.js';
import { settleTemplates } from './rules/templates.js';
import { warnOfUnworded } from './rules/unworded.js';

export function settle(projection: Projection): void {
  settleTemplates(projection);
  settleMembers(projection);
  checkLimits(projection);
  warnOfSlips(projection);
  warnOfUnworded(kinds, projection);
}
