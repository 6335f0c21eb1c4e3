import { applyMergedCommand } from './apply-merged.js';
import { applyCommand } from './apply.js';
import { canCommand } from './can.js';
import { commentCommand } from './comment.js';
import { doctorCommand } from './doctor.js';
import { driftCommand } from './drift.js';
import { expireCommand } from './expire.js';
import { importCommand } from './import.js';
import { initCommand } from './init.js';
import { logCommand } from './log.js';
import { offboardCommand } from './offboard.js';
import { planCommand } from './plan.js';
import { proposeCommand } from './propose.js';
import { pullCommand } from './pull.js';
import { rollbackCommand } from './rollback.js';
import { reportCommand } from './report.js';
import { showCommand } from './show.js';
import { scanCommand } from './scan.js';
import { snapshotCommand } from './snapshot.js';
import { syncCommand } from './sync.js';
import { unlockCommand } from './unlock.js';
import { validateCommand } from './validate.js';
import { whoCommand } from './who.js';

/** In the order in which the help lists them. */
export const commands = [
  initCommand,
  scanCommand,
  validateCommand,
  planCommand,
  applyCommand,
  importCommand,
  pullCommand,
  snapshotCommand,
  doctorCommand,
  canCommand,
  whoCommand,
  showCommand,
  reportCommand,
  syncCommand,
  offboardCommand,
  expireCommand,
  logCommand,
  rollbackCommand,
  unlockCommand,
  driftCommand,
  commentCommand,
  applyMergedCommand,
  proposeCommand,
];
