import { entryOf, lazy } from '../../../../model/memo.js';
import { acceptsAt, lengthBit, levels, type Machine } from './machine.js';

/** What may follow some start of a number. Two nodes of one diagram at one depth are equal only if they are one. */
export interface Node {
  /** The characters that lead elsewhere than `rest` does. */
  branches(): readonly (readonly [character: string, node: Node])[];
  /** Where any other character leads. */
  readonly rest: Node | undefined;
  /** The total lengths that are accepted along `rest` alone. */
  readonly lengths: bigint;
  /** Only the length matters from here on. */
  readonly plain: boolean;
  /** Depends on the set alone. */
  readonly hash: number;
}

export const nothing: Node = { branches: () => [], rest: undefined, lengths: 0n, plain: true, hash: 0 };

export function mix(hash: number, value: number, factor = 0x297a2d39): number {
  const mixed = Math.imul(hash ^ value, factor);
  return ((mixed ^ (mixed >>> 15)) + 1) | 0;
}

/** By state, two halves of a hash of what may follow. Both are 0 where nothing may. */
interface Level {
  readonly low: Int32Array;
  readonly high: Int32Array;
}

const alike = ({ low, high }: Level, a = 0, b = 0): boolean => low[a] === low[b] && high[a] === high[b];

/**
 * One level for each length, and an empty one after them. A machine can have a thousand states at each of forty
 * lengths, and words look at few of them, so nodes are made only on demand.
 */
function hashesOf(machine: Machine): Level[] {
  const { symbols, next } = machine;
  const empty = (): Level => ({ low: new Int32Array(next.length), high: new Int32Array(next.length) });
  let below = empty();
  const hashes = [below];
  for (const [length, states] of [...levels(machine)].reverse()) {
    const level = empty();
    for (const state of states) {
      const row = next[state] ?? [];
      const rest = row[symbols.length] ?? 0;
      const accepted = acceptsAt(machine, state, length);
      let any = accepted || below.high[rest] !== 0;
      let low = mix(below.low[rest] ?? 0, Number(accepted));
      let high = mix(below.high[rest] ?? 0, low, 0x2c1b3c6d);
      for (let column = 0; column < symbols.length; column++) {
        const to = row[column] ?? 0;
        if (to === rest || alike(below, to, rest)) continue;
        any = true;
        low = mix(low + symbols.charCodeAt(column), below.low[to] ?? 0);
        high = mix(high + low, below.high[to] ?? 0, 0x2c1b3c6d);
      }
      level.low[state] = any ? low : 0;
      level.high[state] = any ? high | 1 : 0;
    }
    hashes.push((below = level));
  }
  return hashes.reverse();
}

/** The one form of a set, whatever tables it came from. It serves words only: no answer rests on a hash. */
export function diagramOf(machine: Machine): Node {
  const { symbols, next } = machine;
  const hashes = hashesOf(machine);
  const known = new Map<string, Node>();

  function nodeAt(state: number, length: number): Node {
    const [level, below] = hashes.slice(length, length + 2);
    if (!level?.high[state] || !below) return nothing;
    const hash = level.low[state] ?? 0;
    return entryOf(known, `${length} ${hash} ${level.high[state]}`, () => {
      const row = next[state] ?? [];
      const columns = symbols
        .split('')
        .map((character, column) => ({ character, column }))
        .filter(({ column }) => !alike(below, row[column], row[symbols.length]));
      const rest = nodeAt(row[symbols.length] ?? 0, length + 1);
      return {
        branches: lazy(() =>
          columns.map(({ character, column }) => [character, nodeAt(row[column] ?? 0, length + 1)] as const),
        ),
        rest,
        lengths: rest.lengths | (acceptsAt(machine, state, length) ? lengthBit(length) : 0n),
        plain: columns.length === 0 && rest.plain,
        hash,
      };
    });
  }
  return nodeAt(0, 0);
}
