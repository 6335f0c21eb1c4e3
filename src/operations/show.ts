import { stepsInto } from '../access/chains.js';
import type { Day } from '../model/days.js';
import type { GroupName, Holding } from '../model/evaluation.js';
import { labelOf } from '../model/extent.js';
import { caseless, loose } from '../model/names.js';
import type { TargetPlan } from '../model/plan.js';
import type { Position } from '../model/problems.js';
import { placesOf, type Place } from '../people/standing.js';
import { withBackend } from '../project/backend.js';
import { pathWithin } from '../project/folders.js';
import { forEachTarget, type Project } from '../project/project.js';
import { evaluate } from './evaluate.js';
import { knownName, personNamed, refuseNamesake, type Listing } from './person.js';
import { planManifests, soundManifests } from './plan.js';

export interface ShowOptions {
  /** Show the state that the plan would leave. */
  readonly planned?: boolean;
  /** With `planned`: on this day. */
  readonly asOf?: Day;
  readonly snapshot?: boolean;
}

export interface Held {
  readonly permission: string;
  readonly object?: string;
  /** Both together, as a person would say it. */
  readonly label: string;
  readonly chain: string;
  readonly sensitive: boolean;
  readonly unconfirmed?: string;
  /** Another one includes it, as update does read. */
  readonly implied?: true;
}

/** One group that the person is in, or what they hold without any. */
export interface ShownPlace {
  readonly group?: GroupName;
  /** The entry that gives it, relative to the project. Absent when no manifest does. */
  readonly position?: Position;
  /** From the person outwards. */
  readonly teams: readonly string[];
  readonly until?: Day;
  /** `until` has passed, and the removal is not applied yet. */
  readonly overdue?: true;
  readonly reason?: string;
  readonly holds: readonly Held[];
}

export interface ShownTarget {
  readonly name: string;
  readonly account: string;
  readonly source: TargetPlan['source'];
  /** Whether the target has the account. A stored one knows only those that something lists. */
  readonly found: boolean;
  /** Why the account cannot be used at present. */
  readonly inactive?: string;
  /** Their last day. */
  readonly left?: Day;
  readonly access: readonly ShownPlace[];
}

export interface Shown {
  readonly person: string;
  readonly targets: readonly ShownTarget[];
}

function isImplied({ includedIn, extent }: Holding): boolean {
  return (
    includedIn !== undefined &&
    (includedIn.broad === true || includedIn.extent.words().object === extent.words().object)
  );
}

/** Where everyone is in exactly one list, their own manifest may say which. */
function statedAt({ target, loaded }: Listing, account: string, group: GroupName): Position | undefined {
  const { kinds } = target.system;
  const { lists = {} } = kinds.find(({ name }) => name === group.kind) ?? {};
  const field = Object.values(lists).find(({ statedBy }) => statedBy)?.statedBy;
  if (field === undefined) return undefined;
  const [peopleKind, key] = [kinds.find(({ people }) => people)?.name, caseless(account)];
  const own = loaded.manifests.find(({ kind, name }) => kind === peopleKind && caseless(name) === key);
  const stated = own?.spec[field];
  return typeof stated === 'string' && loose(stated) === loose(group.name)
    ? own?.locate(['spec', field])
    : undefined;
}

function shownPlace(root: string, listing: Listing, subject: string, { group, sources }: Place): ShownPlace {
  const membership = group && listing.loaded.people.membership(group, subject);
  const position = membership?.position() ?? (group && statedAt(listing, subject, group));
  const holds = sources.flatMap((source) =>
    source.holdings
      .filter(({ tacit }) => !tacit)
      .map((holding): Held => {
        const { permission, via = [], sensitive = false, unconfirmed } = holding;
        const words = holding.extent.words();
        const label = labelOf(permission, words);
        const chain = [subject, ...stepsInto(subject, source, () => membership), ...via, label].join(' → ');
        return {
          permission,
          object: words.object,
          label,
          chain,
          sensitive,
          unconfirmed,
          ...(isImplied(holding) && { implied: true }),
        };
      }),
  );
  return {
    group,
    position: position && { ...position, file: pathWithin(root, position.file) },
    teams: membership?.teams ?? [],
    until: membership?.until,
    ...(membership?.ended && { overdue: true }),
    reason: membership?.reason,
    holds,
  };
}

/** All that someone holds on the selected targets, where the manifests give it, and when it ends. */
export async function showPerson(project: Project, typed: string, options: ShowOptions = {}): Promise<Shown> {
  const { planned, asOf } = options;
  const listings = await forEachTarget(project.targets, async (target) => {
    const loaded = await soundManifests(project, target, planned ? { asOf } : { optional: true });
    return { name: target.name, target, loaded };
  });
  const wanted = personNamed(typed, listings);
  const found = await forEachTarget(listings, async ({ name, target, loaded }) => {
    const { source, state, next } = await withBackend(project, target, options, async (backend) => ({
      source: backend.source,
      ...(planned
        ? await planManifests(project, target, backend, loaded, {})
        : { ...(await backend.read({})), next: undefined }),
    }));
    const evaluation = next ? evaluate(target, next, state) : evaluate(target, state);
    refuseNamesake(typed, wanted, { target, loaded }, evaluation);
    const { people } = loaded;
    const account = people.accountOf(wanted);
    const subjects = [...(placesOf({ state, evaluation }, [account]).get(account) ?? [])];
    const shown = { name, source, account, found: false, left: people.departure(account)?.left, access: [] };
    const targets = subjects.map(([subject, places]): ShownTarget => ({
      ...shown,
      account: subject,
      found: true,
      inactive: evaluation.inactive?.(subject),
      access: places.map((place) => shownPlace(project.root, { target, loaded }, subject, place)),
    }));
    return { targets: targets.length > 0 ? targets : [shown], accounts: evaluation.people() };
  });
  const targets = found.flatMap((one) => one.targets);
  const isOnServer = targets.some((target) => target.found);
  const person = isOnServer
    ? wanted
    : knownName(
        wanted,
        listings,
        found.flatMap(({ accounts }) => accounts),
      );
  return { person, targets };
}
