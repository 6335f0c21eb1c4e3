import type { Account, Permission, TargetReview } from '../../../model/access-review.js';
import { entryOf } from '../../../model/memo.js';
import { counted } from '../../../model/names.js';
import type { Held, Route } from '../reader.js';
import { h, type Content } from './dom.js';
import { ownerOf } from './search.js';
import type { Scene } from './sections.js';
import { aside, bdi, folded, link, tag } from './widgets.js';

export const doubtTag = (doubt: string | undefined): Content => doubt && tag('unconfirmed', 'doubt', doubt);

export const sensitiveTag = ({ sensitive }: Permission): Content => sensitive && tag('sensitive', 'alert');

export function accountTags(
  { administrator, notPerson, inactive, left }: Account,
  { day }: TargetReview,
): Content {
  return [
    administrator && tag('administrator', 'alert'),
    notPerson && tag('not a person'),
    inactive && tag('inactive', 'doubt', inactive),
    left && (left < day ? tag(`left ${left}`, 'alert') : tag(`leaves ${left}`, 'doubt')),
  ];
}

/** It leads to all that the account's owner holds, on every target. */
export function accountName(account: Account, review: TargetReview): Content {
  const alias = account.person !== undefined && [' ', aside('as ', bdi(account.name))];
  return [link('person', ownerOf(account)), alias, accountTags(account, review)];
}

/** "team help-desk → Help Desk, until 2027-01-31" */
export function routeName({ name, group, teams = [], until, reason }: Route, review: TargetReview): Content {
  return [
    teams.map((team) => aside('team ', bdi(team), ' → ')),
    group ? link('group', name, review.name) : name === '' ? aside('Without any group') : bdi(name),
    until &&
      (until < review.day ? tag(`ended ${until}`, 'alert', reason) : tag(`until ${until}`, 'doubt', reason)),
  ];
}

/** What is given outright, each with what goes without saying once it is given. */
export function outright(held: readonly Held[]): Map<Held, Held[]> {
  const heads = new Map(held.filter(({ includedIn }) => !includedIn).map((one) => [one.permission, one]));
  const lines = new Map<Held, Held[]>();
  for (const one of held) {
    const head = one.includedIn && heads.get(one.includedIn);
    const parts = entryOf(lines, head ?? one, () => []);
    if (head) parts.push(one);
  }
  return lines;
}

function summaryOf(held: readonly Held[]): Content {
  const sensitive = held.filter(({ permission }) => permission.sensitive).length;
  return [counted(held.length, 'permission'), sensitive > 0 && tag(`${sensitive} sensitive`, 'alert')];
}

function lines(held: readonly Held[], { reader: { review }, medium, matches }: Scene): Content {
  const name = ({ permission, unconfirmed }: Held): Content => [
    link('permission', permission.label, review.name),
    sensitiveTag(permission),
    doubtTag(unconfirmed),
  ];
  const list = (items: Content[]): HTMLElement =>
    h(
      'ul',
      { class: 'lines' },
      items.map((item) => h('li', {}, item)),
    );
  const items = Array.from(outright(held), ([head, parts]): Content => {
    if (parts.length === 0) return name(head);
    if (medium.printing || matches.byPermission || parts.length === 1)
      return [
        name(head),
        ' ',
        aside('includes ', parts.map(({ permission }) => permission.label).join('; ')),
      ];
    return [name(head), ' ', folded(`includes ${parts.length} more`, () => list(parts.map(name)))];
  });
  return list(items);
}

/** An account's groups, each with its teams and its end. With `open`, also what each gives. */
export function accessOf(account: Account, scene: Scene, open: boolean): Content {
  const { reader, matches, medium } = scene;
  const routes = reader
    .routesOf(account)
    .map((route) => ({ ...route, held: route.held.filter(matches.wants) }))
    .filter(({ held }) => held.length > 0 || !matches.byPermission);
  if (routes.length === 0) return aside('Nothing');
  const details = (): Content => {
    const doubts = new Set(
      routes.flatMap(({ held }) => [...outright(held).keys()].flatMap((one) => one.unconfirmed ?? [])),
    );
    return [
      routes.map((route) =>
        h(
          'div',
          { class: 'route' },
          h('p', {}, routeName(route, reader.review), route.reason && [' ', aside(route.reason)]),
          lines(route.held, scene),
        ),
      ),
      account.inactive && h('p', {}, aside(`Inactive: ${account.inactive}.`)),
      [...doubts].map((doubt) => h('p', {}, aside(`Unconfirmed: ${doubt}.`))),
    ];
  };
  if (open) return details();
  const held = reader.heldBy(account).filter(matches.wants);
  return [
    medium.some(routes, (route) => routeName(route, reader.review)),
    held.length > 0 &&
      (medium.printing ? h('p', {}, aside(summaryOf(held))) : folded(summaryOf(held), details)),
  ];
}
