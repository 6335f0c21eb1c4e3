/** How an extent reads after a permission: "transfer" + "to" + "9011*". No `object` means that it goes without saying. */
export interface Wording {
  readonly object?: string;
  /** Default: "on". */
  readonly preposition?: string;
  /** When `object` is a group: those of its members that are meant. */
  readonly over?: Members;
}

/** Names that may be too many to write out for every line of a plan. */
export interface Members {
  readonly count: number;
  /** In name order. */
  first(most: number): string[];
}

/**
 * What a permission is held over: a set that is never empty, such as some pages, some people, the numbers up to a
 * limit, or the numbers that a table lets through. All extents of one permission are of one sort, in every state.
 * A result may have too much, if it says so in `inexact`, and never too little.
 * An operation that changes nothing returns the extent itself, and an empty result is undefined.
 */
export interface Extent {
  minus(other: Extent): Extent | undefined;
  meet(other: Extent): Extent | undefined;
  /** Different sets read differently. */
  words(): Wording;
  /** Why it could not be worked out. It then has all that the true set has, and perhaps more. */
  readonly inexact?: string;
}

/** Of a permission that takes no object. */
export const whole: Extent = { minus: () => undefined, meet: () => whole, words: () => ({}) };

class Range implements Extent {
  constructor(
    readonly above: number,
    readonly upTo: number,
  ) {}

  minus(other: Extent): Extent | undefined {
    const { above, upTo } = other as Range;
    if (above <= this.above) return this.within(upTo, Infinity);
    // A limit starts at zero, so what is taken away lies at one end. Keeping a hole could only overstate.
    return upTo >= this.upTo ? this.within(-Infinity, above) : this;
  }

  meet(other: Extent): Extent | undefined {
    return this.within((other as Range).above, (other as Range).upTo);
  }

  private within(above: number, upTo: number): Extent | undefined {
    if (above <= this.above && upTo >= this.upTo) return this;
    const [from, to] = [Math.max(above, this.above), Math.min(upTo, this.upTo)];
    return from < to ? new Range(from, to) : undefined;
  }

  words(): Wording {
    const { above, upTo } = this;
    return { object: String(upTo), preposition: above > 0 ? `above ${above}, up to` : 'up to' };
  }
}

/** The whole numbers from 1 to a limit, which must be at least 1. */
export const upTo = (limit: number): Extent => new Range(0, limit);

/** One whole number, as a question names it. */
export const exactly = (value: number): Extent => new Range(value - 1, value);

/** "update on Phone web pages", "spy_calls over support" */
export function labelOf(permission: string, { object, preposition, over }: Wording): string {
  return object === undefined
    ? permission
    : `${permission} ${preposition ?? (over ? 'over' : 'on')} ${object}`;
}
