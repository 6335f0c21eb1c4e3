import type { Day } from '../model/days.js';
import type { GroupName } from '../model/evaluation.js';
import { entryOf, lazy, remembered } from '../model/memo.js';
import { caseless, loose } from '../model/names.js';
import type { People } from '../model/people.js';
import { personOn } from './expand.js';
import { membershipIn, type Context, type ResolvedList } from './lists.js';

/** Finds a group's lists under the server's spelling, and under the name that it has until a rename is applied. */
function listFinder(lists: () => readonly ResolvedList[]): (group: GroupName) => readonly ResolvedList[] {
  const indexBy = (key: (name: string) => string, previous: boolean): Map<string, ResolvedList[]> => {
    const index = new Map<string, ResolvedList[]>();
    for (const list of lists()) {
      const { kind, name, previousNames } = list.manifest;
      for (const one of previous ? previousNames : [name])
        entryOf(index, `${kind}/${key(one)}`, () => []).push(list);
    }
    return index;
  };
  const indexes = lazy(
    () => [indexBy(caseless, false), indexBy(caseless, true), indexBy(loose, false)] as const,
  );
  const inKind = remembered((kind: string) =>
    remembered((name: string) => {
      const [exact, previous, vendors] = indexes();
      const key = `${kind}/${caseless(name)}`;
      return exact.get(key) ?? previous.get(key) ?? vendors.get(`${kind}/${loose(name)}`) ?? [];
    }),
  );
  return ({ kind, name }) => inKind(kind)(name);
}

export function peopleOver(
  lists: () => readonly ResolvedList[],
  context: Context,
  { arePlain, validUntil }: { arePlain: boolean; validUntil: Day | undefined },
): People {
  const { accountOf, personOf, departure, departures } = context.accounts;
  const listsOf = listFinder(lists);
  return {
    day: context.day,
    validUntil,
    used: departures.length > 0 || !arePlain,
    departures,
    accountOf,
    personOf,
    departure,
    membership(group, account, field) {
      for (const list of listsOf(group)) {
        if (field !== undefined && list.field !== field) continue;
        const { suffix } = list.rule;
        const name =
          suffix && !field && account.endsWith(suffix) ? account.slice(0, -suffix.length) : account;
        const found = membershipIn(list, name, context);
        if (found) return found;
      }
      return undefined;
    },
    dated: lazy(() =>
      lists().flatMap((list) => {
        if (list.nextEnd === undefined && list.ended.length === 0 && departures.length === 0) return [];
        const group = { kind: list.manifest.kind, name: list.manifest.name };
        return [...list.routes()].flatMap(([key, route]) => {
          if (route.until === undefined && !departure(key)) return [];
          const account = list.ofPeople ? accountOf(personOn(route)) : personOn(route);
          const membership = membershipIn(list, account, context);
          return membership?.until === undefined ? [] : { ...membership, group, account };
        });
      }),
    ),
  };
}
