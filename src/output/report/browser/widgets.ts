import { addressOf } from './address.js';
import { fill, h, type Content } from './dom.js';
import type { Query } from './search.js';

export const number = (count: number): string => count.toLocaleString('en');

export const aside = (...content: Content[]): HTMLElement => h('span', { class: 'aside' }, content);

export const notice = (...content: Content[]): HTMLElement => h('div', { class: 'notice' }, content);

/** A name as text, whatever its script's direction. */
export const bdi = (name: string): HTMLElement => h('bdi', {}, name);

/** A name that leads to the search for exactly that name: in one target, or without one in all. */
export function link(field: keyof Query, name: string, target?: string): HTMLElement {
  return h('a', { href: addressOf({ target, [field]: `"${name}"` }), dir: 'auto' }, name);
}

export type Tone = 'alert' | 'doubt' | 'plain';

export function tag(words: string, tone: Tone = 'plain', title?: string): Content {
  return [' ', h('span', { class: `tag ${tone}`, ...(title && { title }) }, words)];
}

/** The content is drawn when it is first opened. */
export function folded(summary: Content, content: () => Content): HTMLElement {
  const details = h('details', {}, h('summary', {}, summary));
  details.addEventListener('toggle', () => fill(details, content()), { once: true });
  return details;
}

/** The first cell of each row is its heading. */
export function table(name: string, headings: readonly string[], rows: readonly Content[][]): HTMLElement {
  const head = headings.map((heading) => h('th', { scope: 'col' }, heading));
  const body = rows.map(([first, ...rest]) =>
    h(
      'tr',
      {},
      h('th', { scope: 'row' }, first),
      rest.map((cell, index) => h('td', { 'data-heading': headings[index + 1] ?? '' }, cell)),
    ),
  );
  const parts = [h('thead', {}, h('tr', {}, head)), h('tbody', {}, body)];
  return h('table', { class: 'list', 'aria-label': name }, parts);
}
