import { nothing, type Node } from './diagram.js';
import { isEmpty, lengthBit, split, type Machine } from './machine.js';
import { allowing, compile } from './patterns.js';

/** The narrowest pattern with one star that has a whole set. */
export interface Outline {
  readonly pattern: string;
  /** The set is all of it. */
  readonly exact: boolean;
}

function within(machine: Machine | undefined, other: Machine | undefined): boolean {
  const outside = machine && other && split(machine, other)?.outside;
  return outside !== undefined && isEmpty(outside);
}

/** The ways on from a node that lead to a member. An empty character is any that the node does not name. */
function waysOn(node: Node): (readonly [string, Node])[] {
  return [...node.branches(), ['', node.rest ?? nothing] as const].filter(([, next]) => next !== nothing);
}

const endsAt = (node: Node, length: number): boolean => (node.lengths & lengthBit(length)) !== 0n;

/** The rest of a member, by always taking the first way or the last. */
function walk(from: Node, length: number, choice: 0 | -1): string[] {
  const way = endsAt(from, length) ? undefined : waysOn(from).at(choice);
  return way ? [way[0], ...walk(way[1], length + 1, choice)] : [];
}

/** Wildcards cannot say these. */
const isLiteral = (character: string | undefined): character is string =>
  !!character && !'*?'.includes(character);

export function outlineOf(machine: Machine, root: Node, longest: number): Outline {
  let [start, node] = ['', root];
  while (!endsAt(node, start.length)) {
    const [way, another] = waysOn(node);
    if (!way || another || !isLiteral(way[0])) break;
    [start, node] = [start + way[0], way[1]];
  }
  const numbersOf = (end: string): Machine | undefined =>
    compile({ ...allowing([`${start}*${end}`]), longest });
  // Two members rule out most endings, which spares a search of the whole set.
  const [first, last] = [walk(node, start.length, 0), walk(node, start.length, -1)];
  let end = '';
  for (let back = -1; isLiteral(first.at(back)) && first.at(back) === last.at(back); back--) {
    const longer = first.slice(back).join('');
    if (!within(machine, numbersOf(longer))) break;
    end = longer;
  }
  return { pattern: `${start}*${end}`, exact: end !== '' && within(numbersOf(end), machine) };
}
