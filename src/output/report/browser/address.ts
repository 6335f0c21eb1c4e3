import type { Query } from './search.js';

/** What the page shows. It is kept in the address, so that Back, reloading and bookmarks work. */
export interface View extends Query {
  /** One that covers all targets: `findings`, `controls`, `people` or `ending`. */
  readonly view: string;
  readonly target: string;
}

export function currentView(): View {
  const parameters = new URLSearchParams(location.hash.slice(1));
  const read = (name: keyof View): string => parameters.get(name) ?? '';
  return {
    view: read('view'),
    target: read('target'),
    person: read('person'),
    permission: read('permission'),
    group: read('group'),
  };
}

export function addressOf(view: Partial<View>): string {
  return `#${new URLSearchParams(Object.entries(view).filter(([, text]) => text)).toString()}`;
}
