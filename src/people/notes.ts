import { isListChange, type Change, type MembershipNote } from '../model/change.js';
import { entryOf } from '../model/memo.js';
import type { Membership, People } from '../model/people.js';
import { kindNamed, type System } from '../model/system.js';
import { namesIn, peopleLists } from '../reconcile/people-lists.js';

type Cause = Omit<MembershipNote, 'names'>;

function causeOf(change: Cause['change'], { teams, until, leaves, reason }: Membership): Cause | undefined {
  if (teams.length === 0 && until === undefined && reason === undefined) return undefined;
  return {
    change,
    ...(teams.length > 0 && { teams }),
    ...(until !== undefined && (leaves ? { left: until } : { until })),
    ...(reason !== undefined && { reason }),
  };
}

function notesOn(system: System, change: Change, people: People): MembershipNote[] {
  const notes = new Map<string, Cause & { names: string[] }>();
  const note = (name: string, cause: Cause | undefined): void => {
    if (cause === undefined) return;
    const key = [cause.change, cause.teams?.join('\n'), cause.until, cause.left, cause.reason].join('\t');
    entryOf(notes, key, () => ({ ...cause, names: [] })).names.push(name);
  };
  for (const { field } of peopleLists(kindNamed(system, change.kind), change.after ?? {})) {
    const list = change.fields?.filter(isListChange).find(({ path }) => path === field);
    const added =
      change.action === 'create' ? namesIn(change.after, field) : ((list?.added ?? []) as string[]);
    for (const name of added) {
      const membership = people.membership(change, name);
      if (membership && !membership.ended) note(name, causeOf('added', membership));
    }
    for (const name of (list?.removed ?? []) as string[]) {
      const [membership, departure] = [people.membership(change, name), people.departure(name)];
      if (membership?.ended) note(name, causeOf('removed', membership));
      else if (departure?.ended) note(name, { change: 'removed', left: departure.left });
    }
  }
  return [...notes.values()];
}

/** The changes, each with the teams and dates behind the people who join or leave. */
export function withMemberships(
  system: System,
  changes: readonly Change[],
  people: People,
): readonly Change[] {
  if (!people.used) return changes;
  return changes.map((change) => {
    const memberships = notesOn(system, change, people);
    return memberships.length > 0 ? { ...change, memberships } : change;
  });
}
