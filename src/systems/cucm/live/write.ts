import type { Step } from '../../../model/change.js';
import type { Overlap } from '../cluster.js';
import { writePolicy } from './credential-policies.js';
import { readOverlap } from './overlap.js';
import { newSetting, type Session } from './session.js';
import { literal } from './sql.js';
import { writeGroup } from './write-group.js';
import { writeRole } from './write-role.js';

export async function write(session: Session, step: Step): Promise<'done' | 'manual'> {
  if (step.kind === 'EnterpriseParameters') {
    const { meaning } = await readOverlap(session.axl);
    return meaning === newSetting<Overlap>(step, 'overlappingPrivileges') ? 'done' : 'manual';
  }
  if (step.kind === 'Role') await writeRole(session, step);
  else if (step.kind === 'UserGroup') await writeGroup(session, step);
  else if (step.kind === 'CredentialPolicy') await writePolicy(session.axl, step);
  else {
    const rank = newSetting<number>(step, 'rank');
    if (rank !== undefined)
      await session.sql.run(`UPDATE enduser SET userrank = ${rank} WHERE userid = ${literal(step.name)}`);
  }
  return 'done';
}
