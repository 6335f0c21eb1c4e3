import type { TargetConfig } from '../../../../generated/config.js';
import type { Extent, Wording } from '../../../../model/extent.js';
import { entryOf, lazy, remembered, rememberedFor } from '../../../../model/memo.js';
import { mix } from './diagram.js';
import { dialPlanOf, familiarNumbers, startsAbroad, type DialPlan } from './dial-plan.js';
import { exampleOf } from './example.js';
import { contains, isEmpty, keypad, lengths, longest, only, split, type Machine } from './machine.js';
import { allowing, compile, decide, widened, type Rules } from './patterns.js';
import { describe, fingerprint } from './wording.js';

/** Tests that were too intricate to work into a machine, each by a text that says exactly what it tests. */
type Conditions = ReadonlyMap<string, (text: string) => boolean>;

const none: Conditions = new Map();

const anything: Machine = {
  symbols: keypad,
  next: [Array<number>(keypad.length + 1).fill(0)],
  accepts: [lengths(1, longest)],
};

/** The numbers and URIs of `machine` that meet every condition. */
export class NumberSet implements Extent {
  readonly inexact?: string;
  /** A member that a person might dial. Only an inexact set may have none to give. */
  readonly example = lazy((): string | undefined => this.single ?? this.search());
  readonly words = lazy((): Wording => ({ preposition: 'to', object: this.label() }));
  private readonly met = rememberedFor((other: NumberSet): NumberSet | undefined => this.intersect(other));

  constructor(
    private readonly space: NumberSpace,
    private readonly machine: Machine,
    private readonly conditions = none,
    /** Its one member, where a question names a single number. That can always be answered. */
    private readonly single?: string,
  ) {
    if (conditions.size > 0)
      this.inexact = 'the patterns are too intricate to search; simplify them, or give one number';
  }

  has(text: string): boolean {
    return contains(this.machine, text) && [...this.conditions.values()].every((test) => test(text));
  }

  private get key(): string {
    const { symbols, next, accepts } = this.machine;
    return JSON.stringify([symbols, next, accepts.map(String), [...this.conditions.keys()].sort()]);
  }

  private and(key: string, test: (text: string) => boolean): NumberSet {
    return new NumberSet(this.space, this.machine, new Map([...this.conditions, [key, test]]));
  }

  private implies(other: NumberSet): boolean {
    return [...other.conditions.keys()].every((key) => this.conditions.has(key));
  }

  minus(extent: Extent): NumberSet | undefined {
    const other = extent as NumberSet;
    if (this.single !== undefined) return other.has(this.single) ? undefined : this;
    if (other === this) return undefined;
    const parts = split(this.machine, other.machine);
    if (parts && isEmpty(parts.inside)) return this;
    if (!parts || !this.implies(other)) return this.and(`not ${other.key}`, (text) => !other.has(text));
    return isEmpty(parts.outside) ? undefined : new NumberSet(this.space, parts.outside, this.conditions);
  }

  meet(extent: Extent): NumberSet | undefined {
    return this.met(extent as NumberSet);
  }

  private intersect(other: NumberSet): NumberSet | undefined {
    if (this.single !== undefined) return other.has(this.single) ? this : undefined;
    if (other.single !== undefined) return other.meet(this);
    const parts = split(this.machine, other.machine);
    if (!parts) return this.and(other.key, (text) => other.has(text));
    if (isEmpty(parts.inside)) return undefined;
    if (isEmpty(parts.outside) && this.implies(other)) return this;
    return new NumberSet(this.space, parts.inside, new Map([...this.conditions, ...other.conditions]));
  }

  private search(): string | undefined {
    const familiar = familiarNumbers(this.space.plan);
    const known = familiar.find((number) => this.has(number));
    if (known !== undefined) return known;
    const nearest = exampleOf(this.machine, familiar);
    return this.has(nearest) ? nearest : undefined;
  }

  private label(): string {
    if (this.single !== undefined) return this.single;
    const outside = split(this.machine, this.space.abroad.machine)?.outside;
    const numbers = describe(this.machine, outside !== undefined && isEmpty(outside));
    const rules = [...this.conditions.keys()].sort().join().split('');
    const hash = rules.reduce((sum, character) => mix(sum, character.charCodeAt(0)), 0);
    const words = this.inexact ? `${numbers}, as far as rules ${fingerprint(hash)} allow` : numbers;
    const example = this.example();
    return example === undefined || example === words ? words : `${words} (such as ${example})`;
  }
}

/** Makes the sets of one site, whose dial plan decides what counts as abroad and which examples look real. */
export class NumberSpace {
  readonly everything: NumberSet = new NumberSet(this, anything);
  private readonly known = new Map<string, NumberSet | undefined>();

  constructor(readonly plan: DialPlan) {}

  get abroad(): NumberSet {
    return this.matching(startsAbroad(this.plan).map((start) => `${start}???????*`)) ?? this.everything;
  }

  allowedBy(rules: Rules): NumberSet | undefined {
    const key = JSON.stringify(rules);
    return entryOf(this.known, key, () => {
      const exact = compile(rules);
      const machine = exact ?? compile(widened(rules)) ?? anything;
      const conditions = exact ? none : new Map([[key, (text: string) => decide(rules, text).allowed]]);
      return isEmpty(machine) ? undefined : new NumberSet(this, machine, conditions);
    });
  }

  /** Those of a set that are abroad, and the others. */
  readonly divided = remembered((numbers: NumberSet) => ({
    abroad: numbers.meet(this.abroad),
    home: numbers.minus(this.abroad),
  }));

  matching(patterns: readonly string[]): NumberSet | undefined {
    return this.allowedBy(allowing(patterns));
  }

  one(text: string): NumberSet {
    return new NumberSet(this, only(text), none, text);
  }
}

const spaces = new Map<string, WeakRef<NumberSpace>>();

/** Every state and target with the same dial plan shares one, so a table that they have in common is worked out once. */
export const numbersOf = rememberedFor((config: TargetConfig): NumberSpace => {
  const plan = dialPlanOf(config);
  const key = JSON.stringify(plan);
  const space = spaces.get(key)?.deref() ?? new NumberSpace(plan);
  spaces.set(key, new WeakRef(space));
  return space;
});
