// A secret cannot be read back, so only the log knows of one whose step was started and never finished.
import type { OwedSecrets } from '../generated/owed-secrets.js';
import { RingfenceError } from '../model/problems.js';
import { address } from '../reconcile/renames.js';
import type { View, Writes } from '../store/store.js';
import { NewerFormat, openVersioned } from '../store/versioned.js';
import { logMark, runsAfter } from './recent.js';

const pathOf = (target: string): string => `owed/${target}.json`;

async function summaryOf(view: View, target: string, url: string): Promise<OwedSecrets | undefined> {
  try {
    const text = await view.read(pathOf(target));
    if (text === undefined) return undefined;
    const summary = openVersioned<OwedSecrets>(text, view.describe(pathOf(target)), {
      schema: 'owed-secrets.json',
      remedy: '',
    });
    return summary.url === url ? summary : undefined;
  } catch (error) {
    if (error instanceof NewerFormat || !(error instanceof RingfenceError)) throw error;
    return undefined;
  }
}

/** The addresses of the objects that are owed their secret. */
export async function owedIn(view: View, target: string, url: string): Promise<Set<string>> {
  const summary = await summaryOf(view, target, url);
  const owed = new Set(summary?.objects);
  for (const run of await runsAfter(view, summary?.through)) {
    if (run.target !== target || run.url !== url) continue;
    for (const { kind, name, secrets, steps } of run.changes) {
      const carrier = secrets && steps.find(({ action }) => action !== 'rename');
      if (carrier?.result === 'done') owed.delete(address(kind, name));
      else if (carrier) owed.add(address(kind, name));
    }
  }
  return owed;
}

/** Spares later plans the log up to here. The target must be locked, so that none of its runs is half-way. */
export async function owedSummary(view: View, target: string, url: string): Promise<Writes> {
  const through = await logMark(view);
  const summary: OwedSecrets = {
    formatVersion: 1,
    url,
    through,
    objects: [...(await owedIn(view, target, url))].sort(),
  };
  return new Map([[pathOf(target), `${JSON.stringify(summary)}\n`]]);
}
