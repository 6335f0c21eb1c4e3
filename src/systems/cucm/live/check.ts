import type { LiveBackendConfig, StepCheck } from '../../../model/backend.js';
import type { Step } from '../../../model/change.js';
import { rememberedFor } from '../../../model/memo.js';
import { listed } from '../../../model/names.js';
import type { State } from '../../../model/state.js';
import { mayUse } from '../access/account.js';
import {
  applicationUserRank,
  factsOf,
  groupsOf,
  highestRank,
  overlapOf,
  ownAccount,
  usersOf,
  type Account,
  type Overlap,
} from '../cluster.js';
import { misreadOverlap, overlapByHand, unfamiliarOverlap } from './overlap.js';
import { listEdits, newSetting } from './session.js';

/** In AXL's schema, where a group is named in a user's list of groups. */
const longestReference = 100;

const mayWrite = rememberedFor((state: State) => mayUse(state, 'AXL'));

function touched(step: Step, list: string): string[] {
  const { added, removed } = listEdits(step, list);
  return [...added, ...removed];
}

/** A new group has the account's rank without any SQL. */
function rankWritten(step: Step, accountRank: number): number | undefined {
  const rank = newSetting<number>(step, step.kind === 'User' ? 'rank' : 'minimumRank');
  return step.action === 'create' && rank === accountRank ? undefined : rank;
}

function undefinedRank(rank: number | undefined, state: State): string | undefined {
  const { ranks } = factsOf(state);
  if (rank === undefined || !ranks || ranks.includes(rank)) return undefined;
  if (ranks.length === 0)
    return 'This release has no user ranks, which came with 11.5(1)SU1. Leave the rank out.';
  return `The cluster has no rank ${rank}; it defines ${ranks.join(', ')}. Add it in User Management > User Settings > User Rank first.`;
}

function outranked(step: Step, state: State, { rank }: Account): string | undefined {
  if (step.kind === 'Role') return undefined;
  const refusal = (what: string): string =>
    `ringfence's account has rank ${rank}, so it may not ${what}. Use an account of rank 1.`;
  if (rankWritten(step, rank) !== undefined) return refusal('set ranks');
  if (step.kind !== 'UserGroup') return undefined;
  const group =
    step.action === 'rename'
      ? groupsOf(state).get(step.previousName)?.spec
      : 'before' in step
        ? step.before
        : undefined;
  if (Number(group?.minimumRank) < rank) return refusal('change a group of a higher rank');
  const higher = [
    ...touched(step, 'members').filter((name) => (usersOf(state).get(name)?.spec.rank ?? highestRank) < rank),
    ...touched(step, 'applicationUsers').filter((name) => applicationUserRank(state, name) < rank),
  ];
  return higher.length > 0 ? refusal(`regroup users of a higher rank (${listed(higher)})`) : undefined;
}

function tokenUser({ kind, name }: Step): string | undefined {
  const isToken = kind === 'User' && /^Token_User_[\da-f-]{36}$/i.test(name);
  return isToken
    ? 'CUCM keeps this user for itself, and refuses to edit it. Remove its manifest.'
    : undefined;
}

function overlongName(step: Step, state: State): string | undefined {
  const users = touched(step, 'applicationUsers');
  if (users.length === 0) return undefined;
  const others = [...groupsOf(state).values()].filter(({ spec }) =>
    users.some((name) => spec.applicationUsers.includes(name)),
  );
  const long = [step, ...others].find(({ name }) => name.length > longestReference);
  return (
    long &&
    `AXL cannot regroup an application user whose groups include a name of more than ${longestReference} characters. Shorten "${long.name}".`
  );
}

export function check(step: Step, state: State, config: LiveBackendConfig): StepCheck {
  if (step.kind === 'EnterpriseParameters') {
    if (overlapOf(state) === undefined) return { refusal: unfamiliarOverlap };
    const overlap = newSetting<Overlap>(step, 'overlappingPrivileges');
    const notes = ['Cisco does not publish how this is stored, so ringfence does not write it.'];
    if (overlap === 'minimum' && factsOf(state).overlapValue === '1') notes.push(misreadOverlap);
    return overlap ? { notes, manual: [overlapByHand(overlap)] } : {};
  }
  const account = ownAccount(state);
  const rank = rankWritten(step, account?.rank ?? highestRank);
  const usesSql = step.kind === 'Role' || rank !== undefined;
  const forbidden = `AXL can change ${step.kind === 'Role' ? 'roles' : 'ranks'} only through SQL, and this target has sqlWrites: false. Make the change in CUCM Administration, or allow sqlWrites.`;
  const refusal =
    (usesSql && config.sqlWrites === false ? forbidden : undefined) ??
    undefinedRank(rank, state) ??
    // An account that only reads makes plans for another to apply, so its own rank is no obstacle.
    (account && account.rank !== highestRank && mayWrite(state)
      ? outranked(step, state, account)
      : undefined) ??
    tokenUser(step) ??
    overlongName(step, state);
  return { ...(usesSql && { notes: ['Uses SQL.'] }), ...(refusal !== undefined && { refusal }) };
}
