import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../model/problems.js';

const busy: readonly unknown[] = ['EPERM', 'EACCES', 'EBUSY'];
const pausesMs = [10, 20, 50, 100, 200, 400, 800, 1600, 3200];

/**
 * Windows refuses to replace, move or remove a file while a reader, a virus scanner or the indexer has it
 * open, and to open one that is being removed. Elsewhere those errors are final.
 */
export async function onceFree<T>(work: () => Promise<T>, platform = process.platform): Promise<T> {
  for (const pause of platform === 'win32' ? pausesMs : []) {
    try {
      return await work();
    } catch (error) {
      if (!busy.includes(codeOf(error))) throw error;
      await sleep(pause);
    }
  }
  return work();
}
