import type { PersonSpec } from '../generated/ringfence/Person.js';
import type { PolicySpec } from '../generated/ringfence/Policy.js';
import type { TeamSpec } from '../generated/ringfence/Team.js';
import { earlier, type Day } from '../model/days.js';
import type { Kind, Manifest } from '../model/kind.js';
import { entryOf, lazy } from '../model/memo.js';
import { caseless } from '../model/names.js';
import type { People, ResolvedPolicy } from '../model/people.js';
import type { Diagnostic, Locate } from '../model/problems.js';
import type { Optional, Withdrawal } from '../reconcile/withdrawals.js';
import { indexAccounts } from './accounts.js';
import { settleCovers } from './covers.js';
import { isPlain, membershipIn, resolveList, type Context, type ResolvedList } from './lists.js';
import { peopleOver } from './people.js';
import { indexTeams, teamIn, type ReportError, type Roster } from './teams.js';

interface Scope {
  readonly teams: readonly Manifest<TeamSpec>[];
  readonly persons: readonly Manifest<PersonSpec>[];
  /** The text of documents too faulty to use. */
  readonly unreadable: readonly string[];
}

export interface ResolveInput {
  readonly target: string;
  /** Every target of the project, selected or not. */
  readonly targets: readonly string[];
  readonly kinds: readonly Kind[];
  readonly day: Day;
  /** From the `people` folders. */
  readonly shared: Scope;
  readonly own: Scope & {
    readonly manifests: readonly Manifest[];
    readonly policies: readonly Manifest<PolicySpec>[];
  };
}

/** All but `people` and `diagnostics` is input for the desired state, which sees account names only. */
export interface Resolution {
  readonly manifests: readonly Manifest[];
  readonly policies: readonly ResolvedPolicy[];
  readonly withdrawals: readonly Withdrawal[];
  readonly leavers: readonly string[];
  /** Absent when every list has names only. */
  readonly optional?: Optional;
  readonly people: People;
  readonly diagnostics: readonly Diagnostic[];
}

function checkList(
  { roster, ofPeople, manifest }: ResolvedList,
  { teams }: Context,
  error: ReportError,
): void {
  if (ofPeople) return teams.check(roster);
  const index = roster.entries.findIndex(teamIn);
  if (index >= 0)
    error(
      roster.position(index),
      `a team stands for people, and the members of ${manifest.kind} "${manifest.name}" are not people. List them by name.`,
    );
}

/** The manifest with plain lists. A fault in one of their names is shown at the entry that gives it. */
function withLists(manifest: Manifest, lists: readonly ResolvedList[]): Manifest {
  if (lists.every(({ present, roster }) => present === roster.entries)) return manifest;
  const locate: Locate = (path) => {
    const [top, field, name] = path;
    const list = lists.find((one) => top === 'spec' && one.field === field);
    const route = typeof name === 'string' ? list?.routes().get(caseless(name)) : undefined;
    return route ? route.roster.position(route.index) : manifest.locate(path);
  };
  const plain = Object.fromEntries(lists.map(({ field, present }) => [field, present]));
  return { ...manifest, spec: { ...manifest.spec, ...plain }, locate };
}

/** `only` has other items than people, such as groups, which stay as they are. */
function resolvePolicy(policy: Manifest<PolicySpec>, context: Context): [ResolvedPolicy, ResolvedList?] {
  const { only } = policy.spec;
  if (only === undefined) return [policy];
  const list = resolveList(policy, 'only', { shape: 'set' }, context);
  context.teams.check(list.roster);
  const { departure } = context.accounts;
  const allowed = list.present.filter((account) => !departure(account)?.ended || list.namesDirectly(account));
  const others = only.filter((item) => typeof item !== 'string' && !('team' in item));
  const items = [...new Set(allowed), ...others];
  const locate: Locate = (path) => {
    const [top, field, step, ...rest] = path;
    if (top !== 'spec' || field !== 'only' || step === undefined) return policy.locate(path);
    const item = typeof step === 'number' ? items[step] : step;
    if (typeof item === 'object') return policy.locate([top, field, only.indexOf(item), ...rest]);
    const route = list.routes().get(caseless(item ?? ''));
    return route ? route.roster.position(route.index) : policy.locate(path);
  };
  const optional = (account: string): boolean =>
    departure(account)?.ended === true || !list.namesDirectly(account);
  return [{ ...policy, spec: { ...policy.spec, only: items }, locate, optional }, list];
}

