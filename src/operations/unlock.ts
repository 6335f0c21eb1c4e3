import { clearLock } from '../audit/journal.js';
import { signatureOf, type Origin } from '../audit/signature.js';
import { forEachTarget, type Project } from '../project/project.js';
import type { HasEnded } from '../store/locks.js';

export interface UnlockOptions {
  /** For the audit log. What is left out comes from the environment. */
  readonly origin?: Origin;
  /** With this, a lock that names a CI run is cleared only once that run has ended. */
  readonly hasEnded?: HasEnded;
}

export interface UnlockResult {
  readonly name: string;
  readonly cleared: boolean;
  /** Who held the lock that was cleared. */
  readonly holder?: string;
}

/** Clears the lock of every selected target, and logs that. */
export async function unlockProject(
  project: Project,
  { origin, hasEnded }: UnlockOptions = {},
): Promise<UnlockResult[]> {
  const signature = await signatureOf(project.root, project.env, origin);
  return forEachTarget(project.targets, async ({ name }) => {
    const holder = await clearLock(project.store, signature, name, hasEnded);
    return { name, cleared: holder !== undefined, holder };
  });
}
