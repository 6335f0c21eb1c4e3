const joint = '. Also, ';

/** Each of the things that must turn out well for a holding with this `unconfirmed` to be held. */
const doubtsIn = (unconfirmed: string | undefined): string[] => unconfirmed?.split(joint) ?? [];

/** For what rests on several unknowns. It keeps them all, so that a diff sees when one is lifted. */
export function allDoubts(...doubts: readonly (string | undefined)[]): string | undefined {
  return [...new Set(doubts.flatMap(doubtsIn))].join(joint) || undefined;
}

/** Whether what has the first doubt is held whenever what has the second is. */
export function isAsSure(first: string | undefined, second: string | undefined): boolean {
  if (first === undefined || first === second) return true;
  return second?.includes(joint) === true && doubtsIn(first).every((one) => doubtsIn(second).includes(one));
}
