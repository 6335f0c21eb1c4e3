import { acceptsAt, digits, keypad, memberLengths, type Machine } from './machine.js';

interface Attempt {
  readonly text: string;
  readonly cost: number;
}

/** Digits that a phone system is least likely to give a meaning of their own come first. */
const preferred = '5234678910#+';

function costOf(character: string, wanted: string): number {
  if (character === wanted) return 0;
  if (digits.includes(character) && wanted !== '+') return 1;
  return preferred.includes(character) ? 3 : 20;
}

/**
 * The member of the model's length that differs least from it. Among equals it is the first in the order of
 * `characters`, so the way in which the machine was built has no say.
 */
function nearest(
  machine: Machine,
  model: string,
  characters: readonly [string, number][],
  below = Infinity,
): Attempt | undefined {
  let attempts: [state: number, attempt: Attempt][] = [[0, { text: '', cost: 0 }]];
  for (const wanted of model) {
    const best = new Map<number, Attempt>();
    for (const [state, { text, cost }] of attempts) {
      for (const [character, column] of characters) {
        const to = machine.next[state]?.[column] ?? 0;
        const total = cost + costOf(character, wanted);
        if (total >= (best.get(to)?.cost ?? below)) continue;
        // Taking it out first keeps the map in the order of the texts.
        best.delete(to);
        best.set(to, { text: text + character, cost: total });
      }
    }
    attempts = [...best];
  }
  const members = attempts.filter(([state]) => acceptsAt(machine, state, model.length));
  return members.map(([, attempt]) => attempt).sort((a, b) => a.cost - b.cost)[0];
}

/** A member of a set that is not empty, as like one of the `familiar` numbers as the set allows. */
export function exampleOf(machine: Machine, familiar: readonly string[]): string {
  const { symbols } = machine;
  const keys = [...preferred].map((key): [string, number] => [key, symbols.indexOf(key)]);
  let usual: Attempt | undefined;
  for (const model of familiar) usual = nearest(machine, model, keys, usual?.cost) ?? usual;
  if (usual) return usual.text;

  const letters = [...new Set(`abcdefghijklmnopqrstuvwxyz${symbols.slice(keypad.length)}*`)];
  const every = [
    ...keys,
    ...letters.map((letter): [string, number] => [
      letter,
      symbols.includes(letter) ? symbols.indexOf(letter) : symbols.length,
    ]),
  ];
  const found: string[] = [];
  for (const length of memberLengths(machine)) {
    const text = nearest(machine, '5'.repeat(length), every)?.text ?? '';
    // A URI has something on both sides of its @.
    if (!/^@|@$|@\./.test(text)) return text;
    if (found.push(text) > 2) break;
  }
  return found[0] ?? '';
}
