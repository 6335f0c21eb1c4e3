import type { WaiversFile } from '../generated/waivers.js';
import type { Waiver } from '../model/finding.js';
import type { TargetPlan } from '../model/plan.js';
import type { View, Writes } from './store.js';
import { openVersioned } from './versioned.js';

const pathOf = (target: string): string => `waivers/${target}.json`;

/** Those that the target had at its last apply. */
export async function appliedWaivers(view: View, target: string): Promise<readonly Waiver[]> {
  const text = await view.read(pathOf(target));
  if (text === undefined) return [];
  const remedy = 'Delete it: the next plan then shows every waiver as new.';
  return openVersioned<WaiversFile>(text, view.describe(pathOf(target)), { schema: 'waivers.json', remedy })
    .waivers;
}

/** What records a plan's waivers, once it has been applied. */
export async function waiverWrites(
  view: View,
  { name: target, waivers: edits }: TargetPlan,
): Promise<Writes> {
  if (!edits) return new Map();
  const replaced = new Set([...edits.added, ...edits.removed].map(({ name }) => name));
  const waivers = [
    ...(await appliedWaivers(view, target)).filter(({ name }) => !replaced.has(name)),
    ...edits.added.map(({ name, check, object, reason, until }) => ({ name, check, object, reason, until })),
  ];
  return new Map([[pathOf(target), `${JSON.stringify({ formatVersion: 1, waivers }, undefined, 2)}\n`]]);
}
