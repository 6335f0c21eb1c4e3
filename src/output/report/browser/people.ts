import { soonDays, type Account, type Ending } from '../../../model/access-review.js';
import { entryOf } from '../../../model/memo.js';
import { compare } from '../../../model/names.js';
import { accessOf, accountTags } from './accounts.js';
import { h, type Content } from './dom.js';
import type { Medium } from './media.js';
import { ownerOf, type Found } from './search.js';
import { drawn, listSection, page } from './sections.js';
import { broaderNotice } from './target.js';
import { aside, bdi, link, tag } from './widgets.js';

export interface Person {
  readonly key: string;
  readonly name: string;
  readonly accounts: [Account, Found][];
}

/** Accounts are one person's when they have one name in any letter case, or a Person says so. */
export function peopleIn(targets: readonly Found[]): Person[] {
  const people = new Map<string, Person>();
  for (const found of targets) {
    for (const account of found.matches.listed) {
      const name = ownerOf(account);
      const key = name.toLowerCase();
      entryOf(people, key, () => ({ key, name, accounts: [] })).accounts.push([account, found]);
    }
  }
  return [...people.values()].sort((a, b) => compare(a.key, b.key));
}

export function peoplePage(
  people: readonly Person[],
  targets: readonly Found[],
  medium: Medium,
  none: string,
): HTMLElement {
  const onTarget = ([account, found]: [Account, Found]): Content => {
    const { review } = found.reader;
    const alias = account.person !== undefined && [' ', aside('as ', bdi(account.name))];
    return h(
      'div',
      { class: 'account' },
      h('div', {}, h('b', {}, review.name), alias, accountTags(account, review)),
      h('div', {}, accessOf(account, { ...found, medium }, people.length <= 2)),
    );
  };
  const section = listSection(medium, {
    title: 'By person',
    about:
      'Each person’s accounts on all targets, the teams and groups that they are in, and what those give.',
    noun: 'people',
    headings: ['Person', 'Access'],
    items: people,
    mostPrinted: 500,
    row: ({ name, accounts }) => [link('person', name), accounts.map(onTarget)],
  });
  return page(
    'People',
    targets.map((found) => broaderNotice({ ...found, medium })),
    drawn(section, none, false),
  );
}

const periods: readonly [when: Ending['when'], title: string, about: string][] = [
  ['overdue', 'Overdue', 'The last day has passed, and the access is still there.'],
  ['soon', `Within ${soonDays} days`, 'The last day is included.'],
  ['later', 'Later', ''],
];

export function endingPage(targets: readonly Found[], medium: Medium, none: string): HTMLElement {
  const all = targets
    .flatMap(({ reader: { review }, matches }) =>
      matches.endings.map((ending) => ({ ...ending, target: review.name })),
    )
    .sort((a, b) => compare(a.until, b.until) || compare(a.person ?? a.account, b.person ?? b.account));
  const sections = periods.map(([period, title, about]) =>
    listSection(medium, {
      ...{ title, about, noun: 'end dates', mostPrinted: 500 },
      headings: ['Person', 'Last day', 'Target', 'What ends', 'Reason'],
      items: all.filter(({ when }) => when === period),
      row: ({ account, person, until, when, target, group, teams = [], reason }) => [
        [link('person', person ?? account), person !== undefined && [' ', aside('as ', bdi(account))]],
        when === 'overdue' ? tag(until, 'alert') : until,
        target,
        group
          ? [teams.map((team) => aside('team ', bdi(team), ' → ')), link('group', group.name, target)]
          : 'All access',
        group ? reason : when === 'overdue' ? 'Has left' : 'Leaves',
      ],
    }),
  );
  const day = targets[0]?.reader.review.day;
  return page(
    ['Ends soon ', aside(`as of ${day}`)],
    sections.map((section) => drawn(section, none)),
  );
}
