// The page's script. `npm run generate` bundles it, with style.css, into strings for ../html.ts.
import type { TargetReview } from '../../../model/access-review.js';
import { counted } from '../../../model/names.js';
import { readerOf } from '../reader.js';
import { addressOf, currentView, type View } from './address.js';
import { fill, h, type Content } from './dom.js';
import { findingsPage } from './findings.js';
import { paper, screen } from './media.js';
import { endingPage, peopleIn, peoplePage } from './people.js';
import { searchAll, type Found, type Query } from './search.js';
import { targetPage } from './target.js';
import { notice, number } from './widgets.js';

const typingPauseMs = 120;
const fields = ['person', 'permission', 'group'] as const;

const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const input = (field: keyof Query): HTMLInputElement => element(field) as HTMLInputElement;
const typed = (field: keyof Query): string => input(field).value.trim();
const reviews = JSON.parse(element('reviews').textContent) as TargetReview[];
const readers = reviews.map(readerOf);

const termsOf = (query: Query): string[] =>
  fields.flatMap((field) => (query[field] ? `${field} ${query[field]}` : []));
const noneFor = (query: Query): string => (termsOf(query).length > 0 ? 'None match the search.' : 'None.');

function replace(id: string, content: Content): void {
  element(id).replaceChildren();
  fill(element(id), content);
}

function plannedNotice(): Content {
  const planned = reviews.find((review) => review.planned);
  return (
    planned &&
    notice(`This is the access that the plan would leave on ${planned.day}. It may not be in force.`)
  );
}

/** Until a view is chosen, a search for a person leads to People, and any other to the first target with a match. */
function settled(asked: View, found: readonly Found[]): Pick<View, 'view' | 'target'> {
  if (reviews.some(({ name }) => name === asked.target)) return { view: '', target: asked.target };
  if (['findings', 'controls', 'people', 'ending'].includes(asked.view))
    return { view: asked.view, target: '' };
  if (termsOf(asked).length === 0) return { view: 'findings', target: '' };
  const first = found.find(({ matches }) => matches.accounts.length > 0) ?? found[0];
  return asked.person !== '' || !first
    ? { view: 'people', target: '' }
    : { view: '', target: first.reader.review.name };
}

function show(): void {
  const asked = currentView();
  const { person, permission, group } = asked;
  const query = { person, permission, group };
  const found = searchAll(readers, query);
  const { view, target } = settled(asked, found);
  const people = peopleIn(found);

  const open = reviews.flatMap(({ findings }) => findings).filter(({ waived }) => !waived);
  const ending = found.flatMap(({ matches }) => matches.endings).filter(({ when }) => when !== 'later');

  const tab = (to: Partial<View>, label: string, count: number, chosen: boolean): Content =>
    h(
      'a',
      { href: addressOf(to), 'aria-current': String(chosen), class: to.target ? 'target' : 'all' },
      label,
      ' ',
      h('span', {}, number(count)),
    );
  replace('tabs', [
    tab({ view: 'findings' }, 'Findings', open.length, view === 'findings' || view === 'controls'),
    tab({ view: 'people', ...query }, 'People', people.length, view === 'people'),
    tab({ view: 'ending', ...query }, 'Ends soon', ending.length, view === 'ending'),
    found.map(({ reader: { review }, matches: { listed } }) =>
      tab({ target: review.name, ...query }, review.name, listed.length, review.name === target),
    ),
  ]);
  element('status').textContent = counted(people.length, 'person', 'people');

  const [current, none] = [found.find(({ reader }) => reader.review.name === target), noneFor(query)];
  function content(): Content {
    if (current) return targetPage({ ...current, medium: screen }, none);
    if (view === 'people') return peoplePage(people, found, screen, none);
    if (view === 'ending') return endingPage(found, screen, none);
    return findingsPage(reviews, screen, view === 'controls');
  }
  replace('screen', [plannedNotice(), content()]);
}

/** The whole review, or with a search only the access that matches. */
function printed(query: Query): Content {
  const found = searchAll(readers, query);
  const [terms, none] = [termsOf(query), noneFor(query)];
  return [
    plannedNotice(),
    terms.length > 0
      ? notice(`Only matches are printed: ${terms.join(', ')}.`)
      : findingsPage(reviews, paper, false),
    query.person !== '' && peoplePage(peopleIn(found), found, paper, none),
    found.some(({ matches }) => matches.endings.length > 0) && endingPage(found, paper, none),
    query.person === '' && found.map((one) => targetPage({ ...one, medium: paper }, none)),
  ];
}

/** Shows what the address says, after a link, Back or a reload. */
function follow(): void {
  const view = currentView();
  for (const field of fields) input(field).value = view[field];
  show();
}

function showTyped(): void {
  const { view, target } = currentView();
  const query = { person: typed('person'), permission: typed('permission'), group: typed('group') };
  // The findings are not searched. Unlike a link, typing adds nothing to the history.
  const kept = view === 'findings' || view === 'controls' ? '' : view;
  history.replaceState(undefined, '', addressOf({ view: kept, target, ...query }));
  show();
  window.scrollTo(0, 0);
}

let pending = 0;
element('search').addEventListener('input', () => {
  window.clearTimeout(pending);
  pending = window.setTimeout(showTyped, typingPauseMs);
});
element('clear').addEventListener('click', () => {
  for (const field of fields) input(field).value = '';
  showTyped();
});
element('print').addEventListener('click', () => window.print());
window.addEventListener('hashchange', () => {
  follow();
  window.scrollTo(0, 0);
  // The link that had the focus is gone.
  element('screen').querySelector('h2')?.focus({ preventScroll: true });
});
window.addEventListener('beforeprint', () => replace('paper', printed(currentView())));
window.addEventListener('afterprint', () => replace('paper', []));
follow();
