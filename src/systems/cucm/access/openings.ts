import type { Means, Opening, Source } from '../../../model/evaluation.js';
import { entryOf, lazy } from '../../../model/memo.js';
import { isSuperUsers } from '../catalogue/standard.js';
import { highestRank, type Group } from '../cluster.js';
import { applicationUserEdge, axlEdge, edges, type Edge, type Move } from './edges.js';
import type { Standing } from './lister.js';
import type { Role } from './roles.js';

/** What there is to obtain. */
export interface Prizes {
  groups(): readonly Group[];
  roles(): readonly Role[];
  ofGroup(group: Group, standing: Standing): readonly Source[];
  ofRole(role: Role, standing: Standing): readonly Source[];
  /** A custom role that has been given every privilege. */
  ofEveryPrivilege(standing: Standing): readonly Source[];
  /** One usable account of each group. Joining groups reaches whatever the others hold. */
  accounts(applicationUsers: boolean): readonly { name: string; sources: readonly Source[] }[];
}

/** A search usually ends at one of the first openings, and a site may have thousands. */
class LazyOpening implements Opening {
  private sources?: readonly Source[];

  constructor(
    readonly step: string,
    private readonly find: () => readonly Source[],
    readonly unconfirmed: string | undefined,
  ) {}

  get obtains(): readonly Source[] {
    return (this.sources ??= this.find());
  }
}

const unsureOfRank = 'and Cisco does not say whether they can raise their own rank';

const isThroughOther = (edge: Edge, move: Move, holder: Standing): boolean =>
  move === 'join' && edge === applicationUserEdge && !holder.applicationUser;

/** A way is shown by the first opening that leads there. Of the doubtful ones, a new password is likeliest to work. */
const placeOf = ({ unconfirmed }: Opening, move: Move): number =>
  unconfirmed === undefined ? 0 : move.endsWith('password') ? 1 : 2;

/** Returns the means that some edges give to someone in a standing. Equal ones are one object. */
export function meansFinder(
  prizes: Prizes,
): (held: readonly Edge[], standing: Standing) => Means | undefined {
  const groups = lazy(() =>
    prizes.groups().toSorted((a, b) => Number(isSuperUsers(b)) - Number(isSuperUsers(a))),
  );

  function openings(edge: Edge, move: Move, holder: Standing): Opening[] {
    const throughOther = isThroughOther(edge, move, holder);
    const applicationUser = holder.applicationUser || throughOther;
    const standing: Standing = { rank: holder.rank, applicationUser, login: 'yes', customRole: true };
    const mark = edge.moves[move];
    const inferred = mark === true ? undefined : mark;
    const means = edge === axlEdge ? ' through AXL' : '';
    const bySql =
      edge === axlEdge && holder.rank > highestRank
        ? `at rank ${holder.rank}, AXL refuses some changes, ${unsureOfRank}`
        : inferred;

    switch (move) {
      case 'join':
        return groups().map(
          (group) =>
            new LazyOpening(
              `${throughOther ? 'puts an application user of theirs in' : 'joins'} ${group.name}${means}`,
              () => prizes.ofGroup(group, standing),
              holder.rank > group.spec.minimumRank
                ? `"${group.name}" does not admit rank ${holder.rank}, ${unsureOfRank}`
                : inferred,
            ),
        );
      case 'add-role':
        return prizes
          .roles()
          .map(
            (role) =>
              new LazyOpening(
                `adds the role ${role.name} to a group of theirs${means}`,
                () => prizes.ofRole(role, standing),
                bySql,
              ),
          );
      case 'edit-role': {
        if (!holder.customRole && edge !== axlEdge) return [];
        const step = `adds privileges to a custom role of theirs${means}`;
        return [{ step, obtains: prizes.ofEveryPrivilege(standing), unconfirmed: bySql }];
      }
      case 'end-user-password':
      case 'application-user-password':
        return prizes.accounts(move === 'application-user-password').map(({ name, sources }) => ({
          step: `resets the password of ${name}`,
          obtains: sources,
          unconfirmed: inferred,
        }));
    }
  }

  /** A move that an earlier edge has too is a new way only if it is surer, or is made as someone else. */
  function movesOf(held: readonly Edge[], holder: Standing): (readonly [Edge, Move])[] {
    const surest = new Map<string, boolean>();
    return held.flatMap((edge) =>
      (Object.keys(edge.moves) as Move[]).flatMap((move) => {
        const key = `${move} ${isThroughOther(edge, move, holder)}`;
        const [earlier, isSure] = [surest.get(key), edge.moves[move] === true];
        if (earlier === true || earlier === isSure) return [];
        surest.set(key, isSure);
        return [[edge, move] as const];
      }),
    );
  }

  const found = new Map<string, Means>();
  return (held, standing) => {
    const [first] = held;
    if (!first) return undefined;
    const { rank, applicationUser, customRole } = standing;
    const numbers = held.map((edge) => edges.indexOf(edge));
    return entryOf(found, [rank, applicationUser, customRole, ...numbers].join(), () => ({
      how: first.how,
      openings: lazy(() =>
        movesOf(held, standing)
          .flatMap(([edge, move]) =>
            openings(edge, move, standing).map((opening) => ({ opening, place: placeOf(opening, move) })),
          )
          .sort((a, b) => a.place - b.place)
          .map(({ opening }) => opening),
      ),
    }));
  };
}
