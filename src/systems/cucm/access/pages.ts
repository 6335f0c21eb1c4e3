import type { Extent, Wording } from '../../../model/extent.js';
import { entryOf } from '../../../model/memo.js';
import { listed, sortedSet } from '../../../model/names.js';
import { resourceKey, type Application, type Catalogue } from '../catalogue/resources.js';
import { bitOf, qualified, spelledIn } from '../privileges.js';

/** A resource of an application. Most are pages of a web interface. */
export interface Page {
  readonly application: Application;
  readonly resource: string;
  /** The same for every spelling of it. */
  readonly key: string;
}

const pagesIn = new WeakMap<Application, Map<string, Page>>();

/** Roles that name one page share one object for it, and one extent. */
export function pageOf(application: Application, resource: string): Page {
  let made = pagesIn.get(application);
  if (!made) pagesIn.set(application, (made = new Map<string, Page>()));
  return entryOf(made, resource, () => {
    const known = spelledIn(application, resource);
    return { application, resource: known ?? resource, key: known ?? resourceKey(resource) };
  });
}

/** It is allowed or not, rather than read or updated. So is a permission bit that no level stands for. */
export function isAllowed({ application, resource }: Page): boolean {
  return application.allows || bitOf(resource) !== undefined;
}

/** With its application, where several have a resource of this name. */
export function labelOf({ application, resource }: Page, catalogue: Catalogue): string {
  const shared = catalogue.applications.some(
    (other) => other !== application && other.resource(resource) === resource,
  );
  return shared && application.id !== 'administration' ? qualified(application, resource) : resource;
}

/** Some resources of one application, or all but some. Offline, "all" includes those that ringfence cannot name. */
export class Pages implements Extent {
  private wording?: Wording;

  constructor(
    private readonly catalogue: Catalogue,
    readonly application: Application,
    readonly endless: boolean,
    /** By key: its pages or, when it is endless, the exceptions. */
    readonly named: ReadonlyMap<string, Page>,
  ) {}

  has(key: string): boolean {
    return this.named.has(key) !== this.endless;
  }

  private sameApplication({ application }: Pages): boolean {
    return (application.id ?? application.name) === (this.application.id ?? this.application.name);
  }

  private make(endless: boolean, pages: readonly Page[]): Pages | undefined {
    const named = new Map(pages.map((page) => [page.key, page]));
    if (endless === this.endless && named.size === this.named.size) return this;
    const empty = endless
      ? this.catalogue.complete && this.application.resources.every((resource) => named.has(resource))
      : named.size === 0;
    return empty ? undefined : new Pages(this.catalogue, this.application, endless, named);
  }

  /** The part that lies inside the other set, or outside it. */
  private part(other: Pages, inside: boolean): Pages | undefined {
    if (!this.sameApplication(other)) return inside ? undefined : this;
    if (!this.endless) {
      const kept: Page[] = [];
      for (const page of this.named.values()) if (other.has(page.key) === inside) kept.push(page);
      if (kept.length === 0) return undefined;
      return kept.length === this.named.size ? this : this.make(false, kept);
    }
    const theirs = [...other.named.values()].filter(({ key }) => this.has(key));
    return other.endless === inside
      ? this.make(true, [...this.named.values(), ...theirs])
      : this.make(false, theirs);
  }

  minus(other: Extent): Pages | undefined {
    return this.part(other as Pages, false);
  }

  meet(other: Extent): Pages | undefined {
    return this.part(other as Pages, true);
  }

  words(): Wording {
    return (this.wording ??= this.inWords());
  }

  private inWords(): Wording {
    const { catalogue, application, named } = this;
    const list = (pages: Iterable<Page>): string =>
      listed(sortedSet(Array.from(pages, (page) => labelOf(page, catalogue))), Infinity);
    if (!this.endless) return { object: list(named.values()) };
    const all =
      application.id === 'administration'
        ? 'every administration page'
        : `every resource of ${application.name}`;
    if (named.size === 0) return { object: all };
    const left = application.resources.filter((resource) => !named.has(resource));
    if (catalogue.complete && left.length < named.size)
      return { object: list(left.map((resource) => pageOf(application, resource))) };
    return { object: `${all} except ${list(named.values())}` };
  }
}

const extents = new WeakMap<Page, Pages>();

export function onePage(page: Page, catalogue: Catalogue): Pages {
  let extent = extents.get(page);
  if (!extent)
    extents.set(page, (extent = new Pages(catalogue, page.application, false, new Map([[page.key, page]]))));
  return extent;
}

export function everyPage(
  application: Application,
  catalogue: Catalogue,
  except: readonly Page[] = [],
): Pages {
  return new Pages(catalogue, application, true, new Map(except.map((page) => [page.key, page])));
}
