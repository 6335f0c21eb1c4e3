import type { Evaluation, Group, Holding, Source } from '../model/evaluation.js';
import type { Extent, Wording } from '../model/extent.js';
import { entryOf, remembered } from '../model/memo.js';
import { compare } from '../model/names.js';
import { withMembersOver, type AccessChange } from '../model/plan.js';
import { positions, type Position } from './positions.js';
import { subtraction, type Piece, type Remainder } from './remainder.js';

type Direction = AccessChange['change'];

/** One gain or loss, and the outcomes that include it. */
interface Line extends Wording {
  readonly id: number;
  /** The same for lines that differ only in how sure they are, or in whether they go without saying. */
  readonly topic: string;
  readonly change: Direction;
  readonly permission: string;
  readonly sensitive: boolean;
  readonly unconfirmed: string | undefined;
  readonly implied: boolean;
  readonly extends: string | undefined;
  readonly outcomes: Outcome[];
}

/** The subjects whose access changes in exactly the same way. */
interface Outcome {
  readonly id: number;
  readonly subjects: string[];
}

/** Larger sets of members are told apart by identity, not by their names. */
const mostCompared = 64;

const doubtOf = ({ holding, extent, doubt }: Piece): string | undefined =>
  holding.unconfirmed ?? doubt ?? extent.inexact;

/** Whether a reader who is told of the other pieces can do without this one. */
function isImplied(piece: Piece, change: Direction, told: ReadonlyMap<Holding, Piece>): boolean {
  let above = piece.holding.includedIn;
  while (above && !told.has(above)) above = above.includedIn;
  const parent = above && told.get(above);
  if (!parent || (piece.holding.sensitive && !parent.holding.sensitive)) return false;
  if (doubtOf(parent) !== undefined && doubtOf(piece) === undefined) return false;
  // Losing update on a page does not say whether read on it stays.
  return (
    change === 'gain' ||
    parent.holding.broad === true ||
    parent.extent.words().object !== piece.extent.words().object
  );
}

/** Of the lines on one topic, the surest stays, and of those one that is implied. */
function distinct(lines: readonly Line[]): Line[] {
  const rank = (line: Line): number => (line.unconfirmed === undefined ? 0 : 2) + (line.implied ? 0 : 1);
  const best = new Map<string, Line>();
  const told = new Set(lines.map(({ change, permission }) => `${change} ${permission}`));
  for (const line of lines) {
    if (line.extends !== undefined && told.has(`${line.change} ${line.extends}`)) continue;
    const other = best.get(line.topic);
    if (!other || rank(line) < rank(other)) best.set(line.topic, line);
  }
  return [...best.values()].sort((a, b) => a.id - b.id);
}

interface Comparison {
  add(subject: string, had: readonly Source[], has: readonly Source[]): void;
  entries(mark?: Pick<AccessChange, 'people'>): AccessChange[];
}

