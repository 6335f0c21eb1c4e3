import type { Remark } from '../../../model/evaluation.js';
import { counted } from '../../../model/names.js';
import type { Held, Reader } from '../reader.js';
import type { Permission, Person } from '../review.js';
import { h, type Content } from './dom.js';
import type { Listing, Medium } from './media.js';
import type { Matches } from './search.js';
import { aside, folded, link, number, permissionLink, table, tag } from './widgets.js';

/** What a section is drawn from, and on. */
export interface Scene {
  readonly reader: Reader;
  readonly matches: Matches;
  readonly medium: Medium;
}

export interface Section {
  readonly title: string;
  readonly about: string;
  readonly count: number;
  readonly body: Content;
}

interface Rows<T> extends Omit<Listing<T>, 'draw' | 'noun'> {
  readonly title: string;
  readonly about: string;
  readonly headings: readonly string[];
  readonly row: (item: T) => Content[];
}

function section<T>({ paged }: Medium, { title, about, headings, row, ...listing }: Rows<T>): Section {
  const draw = (page: readonly T[]): Content => table(title, headings, page.map(row));
  const count = listing.items.length;
  return { title, about, count, body: count > 0 && paged({ ...listing, noun: title.toLowerCase(), draw }) };
}

const sensitiveTag = ({ sensitive }: Permission): Content => sensitive && tag('sensitive');

/** A line for each of the person's groups, with what it gives. */
function byGroup(
  reader: Reader,
  person: Person,
  held: readonly Held[],
  list: (held: readonly Held[]) => Content,
): Content {
  const routes = new Map<string, Held[]>();
  for (const one of held) {
    const through = reader.through(person, one.permission);
    routes.set(through, [...(routes.get(through) ?? []), one]);
  }
  return Array.from(routes, ([through, given]) =>
    h('div', { class: 'route' }, through && aside('Through ', h('bdi', {}, through), ': '), list(given)),
  );
}

const doubtTag = (doubt: string | undefined): Content => doubt && tag('unconfirmed', doubt);

export function sensitiveSection({ reader, matches, medium }: Scene): Section {
  return section(medium, {
    title: 'Sensitive holders',
    about:
      'People who can administer the system, act as others, or hear their calls and messages. Widest access first.',
    headings: ['Person', 'Sensitive permissions'],
    items: matches.sensitiveHolders,
    mostPrinted: 1000,
    row(person) {
      const held = matches.heldBy(person).filter(({ permission }) => permission.sensitive);
      const paths = new Set(held.flatMap(({ permission }) => permission.escalation ?? []));
      return [
        link('person', person[0]),
        [
          byGroup(reader, person, held, (given) =>
            medium.some(
              given,
              (one) => [permissionLink(one.permission), doubtTag(one.unconfirmed)],
              'phrases',
            ),
          ),
          paths.size > 0 &&
            h('div', { class: 'escalation' }, `Path to more access: ${[...paths].join('; ')}.`),
        ],
      ];
    },
  });
}

const findingKinds: Readonly<Record<Remark['type'], readonly [title: string, field?: 'person' | 'group']>> = {
  'unused-role': ['Unused role'],
  'empty-group': ['Empty group', 'group'],
  'cannot-log-in': ['Cannot log in', 'person'],
};

export function findingsSection({ matches, medium }: Scene): Section {
  return section(medium, {
    title: 'Findings',
    about: 'Unused roles, empty groups, and holders who cannot log in.',
    headings: ['Name', 'Remark', 'Detail'],
    items: matches.findings,
    mostPrinted: 500,
    row({ type, name, message }) {
      const [title, field] = findingKinds[type];
      return [field ? link(field, name) : h('bdi', {}, name), title, message];
    },
  });
}

function summaryOf(held: readonly Held[]): string {
  const counts = {
    sensitive: held.filter(({ permission }) => permission.sensitive).length,
    unconfirmed: held.filter(({ unconfirmed }) => unconfirmed).length,
  };
  const parts = Object.entries(counts).flatMap(([word, count]) =>
    count > 0 ? counted(count, word, word) : [],
  );
  return [counted(held.length, 'permission'), ...parts].join(', ');
}

export function peopleSection({ reader, matches, medium }: Scene): Section {
  function permissions(person: Person): Content {
    const held = matches.heldBy(person);
    const list = (): Content => {
      const doubts = new Set(held.flatMap(({ unconfirmed }) => unconfirmed ?? []));
      const item = ({ permission, unconfirmed }: Held): Content =>
        h('li', {}, permissionLink(permission), sensitiveTag(permission), doubtTag(unconfirmed));
      return [
        byGroup(reader, person, held, (given) => h('ul', { class: 'lines' }, given.map(item))),
        [...doubts].map((doubt) => h('p', {}, aside(`Unconfirmed: ${doubt}.`))),
      ];
    };
    if (held.length === 0) return aside('None');
    if (held.length === 1 || matches.people.length <= 2) return list();
    return medium.printing ? summaryOf(held) : folded(summaryOf(held), list);
  }
  return section(medium, {
    title: 'People',
    about: 'Each person’s groups, and what those give.',
    headings: ['Person', 'Groups', 'Permissions'],
    items: matches.people,
    mostPrinted: 500,
    row: (person) => [
      link('person', person[0]),
      medium.some(reader.groupsOf(person), ({ name }) => link('group', name)),
      permissions(person),
    ],
  });
}

export function permissionsSection({ reader, matches, medium }: Scene): Section {
  return section(medium, {
    title: 'Permissions',
    about: 'Each permission that somebody holds, sensitive ones first.',
    headings: ['Permission', 'Count', 'Holders'],
    items: [...matches.holders],
    mostPrinted: 500,
    row([permission, holders]) {
      const holder = (person: Person): Content => {
        const doubt = reader.heldBy(person).find((one) => one.permission === permission)?.unconfirmed;
        return [link('person', person[0]), doubtTag(doubt)];
      };
      const reach = permission.over && h('p', {}, aside(`Reaches ${permission.over}`));
      return [
        [permissionLink(permission), sensitiveTag(permission), reach],
        number(holders.length),
        medium.some(holders, holder),
      ];
    },
  });
}
