import type { AccessModel, Holding } from '../model/legacy-access.js';
import { compare, listed, sortedSet } from '../model/names.js';
import type { AccessChange } from '../model/plan.js';

/** One gain or loss, and the outcomes that include it. */
interface Effect {
  readonly id: number;
  readonly change: AccessChange['change'];
  readonly holding: Holding;
  readonly over: readonly string[] | undefined;
  readonly outcomes: Outcome[];
}

/** The people whose access changes in exactly the same way. */
interface Outcome {
  readonly id: number;
  readonly subjects: string[];
}

function remember<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as V;
}

/** Returns a function that lists what one set of holdings has and another lacks. */
function comparer(
  effects: Map<string, Effect>,
): (mine: readonly Holding[], theirs: readonly Holding[], change: Effect['change']) => Effect[] {
  // Numbering the holdings turns the inner loop into array reads; a large site runs it millions of times.
  const keys = new Map<string, number>();
  const numbers = new Map<Holding, { id: number; key: number }>();
  const seenAt: number[] = [];
  const sureAt: number[] = [];
  const known = new Map<string, Effect>();
  let round = 0;

  const numberOf = (holding: Holding): { id: number; key: number } =>
    numbers.get(holding) ??
    remember(numbers, holding, () => ({
      id: numbers.size,
      key: remember(
        keys,
        JSON.stringify([holding.permission, holding.object, holding.over !== undefined]),
        () => keys.size,
      ),
    }));
  const effect = (change: Effect['change'], holding: Holding, over?: string[]): Effect => {
    const key = JSON.stringify([change, holding.permission, holding.object, holding.unconfirmed, over]);
    return remember(effects, key, () => ({ id: effects.size, change, holding, over, outcomes: [] }));
  };
  const remainders = new Map<string, readonly string[]>();
  const reach = (
    holding: Holding,
    theirs: readonly Holding[],
    change: Effect['change'],
  ): Effect | undefined => {
    // The same group, then the largest, usually leaves nobody, and every holder shares that subtraction.
    const weight = (cover: Holding): number =>
      cover.object === holding.object ? Number.MAX_SAFE_INTEGER : (cover.over?.size ?? 0);
    const covers = theirs.filter(
      ({ permission, over }) => permission === holding.permission && over !== undefined,
    );
    let path = String(numberOf(holding).id);
    let fresh = remember(remainders, path, () => [...(holding.over ?? [])]);
    for (const cover of covers.sort((a, b) => weight(b) - weight(a))) {
      if (fresh.length === 0) break;
      path += ` ${numberOf(cover).id}`;
      fresh = remember(remainders, path, () => fresh.filter((member) => !cover.over?.has(member)));
    }
    return fresh.length === 0
      ? undefined
      : remember(known, `${change} ${path}`, () => effect(change, holding, fresh.toSorted()));
  };

  return (mine, theirs, change) => {
    round++;
    for (const holding of theirs) {
      const { key } = numberOf(holding);
      seenAt[key] = round;
      if (holding.unconfirmed === undefined) sureAt[key] = round;
    }
    const found: Effect[] = [];
    for (const holding of mine) {
      const { id, key } = numberOf(holding);
      let result: Effect | undefined;
      if (holding.over !== undefined) result = reach(holding, theirs, change);
      else if (seenAt[key] !== round)
        result = remember(known, `${change} ${id}`, () => effect(change, holding));
      else if (holding.unconfirmed === undefined && sureAt[key] !== round) {
        // Certain on this side and doubtful on the other: whether anything changes is itself unconfirmed.
        const doubt = theirs.find((other) => numberOf(other).key === key)?.unconfirmed;
        result = effect(change, { ...holding, unconfirmed: doubt });
      }
      if (result) found.push(result);
    }
    return found;
  };
}

function byImportance(a: AccessChange, b: AccessChange): number {
  return (
    Number(b.sensitive) - Number(a.sensitive) ||
    compare(a.change, b.change) ||
    compare(a.permission, b.permission) ||
    compare(a.object ?? '', b.object ?? '') ||
    compare(a.subjects[0] ?? '', b.subjects[0] ?? '')
  );
}

export interface AccessDiff {
  /** Sensitive first. Entries for the same people share one `subjects` array. */
  readonly access: AccessChange[];
  /** A warning for each path to more access that opens. */
  readonly escalations: string[];
}

/** Who gains and who loses what. The work grows with people plus holdings, never with their product. */
export function diffAccess(before: AccessModel, after: AccessModel): AccessDiff {
  const effects = new Map<string, Effect>();
  const lacking = comparer(effects);
  const outcomes = new Map<string, Outcome>();
  const outcomeOf = (had: readonly Holding[], has: readonly Holding[]): Outcome => {
    const found = [...new Set([...lacking(has, had, 'gain'), ...lacking(had, has, 'loss')])];
    return remember(outcomes, found.map(({ id }) => id).join(), () => {
      const outcome = { id: outcomes.size, subjects: [] };
      for (const effect of found) effect.outcomes.push(outcome);
      return outcome;
    });
  };

  // People who share one array before nearly always share one after, so the last pairing is enough to keep.
  const last = new Map<readonly Holding[], { has: readonly Holding[]; outcome: Outcome }>();
  for (const subject of new Set([...before.subjects(), ...after.subjects()])) {
    const [had, has] = [before.holdings(subject), after.holdings(subject)];
    let pairing = last.get(had);
    if (pairing?.has !== has) last.set(had, (pairing = { has, outcome: outcomeOf(had, has) }));
    pairing.outcome.subjects.push(subject);
  }

  const crowds = new Map<string, readonly string[]>();
  const escalators = new Map<string, Set<readonly string[]>>();
  const access = [...effects.values()].map(({ change, holding, over, outcomes: among }): AccessChange => {
    const subjects = remember(crowds, among.map(({ id }) => id).join(), () =>
      among.flatMap((outcome) => outcome.subjects).sort(),
    );
    const { permission, object, preposition, sensitive = false, unconfirmed, escalation } = holding;
    if (change === 'gain' && escalation !== undefined)
      remember(escalators, escalation, () => new Set()).add(subjects);
    return { subjects, permission, object, preposition, over, change, sensitive, unconfirmed };
  });
  const escalations = [...escalators].map(
    ([path, groups]) =>
      `Opens a path to more access: ${listed(sortedSet([...groups].flat()))} ${path.replace(/\.$/, '')}.`,
  );
  return { access: access.sort(byImportance), escalations: escalations.sort() };
}
