import type { Grant, Holders, Permission } from '../../model/access-review.js';
import type { Holding } from '../../model/evaluation.js';
import { labelOf } from '../../model/extent.js';
import { entryOf, remembered } from '../../model/memo.js';
import { caseless, compare, counted } from '../../model/names.js';

export const byName = (a: string, b: string): number => compare(caseless(a), caseless(b)) || compare(a, b);

const membersNamed = 10;

function permissionOf({ permission, extent, sensitive, opens, broad }: Holding): Permission {
  const words = extent.words();
  const { object, over } = words;
  const rest = (over?.count ?? 0) - membersNamed;
  const more = rest > 0 ? ` and ${counted(rest, 'more', 'more')}` : '';
  return {
    label: labelOf(permission, words),
    permission,
    object,
    over: over && over.first(membersNamed).join(', ') + more,
    ...(sensitive && { sensitive }),
    ...(broad && { broad }),
    escalation: opens?.how,
  };
}

const doubtOf = ({ unconfirmed, extent }: Holding): string | undefined => unconfirmed ?? extent.inexact;

/** The outermost holding that includes one. Nothing sensitive hides in what is not, and nothing certain in a doubt. */
function coverOf(holding: Holding): Holding | undefined {
  let cover: Holding | undefined;
  for (let above = holding.includedIn; above; above = above.includedIn) {
    const hides = holding.sensitive && !above.sensitive;
    const weakens = doubtOf(above) !== undefined && doubtOf(holding) === undefined;
    if (!above.tacit && !hides && !weakens) cover = above;
  }
  return cover;
}

export interface Numbering extends Pick<Holders, 'permissions' | 'grants'> {
  readonly numbered: (holdings: readonly Holding[]) => number[];
}

/** Gives an index to each permission and grant of some lists. */
export function numbering(lists: Iterable<readonly Holding[]>): Numbering {
  const distinct = new Set<Holding>();
  for (const list of lists) for (const holding of list) if (!holding.tacit) distinct.add(holding);
  const described = remembered(permissionOf);
  const sorted = [...distinct].sort(
    (a, b) =>
      Number(b.sensitive ?? false) - Number(a.sensitive ?? false) ||
      Number(b.broad ?? false) - Number(a.broad ?? false) ||
      Number(b.opens !== undefined) - Number(a.opens !== undefined) ||
      byName(described(a).label, described(b).label) ||
      compare(doubtOf(a) ?? '', doubtOf(b) ?? ''),
  );

  const permissions: Permission[] = [];
  const labels = new Map<string, number>();
  const indexOf = remembered((holding: Holding) => {
    const permission = described(holding);
    const key = `${permission.sensitive} ${permission.label}`;
    return entryOf(labels, key, () => permissions.push(permission) - 1);
  });
  sorted.forEach((holding) => indexOf(holding));

  const grants: Grant[] = [];
  const keys = new Map<string, number>();
  const numbers = new Map<Holding, number>();
  for (const holding of sorted.toSorted((a, b) => indexOf(a) - indexOf(b))) {
    const cover = coverOf(holding);
    const [permission, unconfirmed] = [indexOf(holding), doubtOf(holding)];
    const includedIn = cover && indexOf(cover) !== permission ? indexOf(cover) : undefined;
    const add = (): number => grants.push({ permission, unconfirmed, includedIn }) - 1;
    numbers.set(holding, entryOf(keys, `${permission} ${includedIn} ${unconfirmed}`, add));
  }
  const numbered = (holdings: readonly Holding[]): number[] =>
    [...new Set(holdings.flatMap((holding) => numbers.get(holding) ?? []))].sort((a, b) => a - b);
  return { permissions, grants, numbered };
}
