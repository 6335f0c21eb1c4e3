// Lists of people. Teams and dates reach beyond one list, so pull edits neither.
import type { MemberEntry } from '../../generated/member.js';
import type { Change, ListChange } from '../../model/change.js';
import type { AccessList, Manifest } from '../../model/kind.js';
import { caseless, listed } from '../../model/names.js';
import { personIn } from '../../people/teams.js';
import { labelOf, stepIn, type Step, type View } from './view.js';

/** Where everyone is in one list, a person's own manifest may say which. */
function ownChoice(
  view: View,
  kind: string,
  account: string,
): { manifest: Manifest; field: string } | undefined {
  for (const { name, people, references = [] } of view.target.system.kinds) {
    const manifest = people ? view.manifestOf(name, account) : undefined;
    const field = references.find(({ to, path }) => to === kind && manifest?.spec[path] !== undefined)?.path;
    if (manifest && field !== undefined) return { manifest, field };
  }
  return undefined;
}

/** Why the name of someone whom the backend has in a list cannot simply be written into it. */
function obstacleToAdding(
  { loaded: { people, persons }, target }: View,
  change: Change,
  field: string,
  account: string,
): Step | undefined {
  const fact = `${account} is in ${labelOf(change)} on ${target.name}`;
  const [departure, membership] = [people.departure(account), people.membership(change, account, field)];
  const otherwise = 'Change this date, or run "ringfence expire" to remove them.';
  if (membership?.ended && !membership.leaves)
    return {
      obstacle: `${fact}, but that ended on ${membership.until}. ${otherwise}`,
      position: () => membership.position(),
    };
  if (departure?.ended)
    return {
      obstacle: `${fact}, but left on ${departure.left}. ${otherwise}`,
      position: () => departure.position(),
    };
  const other = people.accountOf(people.personOf(account));
  const namesake =
    caseless(other) === caseless(account)
      ? undefined
      : persons.find(({ name }) => caseless(name) === caseless(account));
  return (
    namesake && {
      obstacle: `${fact}, but in a list that name stands for the account "${other}". Rename this Person, or give the account a Person of its own.`,
      position: () => namesake.locate(['spec', 'accounts']),
    }
  );
}

/** `holderOf` gives the object whose list the backend has an account in. */
export function memberSteps(
  view: View,
  change: Change,
  { moves }: AccessList,
  { path: field, added, removed }: ListChange,
  holderOf: (account: string) => string | undefined,
): Step[] {
  const { people } = view.loaded;
  const steps: Step[] = [];
  const [adds, removes]: [string[], string[]] = [[], []];
  for (const account of removed as readonly string[]) {
    if (people.membership(change, account, field)?.ended === false) continue;
    if (moves && ownChoice(view, change.kind, account)) continue;
    const obstacle = obstacleToAdding(view, change, field, account);
    if (obstacle) steps.push(obstacle);
    else adds.push(people.personOf(account));
  }
  for (const account of added as readonly string[]) {
    const membership = people.membership(change, account, field);
    const [team] = membership?.teams ?? [];
    const [choice, value] = moves ? [ownChoice(view, change.kind, account), holderOf(account)] : [];
    if (choice && value !== undefined)
      steps.push(
        stepIn(
          choice.manifest,
          { action: 'set', path: [choice.field], value },
          `set ${choice.field} to ${value}`,
        ),
      );
    if (membership?.ended !== false) continue;
    if (team === undefined) removes.push(membership.person);
    else
      steps.push({
        obstacle: `${account} is not in ${labelOf(change)} on ${view.target.name}, but team "${team}" puts them there, and may give them more. If they have left the team, remove this entry, or remove them from its source.`,
        position: () => membership.position(),
      });
  }

  const manifest = view.manifestOf(change.kind, change.name);
  const [path, gone] = [[field], new Set(removes.map(caseless))];
  const matches = (item: unknown): boolean => gone.has(caseless(personIn(item as MemberEntry)?.trim() ?? ''));
  if (manifest && adds.length > 0)
    steps.push(stepIn(manifest, { action: 'add', path, items: adds }, `add ${listed(adds)} to ${field}`));
  if (manifest && gone.size > 0)
    steps.push(
      stepIn(
        manifest,
        { action: 'remove', path, matches },
        `remove ${listed(removes)} from ${field}`,
        removes,
      ),
    );
  return steps;
}
