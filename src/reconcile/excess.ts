// Judges a state between two steps by what the evaluator says that people hold in it.
import { subtraction } from '../access/remainder.js';
import type { TargetConfig } from '../generated/config.js';
import { isListChange, type Change } from '../model/change.js';
import type { Evaluation, Source } from '../model/evaluation.js';
import { labelOf } from '../model/extent.js';
import { entryOf, lastRemembered, remembered } from '../model/memo.js';
import { objectsOf, type State } from '../model/state.js';
import { kindNamed } from '../model/system.js';
import type { Passage } from './midway.js';
import { peopleLists } from './people-lists.js';
import { eachReference } from './references.js';
import { address } from './renames.js';

/** Something that people hold in between, and at neither end. */
export interface Excess {
  readonly subjects: readonly string[];
  /** As `can` takes it: `update on Phone web pages`. */
  readonly holding: string;
  readonly sensitive: boolean;
}

/** One entry for each holding, the sensitive first. */
export function together(all: Iterable<Excess>): Excess[] {
  const found = new Map<string, { subjects: Set<string>; sensitive: boolean }>();
  for (const { subjects, holding, sensitive } of all) {
    const entry = entryOf(found, holding, () => ({ subjects: new Set<string>(), sensitive }));
    for (const subject of subjects) entry.subjects.add(subject);
  }
  return [...found]
    .sort(([, a], [, b]) => Number(b.sensitive) - Number(a.sensitive))
    .map(([holding, { subjects, sensitive }]) => ({ holding, sensitive, subjects: [...subjects] }));
}

export interface Judge {
  /** The sensitive first. */
  excessIn(state: State): Excess[];
  /** Whether ringfence's own account lacks something there that it has at both ends. */
  hampers(state: State): boolean;
}

/** Where a plan only changes who is in groups that nothing refers to, it concerns those people alone. */
function concerned({ system, current, next }: Passage, changes: readonly Change[]): Set<string> | undefined {
  const people = new Set<string>();
  for (const { kind: name, action, before = {}, fields = [], name: object } of changes) {
    const kind = kindNamed(system, name);
    const lists = peopleLists(kind, before).map(({ field }) => field);
    const joins = fields.filter(isListChange).filter(({ path }) => lists.includes(path));
    if (kind.people) people.add(object);
    else if (action !== 'update' || joins.length < fields.length) return undefined;
    for (const { added, removed } of joins)
      for (const person of [added, removed].flat()) people.add(person as string);
  }
  const changed = new Set(changes.map(({ kind, name }) => address(kind, name)));
  let isReferredTo = false;
  for (const kind of system.kinds.filter(({ lists }) => lists)) {
    const references = kind.references?.filter(({ to }) => to === kind.name);
    for (const { spec } of [current, next].flatMap((state) => [...objectsOf(state, kind.name).values()]))
      eachReference(
        { ...kind, references },
        spec,
        (name, to) => (isReferredTo ||= changed.has(address(to, name))),
      );
  }
  return isReferredTo ? undefined : people;
}

export function judgeOf(passage: Passage, config: TargetConfig, changes: readonly Change[]): Judge {
  const { system, current, next } = passage;
  const evaluate = (state: State): Evaluation => system.evaluate(state, config);
  const [before, after] = [evaluate(current), evaluate(next)];
  const atEnds = remembered((subject: string): Source[] => [
    ...before.sourcesOf(subject),
    ...after.sourcesOf(subject),
  ]);
  const people = concerned(passage, changes);
  const [account] = current.account === undefined ? [] : before.subjectsNamed(current.account);
  const own = before.lifelines?.()?.account?.subject ?? account;
  // Only the state in hand is kept, since both questions are asked of it in turn.
  const evaluated = lastRemembered(evaluate);

  function* eachExcess(state: State): Generator<Excess> {
    const midway = evaluated(state);
    const lacking = subtraction();
    const subjects = people
      ? [...people].sort().flatMap((name) => midway.subjectsNamed(name))
      : [...midway.people(), ...(midway.others ?? [])];
    for (const subject of subjects) {
      for (const source of midway.sourcesOf(subject)) {
        // What an end only may hold excuses nothing.
        const pieces = lacking(source, atEnds(subject)).filter(({ holding }) => !holding.tacit);
        for (const { holding, extent } of pieces) {
          if (pieces.length > 1 && pieces.some((other) => other.holding === holding.includedIn)) continue;
          const words = labelOf(holding.permission, extent.words());
          yield { subjects: [subject], holding: words, sensitive: holding.sensitive === true };
        }
      }
    }
  }

  return {
    excessIn: (state) => together(eachExcess(state)),
    hampers(state) {
      if (own === undefined) return false;
      const [lacking, now] = [subtraction(), evaluated(state).sourcesOf(own)];
      const lostFrom = (end: Evaluation): ReturnType<typeof lacking> =>
        end.sourcesOf(own).flatMap((source) => lacking(source, now));
      const [had, will] = [lostFrom(before), lostFrom(after)];
      return had.some((one) =>
        will.some(
          (other) => other.holding.permission === one.holding.permission && one.extent.meet(other.extent),
        ),
      );
    },
  };
}