/** Turns teams, end dates and people's own names into plain lists of accounts, for one target on one day. */
export function resolvePeople(input: ResolveInput): Resolution {
  const { shared, own, day } = input;
  const diagnostics: Diagnostic[] = [];
  const error: ReportError = (position, message) =>
    void diagnostics.push({ severity: 'error', message, position });
  const teams = indexTeams([...shared.teams, ...own.teams], [...shared.unreadable, ...own.unreadable], error);
  const peopleKind = input.kinds.find(({ people }) => people)?.name;
  const users = own.manifests.filter(({ kind }) => kind === peopleKind);
  const accounts = indexAccounts({ ...input, users, scopes: [shared.persons, own.persons] }, teams, error);
  const context: Context = { teams, accounts, day };

  const fieldsOf = new Map(
    input.kinds.map(({ name, lists = {} }) => [
      name,
      Object.entries(lists).filter(([, rule]) => rule.members || rule.moves),
    ]),
  );
  const listsOf = new Map<Manifest, ResolvedList[]>();
  const exclusive = new Map<object, ResolvedList[]>();
  const listsIn = (manifest: Manifest): ResolvedList[] =>
    (fieldsOf.get(manifest.kind) ?? [])
      .filter(([field]) => manifest.spec[field] !== undefined)
      .map(([field, rule]) => resolveList(manifest, field, rule, context));
  // Most lists have only accounts' own names, and are looked at only if someone asks where a member comes from.
  const isAsWritten = ({ kind, spec }: Manifest): boolean =>
    (fieldsOf.get(kind) ?? []).every(
      ([field, { moves }]) =>
        spec[field] === undefined ||
        (!moves && !accounts.renames && isPlain(spec[field] as Roster['entries'])),
    );
  for (const manifest of own.manifests) {
    if (isAsWritten(manifest)) continue;
    const lists = listsIn(manifest);
    listsOf.set(manifest, lists);
    for (const list of lists) {
      if (!list.plain) checkList(list, context, error);
      if (list.rule.moves) entryOf(exclusive, list.rule, () => []).push(list);
    }
  }
  const covers = Array.from(exclusive.values(), (lists) => settleCovers(lists, users));
  const absentees = new Map(covers.flatMap((one) => [...one.absentees]));

  // The desired state copies manifests to respell their names, and keeps `locate`.
  const byLocate = new Map<Locate, readonly ResolvedList[]>();
  const manifests = own.manifests.map((manifest) => {
    const lists = listsOf.get(manifest);
    const resolved = lists ? withLists(manifest, lists) : (absentees.get(manifest) ?? manifest);
    if (lists) byLocate.set(resolved.locate, lists);
    return resolved;
  });
  const policies = own.policies.map((written) => {
    const [policy, list] = resolvePolicy(written, context);
    if (list) byLocate.set(policy.locate, [list]);
    return policy;
  });
  const optional: Optional = ({ locate }, field, name) => {
    const list = byLocate.get(locate)?.find((one) => one.field === field);
    if (list === undefined || list.plain || list.namesDirectly(name)) return undefined;
    const team = membershipIn(list, name, context)?.teams.at(-1);
    return team && `team ${team}`;
  };

  const lists = [...listsOf.values()].flat();
  const everyList = lazy(() =>
    own.manifests.flatMap((manifest) => listsOf.get(manifest) ?? listsIn(manifest)),
  );
  const arePlain = lists.every(({ plain }) => plain);
  const ends = [
    ...[...byLocate.values()].flat().map(({ nextEnd }) => nextEnd),
    ...accounts.departures.map(({ left, ended }) => (ended ? undefined : left)),
  ];
  return {
    manifests,
    policies,
    withdrawals: lists
      .filter(({ ended }) => ended.length > 0)
      .map(({ manifest: { kind, name }, field, ended }) => ({ kind, name, field, entries: ended })),
    leavers: accounts.departures.filter(({ ended }) => ended).map(({ account }) => account),
    optional: arePlain ? undefined : optional,
    people: peopleOver(everyList, context, { arePlain, validUntil: ends.reduce(earlier, undefined) }),
    diagnostics: diagnostics.concat(covers.flatMap(({ warnings }) => warnings)),
  };
}
