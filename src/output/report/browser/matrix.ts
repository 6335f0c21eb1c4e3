import type { Permission, ReviewedGroup as Group } from '../../../model/access-review.js';
import { counted } from '../../../model/names.js';
import type { Held } from '../reader.js';
import { h, type Content } from './dom.js';
import { weightOf } from './search.js';
import type { Scene, Section } from './sections.js';
import { folded, link, number, tag } from './widgets.js';

interface Row {
  readonly target: string;
  readonly group: Group;
  readonly held: ReadonlyMap<Permission, Held>;
}

const printed = { rows: 25, columns: 24 };

const blocks = <T>(items: readonly T[], size: number): T[][] =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));

function cell(held: Held | undefined): Content {
  if (!held) return h('td', {});
  const meaning = held.unconfirmed ? `Unconfirmed: ${held.unconfirmed}` : 'Given';
  const mark = h('span', { role: 'img', 'aria-label': meaning }, held.unconfirmed ? '?' : '●');
  const title = `${held.permission.label}\n${meaning}`;
  return h('td', { class: held.permission.sensitive ? 'given sensitive' : 'given', title }, mark);
}

function heading(permission: Permission, target?: string): Content {
  const { sensitive } = permission;
  const label = h('div', {}, sensitive && '◆ ', link('permission', permission.label, target));
  return h('th', { scope: 'col', class: sensitive ? 'turned sensitive' : 'turned' }, label);
}

function grid(rows: readonly Row[], columns: readonly Permission[]): HTMLElement {
  const titles = [rows[0]?.group.kind, 'Members'].map((title) => h('th', { scope: 'col' }, title));
  const body = rows
    .filter(({ held }) => columns.some((permission) => held.has(permission)))
    .map(({ target, group, held }) => {
      const broad = [...held.keys()].some((permission) => permission.broad);
      return h(
        'tr',
        {},
        h('th', { scope: 'row' }, link('group', group.name, target), broad && tag('broad')),
        h('td', { class: 'size' }, number(group.size)),
        columns.map((permission) => cell(held.get(permission))),
      );
    });
  const head = h(
    'thead',
    {},
    h(
      'tr',
      {},
      titles,
      columns.map((permission) => heading(permission, rows[0]?.target)),
    ),
  );
  const attributes = { class: 'matrix', role: 'region', 'aria-label': 'Groups by permission', tabindex: '0' };
  return h('div', attributes, h('table', {}, head, h('tbody', {}, body)));
}

/** Many systems hide scroll bars, and a row whose marks are all out of sight would seem to give nothing. */
function scrollingGrid(rows: readonly Row[], columns: readonly Permission[]): Content {
  const matrix = grid(rows, columns);
  const hint = h(
    'p',
    { class: 'aside sideways' },
    `Scroll sideways for all ${number(columns.length)} permissions →`,
  );
  new ResizeObserver(() => (hint.hidden = matrix.scrollWidth <= matrix.clientWidth)).observe(matrix);
  return [hint, matrix];
}

const weight = ({ held }: Row): number =>
  [...held.keys()].reduce((sum, permission) => sum + weightOf(permission), 0);

export function matrixSection({ reader: { review, offeredBy }, matches, medium }: Scene): Section {
  const groups = matches.groups();
  const rows = groups
    .map((group): Row => ({
      target: review.name,
      group,
      held: new Map(
        offeredBy(group)
          .filter(matches.wants)
          .map((one) => [one.permission, one]),
      ),
    }))
    .filter(({ held }) => held.size > 0)
    .sort((a, b) => weight(b) - weight(a));
  const columnsOf = (page: readonly Row[]): Permission[] => {
    const told = new Set(
      page
        .flatMap(({ held }) => [...held.values()].filter(matches.tells))
        .map(({ permission }) => permission),
    );
    return review.permissions.filter((permission) => told.has(permission));
  };
  const onScreen = (page: readonly Row[]): Content => scrollingGrid(page, columnsOf(page));
  // Paper cannot scroll, so a wide matrix is printed as several.
  const onPaper = (all: readonly Row[]): Content =>
    blocks(all, printed.rows).map((page) =>
      blocks(columnsOf(page), printed.columns).map((columns) => grid(page, columns)),
    );
  const draw = medium.printing ? onPaper : onScreen;
  // Kinds of group, such as roles and classes of service, have no permission in common.
  const matrices = (some: readonly Row[]): Content =>
    [...new Set(some.map(({ group }) => group.kind))].map((kind) => {
      const items = some.filter(({ group }) => group.kind === kind);
      return medium.paged({ items, noun: 'groups', mostPrinted: 100, draw });
    });
  const named = (label: string, some: readonly Group[]): Content =>
    some.length > 0 &&
    h(
      'div',
      { class: 'idle' },
      `${label}: `,
      medium.some(some, ({ name }) => link('group', name, review.name)),
    );

  const peopled = rows.filter(({ group }) => group.size > 0);
  const vacant = rows.filter(({ group }) => group.size === 0);
  function vacantPart(): Content {
    if (peopled.length === 0 || vacant.length === 0) return matrices(vacant);
    if (medium.printing)
      return named(
        'Without members',
        vacant.map(({ group }) => group),
      );
    return folded(`${counted(vacant.length, 'group')} without members`, () => matrices(vacant));
  }
  return {
    title: 'Groups',
    about:
      'What each group gives: ●\u00a0given, ?\u00a0unconfirmed or only with another group, ◆\u00a0sensitive. A broad group gives more than is marked.',
    count: rows.length,
    body: [
      matrices(peopled),
      vacantPart(),
      named(
        'These give no permission',
        groups.filter((group) => offeredBy(group).length === 0),
      ),
    ],
  };
}
