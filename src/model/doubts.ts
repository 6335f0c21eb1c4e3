const joint = '. Also, ';
const proviso = ', since ';

/** Each of the things that must turn out well for a holding with this `unconfirmed` to be held. */
const doubtsIn = (unconfirmed: string | undefined): string[] => unconfirmed?.split(joint) ?? [];

/** For what rests on several unknowns. It keeps them all, so that a diff sees when one is lifted. */
export function allDoubts(...doubts: readonly (string | undefined)[]): string | undefined {
  return [...new Set(doubts.flatMap(doubtsIn))].join(joint) || undefined;
}

/** A doubt that comes true only if another does, and for a further reason. What has it is the surer of the two. */
export const narrowerDoubt = (doubt: string, reason: string): string => `${doubt}${proviso}${reason}`;

/** Whether what has the first doubt is held whenever what has the second is. */
export function isAsSure(first: string | undefined, second: string | undefined): boolean {
  if (first === undefined || first === second) return true;
  if (second === undefined || !(second.includes(joint) || first.includes(proviso))) return false;
  const others = doubtsIn(second);
  return doubtsIn(first).every((one) =>
    others.some((other) => one === other || one.startsWith(other + proviso)),
  );
}
