import type {
  Account,
  Giver,
  Permission,
  ReviewedGroup,
  Seat,
  TargetReview,
} from '../../model/access-review.js';
import { remembered } from '../../model/memo.js';

/** A grant, with its permissions looked up. */
export interface Held {
  readonly permission: Permission;
  readonly unconfirmed?: string;
  readonly includedIn?: Permission;
}

/** One of an account's groups with what it gives, or what the account has through no group. */
export interface Route extends Omit<Seat, 'group'> {
  /** The group's name, or the steps that stand for one. */
  readonly name: string;
  readonly group?: ReviewedGroup;
  readonly held: readonly Held[];
}

export interface Reader {
  readonly review: TargetReview;
  readonly grants: readonly Held[];
  /** What a group gives its next member. */
  readonly offeredBy: (group: ReviewedGroup) => readonly Held[];
  readonly routesOf: (account: Account) => Route[];
  /** Each permission once, in the review's order, with the routes that give it as surely as any does. */
  readonly heldBy: (account: Account) => (Held & { readonly routes: Route[] })[];
}

export const pick = <T>(items: readonly T[], indexes: readonly number[] = []): T[] =>
  indexes.map((index) => items[index] as T);

/** Of two ways to hold one permission, the certain one counts, and then the one that is given outright. */
const rankOf = ({ unconfirmed, includedIn }: Held): number =>
  (unconfirmed === undefined ? 0 : 2) + (includedIn ? 1 : 0);

/** Follows a review's indexes, for the CSV form and in the browser. */
export function readerOf(review: TargetReview): Reader {
  const grants = review.grants.map(({ permission, unconfirmed, includedIn }): Held => ({
    permission: review.permissions[permission] as Permission,
    unconfirmed,
    includedIn: includedIn === undefined ? undefined : review.permissions[includedIn],
  }));
  const order = new Map(review.permissions.map((permission, index) => [permission, index]));
  function distinct(all: readonly Held[]): Held[] {
    const best = new Map<Permission, Held>();
    for (const held of all) {
      const other = best.get(held.permission);
      if (!other || rankOf(held) < rankOf(other)) best.set(held.permission, held);
    }
    return [...best.values()].sort((a, b) => (order.get(a.permission) ?? 0) - (order.get(b.permission) ?? 0));
  }
  const givenBy = (givers: readonly Giver[]): Held[] =>
    distinct(givers.flatMap(({ list }) => pick(grants, review.lists[list])));

  function routesOf({ profile }: Account): Route[] {
    const givers = pick(review.givers, review.profiles[profile]?.givers);
    const seats = pick(review.seats, review.profiles[profile]?.seats);
    const seated = seats.map((seat): Route => {
      const group = review.groups[seat.group] as ReviewedGroup;
      const held = givenBy(givers.filter((giver) => giver.group === seat.group));
      return { ...seat, name: group.name, group, held };
    });
    const others = givers
      .filter((giver) => !seats.some(({ group }) => group === giver.group))
      .map((giver): Route => {
        const group = giver.group === undefined ? undefined : review.groups[giver.group];
        return { name: group?.name ?? giver.through.join(' → '), group, held: givenBy([giver]) };
      });
    return [...seated, ...others];
  }

  return {
    review,
    grants,
    offeredBy: remembered((group: ReviewedGroup) => distinct(pick(grants, group.grants))),
    routesOf,
    heldBy(account) {
      const routes = routesOf(account);
      const all = distinct(routes.flatMap(({ held }) => held)).map((held) => ({
        ...held,
        routes: [] as Route[],
      }));
      const byPermission = new Map(all.map((held) => [held.permission, held]));
      for (const route of routes) {
        for (const { permission, unconfirmed } of route.held) {
          const best = byPermission.get(permission);
          if (unconfirmed === undefined || best?.unconfirmed !== undefined) best?.routes.push(route);
        }
      }
      return all;
    },
  };
}

/** Where a target's state was read. */
export function originOf({ system, source, url, planned }: TargetReview): string {
  const place = { stored: 'stored', live: url, snapshot: `snapshot of ${url}` }[source];
  return `${system}, ${place}${planned ? ', as planned' : ''}`;
}