function comparison(unlisted: boolean): Comparison {
  const lacking = subtraction({ unlisted });
  const positionOf = positions();
  const lines = new Map<string, Line>();
  const outcomes = new Map<string, Outcome>();
  const identities = new Map<Extent, number>();

  function lineOf(piece: Piece, change: Direction, implied: boolean): Line {
    const { permission, sensitive = false } = piece.holding;
    const words = piece.extent.words();
    const members =
      words.over && words.over.count > mostCompared
        ? entryOf(identities, piece.extent, () => identities.size)
        : words.over?.first(mostCompared);
    const topic = JSON.stringify([change, permission, words.preposition, words.object, members, sensitive]);
    const unconfirmed = doubtOf(piece);
    return entryOf(lines, JSON.stringify([topic, unconfirmed, implied]), () => ({
      id: lines.size,
      topic,
      change,
      permission,
      sensitive,
      unconfirmed,
      implied,
      outcomes: [],
      extends: piece.holding.extends,
      ...words,
    }));
  }
  const linesFor = (change: Direction): ((remainder: Remainder) => Line[]) =>
    remembered((remainder: Remainder) => {
      const told = new Map(remainder.map((piece) => [piece.holding, piece]));
      return remainder.map((piece) => lineOf(piece, change, isImplied(piece, change, told)));
    });
  const [gains, losses] = [linesFor('gain'), linesFor('loss')];

  const numbers = new Map<Line[], number>();
  const byParts = new Map<string, Outcome>();
  function outcomeOf(had: Position, has: Position): Outcome {
    const parts: Line[][] = [];
    function collect(ours: Position, theirs: Position, linesOf: typeof gains): void {
      for (const source of ours.sources) {
        const left = lacking(source, theirs.sources);
        if (left.length === 0) continue;
        const part = linesOf(left);
        if (!parts.includes(part)) parts.push(part);
      }
    }
    collect(has, had, gains);
    collect(had, has, losses);
    return entryOf(byParts, parts.map((part) => entryOf(numbers, part, () => numbers.size)).join(), () => {
      const found = distinct(parts.flat());
      return entryOf(outcomes, found.map(({ id }) => id).join(), () => {
        const outcome = { id: outcomes.size, subjects: [] };
        for (const line of found) line.outcomes.push(outcome);
        return outcome;
      });
    });
  }

  // People who share a position before nearly always share one after, so the last pairing is enough to keep.
  const last = new Map<Position, { has: Position; outcome: Outcome }>();
  return {
    add(subject, before, after) {
      const [had, has] = [positionOf(before), positionOf(after)];
      let pairing = last.get(had);
      if (pairing?.has !== has) last.set(had, (pairing = { has, outcome: outcomeOf(had, has) }));
      pairing.outcome.subjects.push(subject);
    },
    entries(mark) {
      const crowds = new Map<string, readonly string[]>();
      return [...lines.values()].flatMap((line) => {
        const { permission, object, preposition, over, change, sensitive, unconfirmed } = line;
        if (line.outcomes.length === 0) return [];
        const subjects = entryOf(crowds, line.outcomes.map(({ id }) => id).join(), () =>
          line.outcomes.flatMap((outcome) => outcome.subjects).sort(),
        );
        const entry: AccessChange = {
          ...{ subjects, permission, object, preposition, change, sensitive, unconfirmed, ...mark },
          ...(line.implied && { implied: true }),
        };
        return over ? withMembersOver(entry, over) : entry;
      });
    },
  };
}

function byImportance(a: AccessChange, b: AccessChange): number {
  return (
    Number(b.sensitive) - Number(a.sensitive) ||
    compare(a.change, b.change) ||
    Number(a.people === false) - Number(b.people === false) ||
    compare(a.permission, b.permission) ||
    compare(a.object ?? '', b.object ?? '') ||
    compare(a.subjects[0] ?? '', b.subjects[0] ?? '')
  );
}

const titleOf = ({ kind, name }: Group): string => `${kind} "${name}"`;

/**
 * Who gains and who loses what, sensitive first. Entries for the same subjects share one `subjects` array. The
 * work grows with people plus holdings, never with their product. With `nextMembers`, those whom no state
 * lists count too.
 */
export function diffAccess(
  before: Evaluation,
  after: Evaluation,
  { nextMembers = false }: { nextMembers?: boolean | 'of templates' } = {},
): AccessChange[] {
  const unlisted = nextMembers === true;
  const [people, others] = [comparison(unlisted), comparison(unlisted)];
  for (const subject of new Set([...before.people(), ...after.people()]))
    people.add(subject, before.sourcesOf(subject), after.sourcesOf(subject));
  for (const subject of new Set([...(before.others ?? []), ...(after.others ?? [])]))
    others.add(subject, before.sourcesOf(subject), after.sourcesOf(subject));
  if (nextMembers) {
    const earlier = new Map(before.groups().map((group) => [titleOf(group), group]));
    for (const group of after.groups()) {
      if (!(unlisted || group.template) || (!group.open && group.members.length > 0)) continue;
      const title = titleOf(group);
      const subject = `the next ${group.template ? 'account from' : 'member of'} ${title}`;
      others.add(subject, earlier.get(title)?.sources() ?? [], group.sources());
    }
  }
  return [...people.entries(), ...others.entries({ people: false })].sort(byImportance);
}
