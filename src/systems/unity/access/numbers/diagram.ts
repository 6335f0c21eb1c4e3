import { acceptsAt, lengthBit, levels, type Machine } from './machine.js';

/** What may follow some start of a number. Two nodes of one diagram at one depth are equal only if they are one. */
export interface Node {
  /** The characters that lead elsewhere than `rest` does. */
  readonly branches: readonly (readonly [character: string, node: Node])[];
  /** Where any other character leads. Absent where nothing can follow. */
  readonly rest?: Node;
  /** The total lengths that are accepted along `rest` alone. */
  readonly lengths: bigint;
  /** Only the length matters from here on. */
  readonly plain: boolean;
  /** Depends on the set alone. */
  readonly hash: number;
}

const nothing: Node = { branches: [], lengths: 0n, plain: true, hash: 0 };

export function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x9e3779b1);
  return ((mixed ^ (mixed >>> 15)) + 1) >>> 0;
}

/** The one form of a set, whatever tables it came from. */
export function diagramOf(machine: Machine): Node {
  const { symbols } = machine;
  const numbers = new Map([[nothing, 0]]);
  let below = new Map<number, Node>();
  for (const [length, states] of [...levels(machine)].reverse()) {
    const level = new Map<number, Node>();
    const known = new Map([['false 0', nothing]]);
    for (const state of states) {
      const row = machine.next[state] ?? [];
      const rest = below.get(row[symbols.length] ?? -1) ?? nothing;
      const accepted = acceptsAt(machine, state, length);
      const branches: [string, Node][] = [];
      let key = `${accepted} ${numbers.get(rest)}`;
      let hash = mix(rest.hash, Number(accepted));
      for (let column = 0; column < symbols.length; column++) {
        const node = below.get(row[column] ?? -1) ?? nothing;
        if (node === rest) continue;
        branches.push([symbols.charAt(column), node]);
        key += ` ${column}:${numbers.get(node)}`;
        hash = mix(mix(hash, symbols.charCodeAt(column)), node.hash);
      }
      let node = known.get(key);
      if (node === undefined) {
        const lengths = rest.lengths | (accepted ? lengthBit(length) : 0n);
        node = { branches, rest, lengths, plain: branches.length === 0 && rest.plain, hash };
        known.set(key, node);
        numbers.set(node, numbers.size);
      }
      level.set(state, node);
    }
    below = level;
  }
  return below.get(0) ?? nothing;
}
