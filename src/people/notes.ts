import { isListChange, type Change, type MembershipNote } from '../model/change.js';
import { entryOf } from '../model/memo.js';
import type { Membership, People } from '../model/people.js';
import { kindNamed, type System } from '../model/system.js';
import { namesIn, peopleLists } from '../reconcile/people-lists.js';

type Cause = Pick<Membership, 'teams' | 'until' | 'leaves' | 'reason'>;
type Note = MembershipNote & { readonly names: string[] };

const noTeams: readonly string[] = [];

function noteOf(change: Note['change'], { teams, until, leaves, reason }: Cause): Note {
  return {
    change,
    names: [],
    ...(teams.length > 0 && { teams }),
    ...(until !== undefined && (leaves ? { left: until } : { until })),
    ...(reason !== undefined && { reason }),
  };
}

function notesOn(system: System, change: Change, people: People): MembershipNote[] {
  // A plan may add a whole site, so people are sorted by the array of teams that they share, and not by its text.
  const notes = new Map<Cause['teams'], Map<string, Note>>();
  const note = (name: string, how: Note['change'], cause: Cause): void => {
    const { teams, until, leaves, reason } = cause;
    const isPlain = until === undefined && reason === undefined;
    if (isPlain && teams.length === 0) return;
    const alike = entryOf(notes, teams, () => new Map<string, Note>());
    entryOf(alike, isPlain ? how : [how, until, leaves, reason].join('\t'), () =>
      noteOf(how, cause),
    ).names.push(name);
  };
  for (const { field } of peopleLists(kindNamed(system, change.kind), change.after ?? {})) {
    const list = change.fields?.filter(isListChange).find(({ path }) => path === field);
    const added =
      change.action === 'create' ? namesIn(change.after, field) : ((list?.added ?? []) as string[]);
    for (const name of added) {
      const membership = people.membership(change, name, field);
      if (membership && !membership.ended) note(name, 'added', membership);
    }
    for (const name of (list?.removed ?? []) as string[]) {
      const [membership, departure] = [people.membership(change, name, field), people.departure(name)];
      if (membership?.ended) note(name, 'removed', membership);
      else if (departure?.ended)
        note(name, 'removed', { teams: noTeams, until: departure.left, leaves: true });
    }
  }
  return [...notes.values()].flatMap((alike) => [...alike.values()]);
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
