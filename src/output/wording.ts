import { holdingLabel } from '../model/legacy-access.js';
import type { Change } from '../model/change.js';
import { counted, listed } from '../model/names.js';
import type { AccessChange, TargetPlan } from '../model/plan.js';

/** The sentences that every format of a plan shares. They hold users' names, so each format escapes them. */
export const actionSigns = { create: '+', update: '~', delete: '-' } as const;

export const nobodyAffected = "Nobody's access changes.";

export function changeTitle({ action, kind, name, previousName }: Change): string {
  if (previousName !== undefined) return `${kind} "${previousName}" will be renamed to "${name}"`;
  return `${kind} "${name}" will be ${action}d`;
}

export function sourceOf({ system, source, url }: Pick<TargetPlan, 'system' | 'source' | 'url'>): string {
  return `${system}, ${{ stored: 'stored', live: url, snapshot: `snapshot of ${url}` }[source]}`;
}

export function summaryOf({ changes, unmanaged }: TargetPlan): string {
  const count = (action: Change['action']): string =>
    counted(changes.filter((change) => change.action === action).length, `to ${action}`, `to ${action}`);
  const head =
    changes.length === 0
      ? 'No changes.'
      : `Plan: ${count('create')}, ${count('update')}, ${count('delete')}.`;
  return unmanaged > 0 ? `${head} ${counted(unmanaged, 'unmanaged object')} left alone.` : head;
}

export function accessLabel(entry: AccessChange): string {
  return entry.over
    ? `${entry.permission} over ${listed(entry.over, 10)} (in ${entry.object})`
    : holdingLabel(entry);
}

export interface Crowd {
  readonly subjects: readonly string[];
  readonly entries: readonly AccessChange[];
}

/** Entries that affect the same people, in the plan's order, which puts sensitive access first. */
export function crowdsOf(access: readonly AccessChange[]): Crowd[] {
  const keys = new Map<readonly string[], string>();
  const crowds = new Map<string, { subjects: readonly string[]; entries: AccessChange[] }>();
  for (const entry of access) {
    const { subjects } = entry;
    const key = keys.get(subjects) ?? subjects.join('\n');
    keys.set(subjects, key);
    const crowd = crowds.get(key) ?? { subjects, entries: [] };
    crowds.set(key, crowd);
    crowd.entries.push(entry);
  }
  return [...crowds.values()];
}

/** The JSON plan has every name. */
export function peopleLabel(subjects: readonly string[]): string {
  return subjects.length > 5
    ? `${counted(subjects.length, 'person', 'people')}: ${listed(subjects, 40)}`
    : listed(subjects);
}
