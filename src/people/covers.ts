// Where everyone is in exactly one list, as with classes of service, an entry with an end date is a stay away from home.
import { earlier } from '../model/days.js';
import type { Manifest } from '../model/kind.js';
import { entryOf } from '../model/memo.js';
import { caseless, listed } from '../model/names.js';
import type { Diagnostic } from '../model/problems.js';
import type { Route } from './expand.js';
import type { ResolvedList } from './lists.js';

export interface Covers {
  /** People's own manifests, each without the field that names their home. */
  readonly absentees: ReadonlyMap<Manifest, Manifest>;
  /** For each list that someone would have no way out of. */
  readonly warnings: readonly Diagnostic[];
}

/**
 * Of the lists that give someone, the entry that ends first counts while it lasts, and the others leave them out.
 * `users` are people's own manifests.
 */
export function settleCovers(lists: readonly ResolvedList[], users: readonly Manifest[]): Covers {
  const away = new Map<string, { list: ResolvedList; account: string; route: Route }>();
  for (const list of lists.filter(({ nextEnd }) => nextEnd !== undefined)) {
    for (const account of list.present) {
      const key = caseless(account);
      const [route, known] = [list.routes().get(key), away.get(key)?.route.until];
      if (route && earlier(known, route.until) !== known) away.set(key, { list, account, route });
    }
  }
  const absentees = new Map<Manifest, Manifest>();
  if (away.size === 0) return { absentees, warnings: [] };

  const housed = new Set<string>();
  for (const list of lists) {
    list.present = list.present.filter((account) => {
      const key = caseless(account);
      const stay = away.get(key);
      // Two entries that end on the same day are a conflict, which the system's own rules report.
      if (stay === undefined || stay.route.until === list.routes().get(key)?.until) return true;
      housed.add(key);
      return false;
    });
  }
  for (const manifest of users) {
    const key = caseless(manifest.name);
    const list = away.get(key)?.list;
    const { [list?.rule.statedBy ?? '']: home, ...spec } = list ? manifest.spec : {};
    if (!list || typeof home !== 'string' || caseless(home) === caseless(list.manifest.name)) continue;
    housed.add(key);
    absentees.set(manifest, { ...manifest, spec });
  }
  const stranded = new Map<ResolvedList, { accounts: string[]; route: Route }>();
  for (const [key, { list, account, route }] of away) {
    if (!housed.has(key)) entryOf(stranded, list, () => ({ accounts: [], route })).accounts.push(account);
  }
  const warnings = Array.from(stranded, ([{ manifest }, { accounts, route }]): Diagnostic => ({
    severity: 'warning',
    message: `${listed(accounts)} would stay in ${manifest.kind} "${manifest.name}" after the end date, because everyone needs one ${manifest.kind}. List them also in the one that they return to.`,
    position: route.roster.position(route.index),
  }));
  return { absentees, warnings };
}
