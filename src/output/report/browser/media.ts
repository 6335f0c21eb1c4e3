import { button, fill, h, type Content } from './dom.js';
import { notice, number } from './widgets.js';

export interface Listing<T> {
  readonly items: readonly T[];
  /** Plural, as in "25 of 300 people". */
  readonly noun: string;
  readonly pageSize?: number;
  readonly mostPrinted: number;
  readonly draw: (items: readonly T[]) => Content;
}

/** How long lists are kept short: a screen has buttons that show more, and paper says what it leaves out. */
export interface Medium {
  readonly printing: boolean;
  /** The first few items, and how many more there are. */
  readonly some: <T>(
    items: readonly T[],
    draw: (item: T) => Content,
    layout?: 'names' | 'phrases' | 'rows',
  ) => HTMLElement;
  readonly paged: <T>(listing: Listing<T>) => Content;
}

const shownAtFirst = { names: 8, phrases: 12, rows: 10 };
const shownNext = 200;
const printedInCell = { names: 30, phrases: 200, rows: 100 };

const listItems = <T>(items: readonly T[], draw: (item: T) => Content): Content =>
  items.map((item) => h('li', {}, draw(item)));

export const screen: Medium = {
  printing: false,
  some(items, draw, layout = 'names') {
    const list = h('ul', { class: layout });
    function extend(from: number, count: number): void {
      // "and 1 more" would take as much room as the item.
      const end = from + count + 1 === items.length ? items.length : from + count;
      fill(list, listItems(items.slice(from, end), draw));
      if (end >= items.length) return;
      const more = h('li', { class: 'more' });
      const showMore = (): void => {
        more.remove();
        extend(end, shownNext);
        list.children[end]?.querySelector('a')?.focus();
      };
      list.append(fill(more, button(`and ${number(items.length - end)} more`, showMore)));
    }
    extend(0, shownAtFirst[layout]);
    return list;
  },
  paged({ items, noun, draw, pageSize = 25 }) {
    if (items.length <= pageSize) return draw(items);
    const [body, status] = [h('div', {}), h('span', { role: 'status' })];
    const lastStart = Math.floor((items.length - 1) / pageSize) * pageSize;
    let start = 0;
    const previous = button('Previous', () => show(start - pageSize));
    const next = button('Next', () => show(start + pageSize));
    function show(from: number): void {
      start = Math.max(0, Math.min(from, lastStart));
      const page = items.slice(start, start + pageSize);
      body.replaceChildren();
      fill(body, draw(page));
      status.textContent = `${number(start + 1)}–${number(start + page.length)} of ${number(items.length)} ${noun}`;
      // A button that is really disabled would drop the keyboard's focus.
      previous.ariaDisabled = String(start === 0);
      next.ariaDisabled = String(start === lastStart);
    }
    show(0);
    return [h('div', { class: 'pager' }, status, previous, next), body];
  },
};

export const paper: Medium = {
  printing: true,
  some(items, draw, layout = 'names') {
    const shown = items.slice(0, printedInCell[layout]);
    const rest = items.length - shown.length;
    const more = rest > 0 && h('li', { class: 'more' }, `and ${number(rest)} more, not printed`);
    return h('ul', { class: layout }, listItems(shown, draw), more);
  },
  paged({ items, noun, mostPrinted, draw }) {
    const cut = `Only the first ${number(mostPrinted)} of ${number(items.length)} ${noun} are printed. Search to print others, or use the CSV report.`;
    return [items.length > mostPrinted && notice(cut), draw(items.slice(0, mostPrinted))];
  },
};
