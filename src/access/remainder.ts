import { isAsSure } from '../model/doubts.js';
import type { Holding, Source } from '../model/evaluation.js';
import type { Extent } from '../model/extent.js';
import { entryOf, remembered } from '../model/memo.js';
import type { Holdings } from './census.js';

/** A part of a holding that the other side lacks. */
export interface Piece {
  readonly holding: Holding;
  readonly extent: Extent;
  /** The holding is certain, and the other side may have this part too. */
  readonly doubt?: string;
}

export type Remainder = readonly Piece[];

const nothing: Remainder = [];

export function byPermission(holdings: Holdings): Map<string, Holding[]> {
  const index = new Map<string, Holding[]>();
  for (const holding of holdings) entryOf(index, holding.permission, () => []).push(holding);
  return index;
}

/** A doubt is no cover, unless the piece has it too: only then do both sides turn out alike. */
const settles = (cover: Holding, { holding }: Piece): boolean =>
  isAsSure(cover.unconfirmed, holding.unconfirmed);

function uncovered(piece: Piece, covers: Holdings): Piece[] {
  let extent: Extent | undefined = piece.extent;
  for (const cover of covers) {
    if (settles(cover, piece)) extent = extent.minus(cover.extent);
    if (!extent) return [];
  }
  const pieces: Piece[] = [];
  if (piece.holding.unconfirmed === undefined && piece.doubt === undefined) {
    for (const cover of covers) {
      const shared: Extent | undefined =
        cover.unconfirmed === undefined ? undefined : extent.meet(cover.extent);
      if (!shared) continue;
      pieces.push({ holding: piece.holding, extent: shared, doubt: cover.unconfirmed });
      extent = extent.minus(cover.extent);
      if (!extent) return pieces;
    }
  }
  return [...pieces, extent === piece.extent ? piece : { ...piece, extent }];
}

/** The source that is reached by the same steps. It is the likeliest to leave nothing. */
function twinIn(sources: readonly Source[], steps: Source['through']): Source | undefined {
  for (const source of sources) {
    const { through } = source;
    let at = 0;
    while (at < steps.length && through[at] === steps[at]) at++;
    if (at === steps.length && at === through.length) return source;
  }
  return undefined;
}

/**
 * Returns a function that gives what one source has and some others lack. Each step is remembered, and one that
 * takes nothing away returns what it was given, so people with overlapping groups share nearly all of the work.
 */
export function subtraction({ unlisted = false } = {}): (
  source: Source,
  others: readonly Source[],
) => Remainder {
  const shown = remembered((holdings: Holdings) =>
    holdings.filter((held) => !held.tacit || (unlisted && held.extends !== undefined)),
  );
  const indexOf = remembered((holdings: Holdings) => byPermission(shown(holdings)));
  const piecesOf = remembered((holdings: Holdings): Remainder =>
    shown(holdings).map((holding) => ({ holding, extent: holding.extent })),
  );

  function subtract(remainder: Remainder, other: Holdings): Remainder {
    const [twins, index] = [shown(other), indexOf(other)];
    const left = remainder.flatMap((piece, at) => {
      const { permission } = piece.holding;
      // An unchanged role has the same holding in the same place, which spares the search.
      const twin = twins[at];
      if (twin?.permission === permission && settles(twin, piece) && !piece.extent.minus(twin.extent))
        return [];
      const covers = index.get(permission);
      return covers ? uncovered(piece, covers) : piece;
    });
    if (left.length === 0) return nothing;
    return left.length === remainder.length && left.every((piece, at) => piece === remainder[at])
      ? remainder
      : left;
  }
  const less = remembered((remainder: Remainder) =>
    remembered((other: Holdings) => subtract(remainder, other)),
  );

  return ({ through, holdings }, others) => {
    let remainder = piecesOf(holdings);
    const same = twinIn(others, through);
    if (same) remainder = less(remainder)(same.holdings);
    for (const other of others) {
      if (remainder === nothing) break;
      if (other !== same) remainder = less(remainder)(other.holdings);
    }
    return remainder;
  };
}
