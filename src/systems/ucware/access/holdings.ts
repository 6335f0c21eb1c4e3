import type { Holding } from '../../../model/legacy-access.js';
import type { State } from '../../../model/state.js';
import { permissions, retired } from '../catalogue.js';
import { allHosts, allUsers, groupsOf, targetsOf } from '../groups.js';
import type { Grant } from './grants.js';
import { remembered, type Roster } from './roster.js';

export interface Holdings {
  ofGroup(group: string): readonly Holding[];
  ofSubject(subject: string): readonly Holding[];
}

/** A holding of its own, because it also appears when the target, not the holder, gains something. */
const impersonation: Holding = {
  permission: 'sudo_user',
  object: 'an administrator',
  sensitive: true,
  escalation: 'can impersonate an administrator',
};

export function holdingsOf(state: State, roster: Roster, grantsOf: (group: string) => Grant[]): Holdings {
  const groups = groupsOf(state);
  const interned = new Map<string, Holding>();

  function holdingOf({ permission, target, reaches, doubt }: Grant): Holding {
    const key = JSON.stringify([permission, target, doubt]);
    const holding: Holding = interned.get(key) ?? {
      permission,
      // Over every host simply means that it is held: "ana gains record_call".
      ...(target !== allHosts && { object: target }),
      ...(reaches && !roster.isOpen(target) && { over: roster.members(target) }),
      ...(permissions.get(permission)?.sensitive && { sensitive: true }),
      ...(doubt !== undefined && { unconfirmed: doubt }),
      ...(permission === 'admin' && { escalation: 'can grant any permission in the admin client' }),
    };
    interned.set(key, holding);
    return holding;
  }

  const isAdminGroup = remembered((name: string) => targetsOf(groups.get(name)?.spec, 'admin').length > 0);
  const hasAdministrator = remembered((name: string) => {
    if (groups.get(name)?.spec.type !== 'user') return false;
    if (name === allUsers && isAdminGroup(name)) return true;
    for (const member of roster.members(name)) if (roster.groupsWith(member).some(isAdminGroup)) return true;
    return false;
  });

  const ofGroup = remembered((name: string) => {
    const grants = grantsOf(name).filter(
      ({ granted, reaches, doubt }) => !retired.has(granted) && (reaches || doubt),
    );
    const holdings = new Set(grants.map(holdingOf));
    if (grants.some(({ permission, target }) => permission === 'sudo_user' && hasAdministrator(target))) {
      holdings.add(impersonation);
    }
    return [...holdings];
  });

  const byPosition = new Map<string, readonly Holding[]>();
  function ofSubject(subject: string): readonly Holding[] {
    const names = roster.groupsWith(subject);
    const key = names.join('\0');
    let holdings = byPosition.get(key);
    if (!holdings) {
      const all = new Set<Holding>();
      for (const name of names) for (const holding of ofGroup(name)) all.add(holding);
      holdings = [...all].filter((holding) => {
        const wider = widerThan(holding);
        return wider === null || !all.has(wider);
      });
      byPosition.set(key, holdings);
    }
    return holdings;
  }

  /** A permission over some hosts adds nothing to the same one over all of them. */
  const widerThan = remembered(({ permission, object }: Holding): Holding | null =>
    object !== undefined && groups.get(object)?.spec.type === 'host'
      ? holdingOf({ permission, granted: permission, target: allHosts, reaches: true })
      : null,
  );

  return { ofGroup, ofSubject };
}
