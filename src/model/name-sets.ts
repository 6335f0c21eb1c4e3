import type { Extent, Members, Wording } from './extent.js';
import { entryOf } from './memo.js';
import { listed, sortedSet } from './names.js';

type Names = ReadonlySet<string>;

/** How a set of names reads. */
export interface Title {
  /** "Phone web pages", "every administration page", "support". Absent, the permission stands alone. */
  readonly object?: string;
  readonly preposition?: string;
  /** `object` is a group, so plans say which of its members are meant. */
  readonly group?: boolean;
}

const large = 64;

const sorted = new WeakMap<Names, string[]>();

function inOrder(names: Names): string[] {
  const list = sorted.get(names) ?? [...names].sort();
  sorted.set(names, list);
  return list;
}

function intersection(a: Names, b: Names): Set<string> {
  const [few, many] = a.size <= b.size ? [a, b] : [b, a];
  const shared = new Set<string>();
  for (const name of few) if (many.has(name)) shared.add(name);
  return shared;
}

/**
 * The names of `base`, or else every name, except those of `excluded`. An operation costs as much as its smaller
 * operand, so that "everyone but this team" is as cheap as the team.
 */
class NameSet implements Extent {
  private differences?: Map<NameSet, Extent | undefined>;

  constructor(
    readonly title: Title,
    readonly base: Names | undefined,
    /** Part of `base`. */
    readonly excluded: Names,
  ) {}

  has(name: string): boolean {
    return (this.base?.has(name) ?? true) && !this.excluded.has(name);
  }

  private get size(): number {
    return (this.base?.size ?? Infinity) - this.excluded.size;
  }

  /** Of two sets that are not both endless. */
  private sharedWith(other: NameSet): string[] {
    const [few, many] =
      (this.base?.size ?? Infinity) <= (other.base?.size ?? Infinity) ? [this, other] : [other, this];
    const shared: string[] = [];
    for (const name of few.base ?? []) if (many.has(name) && !few.excluded.has(name)) shared.push(name);
    return shared;
  }

  private only(names: readonly string[], title = this.title): Extent | undefined {
    if (names.length === 0) return undefined;
    if (names.length === this.size) return this;
    return new NameSet(
      title.group ? title : { ...title, object: listed(names.toSorted(), Infinity) },
      new Set(names),
      none,
    );
  }

  minus(extent: Extent): Extent | undefined {
    const other = extent as NameSet;
    // Many groups hold something over the same large set.
    if (Math.min(this.size, other.size) < large) return this.less(other);
    return entryOf((this.differences ??= new Map<NameSet, Extent | undefined>()), other, () =>
      this.less(other),
    );
  }

  private less(other: NameSet): Extent | undefined {
    if (other.base === undefined || other.base === this.base)
      return this.only([...other.excluded].filter((name) => this.has(name)));
    const shared = this.sharedWith(other);
    if (shared.length === 0) return this;
    if (shared.length === this.size) return undefined;
    return new NameSet(this.title, this.base, new Set([...this.excluded, ...shared]));
  }

  meet(extent: Extent): Extent | undefined {
    const other = extent as NameSet;
    if (other.base !== undefined) {
      if (this.base !== undefined && this.excluded.size + other.excluded.size === 0 && this.base.size > 1)
        return this.only([...intersection(this.base, other.base)]);
      const shared = this.sharedWith(other);
      return this.base === undefined && shared.length === other.size ? other : this.only(shared);
    }
    return other.excluded.size === 0 ? this : this.minus(new NameSet({}, other.excluded, none));
  }

  words(): Wording {
    const { base, excluded } = this;
    const { object, preposition, group } = this.title;
    if (group && base) return { object, preposition, over: this.members(base) };
    if (excluded.size === 0) return { object, preposition };
    return {
      object: `${object ?? 'everything'} except ${listed(sortedSet(excluded), Infinity)}`,
      preposition,
    };
  }

  private members(base: Names): Members {
    return {
      count: this.size,
      first: (most) => {
        const names: string[] = [];
        for (const name of inOrder(base)) {
          if (names.length >= most) break;
          if (!this.excluded.has(name)) names.push(name);
        }
        return names;
      },
    };
  }
}

const none: Names = new Set();

/** One page, level or role. */
export function oneName(name: string, title: Title = { object: name }): Extent {
  return new NameSet(title, new Set([name]), none);
}

/** The set is kept, not copied. It must not be empty. */
export function someNames(names: Names, title: Title): Extent {
  return new NameSet(title, names, none);
}

/**
 * The names that pass a test, where listing them would cost too much. It may be empty, and is for tacit holdings
 * only: nothing shows it or takes from it, and a question meets it with the names that it asks about.
 */
export function whenAsked(test: (name: string) => boolean): Extent {
  const extent: Extent = {
    meet(other) {
      const { base, excluded, title } = other as NameSet;
      if (base === undefined) return extent;
      const names = [...base].filter((name) => !excluded.has(name) && test(name));
      return names.length > 0 ? someNames(new Set(names), title) : undefined;
    },
    minus: () => extent,
    words: () => ({}),
  };
  return extent;
}

/** Every name that there is or may come to be, with any exceptions. */
export function everyName(title: Title, except: Names = none): Extent {
  return new NameSet(title, undefined, except);
}
