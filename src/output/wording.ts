import type { Change } from '../model/change.js';
import { labelOf } from '../model/extent.js';
import type { Json } from '../model/json.js';
import { entryOf } from '../model/memo.js';
import { counted, listed } from '../model/names.js';
import { membersOver, type AccessChange, type TargetPlan, type Weakening } from '../model/plan.js';

/** The sentences that every format of a plan shares. They hold users' names, so each format escapes them. */
export const actionSigns = { create: '+', update: '~', delete: '-' } as const;

function headcount(access: readonly AccessChange[], wanted: AccessChange['change'], verb: string): string[] {
  const entries = access.filter(({ change }) => change === wanted);
  const count = (people: boolean): number => {
    const crowds = new Set(
      entries.flatMap((entry) => ((entry.people !== false) === people ? [entry.subjects] : [])),
    );
    const subjects = new Set<string>();
    for (const crowd of crowds) for (const subject of crowd) subjects.add(subject);
    return subjects.size;
  };
  if (entries.length === 0) return [];
  const [people, others] = [count(true), count(false)];
  const other = entries.find((entry) => entry.people === false)?.subjects[0] ?? '';
  const who = [
    people > 0 ? counted(people, 'person', 'people') : [],
    others > 1
      ? `${counted(others, 'next member or other holder', 'next members or other holders')}`
      : others > 0
        ? other
        : [],
  ].flat();
  const what =
    entries.some(({ sensitive }) => sensitive) && wanted === 'gain'
      ? 'access, some of it sensitive'
      : 'access';
  return [`${who.join(' and ')} ${verb}${people + others > 1 ? '' : 's'} ${what}`];
}

const effectWords = {
  wider: 'Access widens',
  narrower: 'Access narrows',
  mixed: 'Access widens and narrows',
};

/** What a reviewer needs first. */
export function effectSentence({ effect, access, weakens }: TargetPlan): string {
  if (effect === 'same') return "Nobody's access changes.";
  const parts = [
    ...headcount(access, 'gain', 'gain'),
    ...(weakens.length > 0 ? [counted(weakens.length, 'protection weakens', 'protections weaken')] : []),
    ...headcount(access, 'loss', 'lose'),
  ];
  return `${effectWords[effect]}: ${parts.join('; ')}.`;
}

export const asOfSentence = (day: string): string => `As of ${day}: this plan cannot be applied.`;

const valueLabel = (value: Json | undefined, otherwise: string): string =>
  value === undefined ? otherwise : JSON.stringify(value);

export function weakeningLabel({ kind, name, field, before, after, subjects }: Weakening): string {
  const step = `${field} ${valueLabel(before, '(not known)')} → ${valueLabel(after, '(not set)')}`;
  return subjects
    ? `${step} for ${listed(subjects)}, by the move to ${kind} "${name}"`
    : `${kind} "${name}": ${step}`;
}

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
  const over = membersOver(entry);
  if (!over) return labelOf(entry.permission, { object: entry.object, preposition: entry.preposition });
  const more = over.count > 10 ? ` and ${counted(over.count - 10, 'more', 'more')}` : '';
  return `${entry.permission} over ${over.first(10).join(', ')}${more} (in ${entry.object})`;
}

export const doubtMark = ({ unconfirmed }: AccessChange): string =>
  unconfirmed ? `  (unconfirmed: ${unconfirmed})` : '';

/** One line for what is lost on one object: "read, update on Phone web pages". */
function joined(entries: readonly AccessChange[]): AccessChange[] {
  const lines = new Map<unknown, AccessChange[]>();
  for (const entry of entries) {
    const { change, object, preposition, unconfirmed } = entry;
    const alone = change === 'gain' || object === undefined || membersOver(entry);
    entryOf(lines, alone ? entry : JSON.stringify([object, preposition, unconfirmed]), () => []).push(entry);
  }
  return [...lines.values()].flatMap((alike) => {
    const [first] = alike;
    if (!first || alike.length === 1) return alike;
    return {
      ...first,
      permission: alike
        .map(({ permission }) => permission)
        .sort()
        .join(', '),
    };
  });
}

export interface Crowd {
  readonly subjects: readonly string[];
  readonly entries: readonly AccessChange[];
}

/** The entries to show, by whom they affect, in the plan's order, which puts sensitive gains first. */
export function crowdsOf(access: readonly AccessChange[]): Crowd[] {
  const keys = new Map<readonly string[], string>();
  const crowds = new Map<string, { subjects: readonly string[]; entries: AccessChange[] }>();
  for (const entry of access) {
    const { subjects, implied } = entry;
    if (implied) continue;
    const key = keys.get(subjects) ?? subjects.join('\n');
    keys.set(subjects, key);
    const crowd = crowds.get(key) ?? { subjects, entries: [] };
    crowds.set(key, crowd);
    crowd.entries.push(entry);
  }
  return Array.from(crowds.values(), ({ subjects, entries }) => ({ subjects, entries: joined(entries) }));
}

/** The JSON plan has every name. */
export function peopleLabel({ subjects, entries }: Crowd): string {
  if (entries[0]?.people === false) return listed(subjects, 10);
  return subjects.length > 5
    ? `${counted(subjects.length, 'person', 'people')}: ${listed(subjects, 40)}`
    : listed(subjects);
}
