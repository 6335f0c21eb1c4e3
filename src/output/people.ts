import { teamSteps } from '../model/people.js';
import type { Offboarded } from '../operations/offboard.js';
import type { Held, Shown, ShownPlace, ShownTarget } from '../operations/show.js';
import { groupLabel } from '../people/standing.js';

function heldLine({ label, sensitive, unconfirmed }: Held): string {
  return `    ${label}${sensitive ? ' (sensitive)' : ''}${unconfirmed === undefined ? '' : `, but ${unconfirmed}`}`;
}

function placeLines({ group, position, teams, until, overdue, reason, holds }: ShownPlace): string[] {
  const facts = [
    ...(teams.length > 0 ? [`through ${teamSteps({ teams }).join(' → ')}`] : []),
    position ? `${position.file}:${position.line}` : 'no manifest gives this',
    ...(until === undefined ? [] : [overdue ? `ended ${until} and not yet removed` : `until ${until}`]),
  ];
  const lines = new Set(holds.filter(({ implied }) => !implied).map(heldLine));
  return [
    `  ${group ? groupLabel(group) : 'Without a group'}: ${facts.join(', ')}${reason === undefined ? '' : ` (${reason})`}`,
    ...(lines.size > 0 ? lines : ['    nothing by itself']),
  ];
}

function targetLines(
  person: string,
  { name, source, account, found, inactive, left, access }: ShownTarget,
): string[] {
  const facts = [
    found ? account : `${source === 'stored' ? 'nothing lists' : 'no account'} ${account}`,
    ...(inactive === undefined ? [] : [inactive]),
    ...(left === undefined ? [] : [`${person}'s last day is ${left}`]),
  ];
  return [
    `${name}: ${facts.join('; ')}`,
    ...(found && access.length === 0 ? ['  holds nothing'] : access.flatMap(placeLines)),
  ];
}

export function shownLines({ person, targets }: Shown): string[] {
  return targets.flatMap((target, index) => [...(index > 0 ? [''] : []), ...targetLines(person, target)]);
}

/** What follows the plan of a leaver's losses. `targets` are all that the project has. */
export function offboardLines(
  { person, left, due, files, plan }: Offboarded,
  targets: readonly string[],
): string[] {
  const unseen = targets.filter((name) => !plan.targets.some((shown) => shown.name === name));
  return [
    '',
    files.length > 0
      ? `${person}'s last day is ${left}. Changed: ${files.join(', ')}.`
      : `The manifests already say that ${person}'s last day is ${left}.`,
    ...(unseen.length > 0 ? [`That also holds on the targets not shown: ${unseen.join(', ')}.`] : []),
    due
      ? 'Nothing is applied yet. Commit the change for review, or run "ringfence expire" to make only these removals.'
      : 'Commit the change for review. The first apply or "ringfence expire" after that day makes the removals.',
  ];
}
