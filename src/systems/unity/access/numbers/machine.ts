/**
 * A set of texts as a deterministic automaton. Each state says at which total lengths it accepts, so a table's
 * length limits add no states. State 0 is the start.
 */
export interface Machine {
  /** The keypad, then any other characters that it tells apart. One more column stands for all the rest. */
  readonly symbols: string;
  /** By state, then by column. */
  readonly next: readonly (readonly number[])[];
  /** By state: bit n is set when a text of n characters that ends there belongs to the set. */
  readonly accepts: readonly bigint[];
}

export const digits = '0123456789';
export const keypad = `${digits}#+*`;

/** The most that a table's `maxDigits` can be. */
export const longest = 300;

/** Patterns with several stars can need exponentially many states. */
const mostStates = 10_000;

const bits = Array.from({ length: longest + 2 }, (_, length) => 1n << BigInt(length));

export const lengthBit = (length: number): bigint => bits[length] ?? 0n;

export const lengths = (from: number, to: number): bigint =>
  from > to ? 0n : lengthBit(Math.min(to, longest) + 1) - lengthBit(from);

export const acceptsAt = (machine: Machine, state: number, length: number): boolean =>
  ((machine.accepts[state] ?? 0n) & lengthBit(length)) !== 0n;

export function symbolsFor(characters: Iterable<string>): string {
  return (
    keypad +
    [...new Set(characters)]
      .filter((character) => !keypad.includes(character))
      .sort()
      .join('')
  );
}

function columnOf({ symbols }: Pick<Machine, 'symbols'>, character: string | undefined): number {
  const column = character === undefined ? -1 : symbols.indexOf(character);
  return column < 0 ? symbols.length : column;
}

/** Numbers the states that `step` reaches from `start`, or gives up where there are too many. */
export function explore<S>(
  start: S,
  keyOf: (state: S) => string | number,
  columns: number,
  step: (state: S, column: number) => S,
): { states: S[]; next: number[][] } | undefined {
  const states = [start];
  const numbers = new Map([[keyOf(start), 0]]);
  const next: number[][] = [];
  for (const state of states) {
    if (states.length > mostStates) return undefined;
    const row: number[] = [];
    for (let column = 0; column < columns; column++) {
      const reached = step(state, column);
      const key = keyOf(reached);
      let number = numbers.get(key);
      if (number === undefined) numbers.set(key, (number = states.push(reached) - 1));
      row.push(number);
    }
    next.push(row);
  }
  return { states, next };
}

export interface Split {
  readonly inside: Machine;
  readonly outside: Machine;
}

const splits = new WeakMap<Machine, WeakMap<Machine, Split | undefined>>();

/** The parts of `a` that are in `b` and that are not, or undefined when that is too much work. */
export function split(a: Machine, b: Machine): Split | undefined {
  const known = splits.get(a) ?? new WeakMap<Machine, Split | undefined>();
  if (!known.has(b)) splits.set(a, known.set(b, product(a, b)));
  return known.get(b);
}

function product(a: Machine, b: Machine): Split | undefined {
  const symbols = a.symbols === b.symbols ? a.symbols : symbolsFor(a.symbols + b.symbols);
  const columns = [...symbols.split(''), undefined];
  const [left, right] = [a, b].map((machine) => columns.map((symbol) => columnOf(machine, symbol)));
  const width = b.next.length;
  const ended = a.next.map((row, state) => a.accepts[state] === 0n && row.every((to) => to === state));
  const pairs = explore<number>(0, Number, columns.length, (pair, column) => {
    const first = a.next[Math.floor(pair / width)]?.[left?.[column] ?? 0] ?? 0;
    return first * width + (ended[first] ? 0 : (b.next[pair % width]?.[right?.[column] ?? 0] ?? 0));
  });
  if (pairs === undefined) return undefined;
  const part = (keep: (mine: bigint, theirs: bigint) => bigint): Machine => ({
    symbols,
    next: pairs.next,
    accepts: pairs.states.map((pair) =>
      keep(a.accepts[Math.floor(pair / width)] ?? 0n, b.accepts[pair % width] ?? 0n),
    ),
  });
  return { inside: part((mine, theirs) => mine & theirs), outside: part((mine, theirs) => mine & ~theirs) };
}

/** For each length from 0, the states that a text of that length reaches, while a member can still follow. */
export function* levels(machine: Machine): Generator<[length: number, states: readonly number[]]> {
  const accepted = machine.accepts.reduce((all, some) => all | some, 0n);
  const seenAt = new Int32Array(machine.next.length);
  let states = [0];
  for (let length = 0; accepted >= lengthBit(length); length++) {
    yield [length, states];
    const reached: number[] = [];
    for (const state of states) {
      for (const to of machine.next[state] ?? []) {
        if (seenAt[to] !== length + 1) reached.push(to);
        seenAt[to] = length + 1;
      }
    }
    states = reached;
  }
}

/** The lengths that its members have, shortest first. */
export function* memberLengths(machine: Machine): Generator<number> {
  for (const [length, states] of levels(machine))
    if (states.some((state) => acceptsAt(machine, state, length))) yield length;
}

export const isEmpty = (machine: Machine): boolean => memberLengths(machine).next().done === true;

export function contains(machine: Machine, text: string): boolean {
  const end = text.split('').reduce((state, next) => machine.next[state]?.[columnOf(machine, next)] ?? 0, 0);
  return acceptsAt(machine, end, text.length);
}

/** The set of one text. */
export function only(text: string): Machine {
  const symbols = symbolsFor(text.split(''));
  const states = Array.from({ length: text.length + 2 }, (_, state) => state);
  const columns = [...symbols.split(''), ''];
  return {
    symbols,
    next: states.map((at) => columns.map((symbol) => (symbol === text[at] ? at + 1 : text.length + 1))),
    accepts: states.map((at) => (at === text.length && at <= longest ? lengthBit(at) : 0n)),
  };
}
