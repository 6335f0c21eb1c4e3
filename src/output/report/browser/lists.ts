import type { Account } from '../../../model/access-review.js';
import type { Remark } from '../../../model/evaluation.js';
import type { Held } from '../reader.js';
import { accessOf, accountName, doubtTag, outright, routeName, sensitiveTag } from './accounts.js';
import { h, type Content } from './dom.js';
import { ownerOf } from './search.js';
import { listSection, type Scene, type Section } from './sections.js';
import { aside, bdi, link, number } from './widgets.js';

export function sensitiveSection({ reader, matches, medium }: Scene): Section {
  const { review } = reader;
  const phrase = ([{ permission, unconfirmed }, parts]: [Held, Held[]]): Content => [
    link('permission', permission.label, review.name),
    parts.length > 0 && [' ', aside(`and ${number(parts.length)} within it`)],
    doubtTag(unconfirmed),
  ];
  return listSection(medium, {
    title: 'Sensitive holders',
    about:
      'Who can administer the system, act as others, hear their calls and messages, or dial abroad. Administrators and the widest access first.',
    headings: ['Person', 'Sensitive permissions'],
    items: matches.sensitiveHolders(),
    mostPrinted: 1000,
    row(account) {
      const routes = reader
        .routesOf(account)
        .map((route) => ({
          ...route,
          held: route.held.filter((one) => one.permission.sensitive && matches.wants(one)),
        }))
        .filter(({ held }) => held.length > 0)
        .map((route) => ({ route, lines: [...outright(route.held)] }));
      const heads = routes.flatMap(({ lines }) => lines.map(([head]) => head));
      const paths = new Set(heads.flatMap(({ permission }) => permission.escalation ?? []));
      return [
        accountName(account, review),
        [
          routes.map(({ route, lines }) =>
            h(
              'div',
              { class: 'route' },
              h('p', {}, aside('Through '), routeName(route, review)),
              medium.some(lines, phrase, 'phrases'),
            ),
          ),
          paths.size > 0 &&
            !account.administrator &&
            h('p', { class: 'escalation' }, `Path to more access: ${[...paths].join('; ')}.`),
        ],
      ];
    },
  });
}

const remarkKinds: Readonly<Record<Remark['type'], readonly [title: string, field?: 'person' | 'group']>> = {
  'unused-role': ['Unused role'],
  'empty-group': ['Empty group', 'group'],
  'cannot-log-in': ['Cannot log in', 'person'],
};

export function remarksSection({ reader: { review }, matches, medium }: Scene): Section {
  return listSection(medium, {
    title: 'To tidy up',
    about: 'Unused roles, empty groups, and holders who cannot log in.',
    noun: 'things to tidy up',
    headings: ['Name', 'Remark', 'Detail'],
    items: matches.remarks(),
    mostPrinted: 500,
    row({ type, name, message }) {
      const [title, field] = remarkKinds[type];
      return [field ? link(field, name, review.name) : bdi(name), title, message];
    },
  });
}

export function accountsSection(scene: Scene): Section {
  const { reader, matches, medium } = scene;
  return listSection(medium, {
    title: 'Accounts',
    about: 'Each account’s groups, and what those give.',
    headings: ['Person', 'Access'],
    items: matches.listed,
    mostPrinted: 500,
    row: (account) => [
      accountName(account, reader.review),
      accessOf(account, scene, matches.listed.length <= 2),
    ],
  });
}

export function permissionsSection({ reader, matches, medium }: Scene): Section {
  return listSection(medium, {
    title: 'Permissions',
    about:
      'Each permission that somebody holds, sensitive ones first. Search for one that is only part of another.',
    headings: ['Permission', 'Count', 'Holders'],
    items: [...matches.holders()],
    mostPrinted: 500,
    row([permission, holders]) {
      const holder = (account: Account): Content => {
        const doubt = reader.heldBy(account).find((one) => one.permission === permission)?.unconfirmed;
        return [link('person', ownerOf(account)), doubtTag(doubt ?? account.inactive)];
      };
      const reach = permission.over && h('p', {}, aside(`Reaches ${permission.over}`));
      return [
        [link('permission', permission.label, reader.review.name), sensitiveTag(permission), reach],
        number(holders.length),
        medium.some(holders, holder),
      ];
    },
  });
}
