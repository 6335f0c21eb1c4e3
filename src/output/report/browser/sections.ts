import { h, type Content } from './dom.js';
import type { Listing, Medium } from './media.js';
import type { Found } from './search.js';
import { table } from './widgets.js';

/** What one target's part is drawn from, and on. */
export interface Scene extends Found {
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
  readonly noun?: string;
  readonly headings: readonly string[];
  readonly row: (item: T) => Content[];
}

export function listSection<T>(
  { paged }: Medium,
  { title, about, headings, row, ...listing }: Rows<T>,
): Section {
  const draw = (page: readonly T[]): Content => table(title, headings, page.map(row));
  const count = listing.items.length;
  return { title, about, count, body: count > 0 && paged({ noun: title.toLowerCase(), ...listing, draw }) };
}

export function drawn({ title, about, count, body }: Section, none = 'None.', headed = true): HTMLElement {
  return h(
    'section',
    { 'aria-label': title },
    headed && h('h3', { tabindex: '-1' }, title),
    about !== '' && h('p', { class: 'about' }, about),
    count === 0 && h('p', { class: 'empty' }, none),
    body,
  );
}

export const page = (title: Content, ...content: Content[]): HTMLElement =>
  h('article', {}, h('h2', { tabindex: '-1' }, title), content);
