import { narrowerDoubt } from '../../../model/doubts.js';
import { remembered } from '../../../model/memo.js';
import type { Application } from '../catalogue/resources.js';
import { isAllowed, type Page } from './pages.js';
import { both, grantOn, sectionsOf, type Doubt, type Grant, type Role, type Section } from './roles.js';

export const omittedUnderMinimum: Doubt = {
  unconfirmed:
    'under Minimum, another role of the same application does not name it, and Cisco does not say whether that takes it away',
  presumed: true,
};

const unreadParameter = {
  unconfirmed: "ringfence cannot be sure of this server's overlap parameter, and Minimum could take it away",
};

export const omittedUnderUnread: Doubt = {
  unconfirmed: narrowerDoubt(
    unreadParameter.unconfirmed,
    'another role of the same application does not name it',
  ),
};

/** What a person's roles together say about a page, as bits. */
const [omitted, readOnly] = [1, 2];

export interface Limited {
  /** Equal for one role's equal results. */
  readonly key: string;
  grants(): Grant[];
}

/** A server does not say what the stored value of its parameter means, so Minimum is only `likely` there. */
export type Rule = 'minimum' | 'likely' | 'unknown';

/** Returns a function that gives what a rule leaves of a role's grants, beside a person's other roles. */
export function limiter(rule: Rule): (role: Role, all: readonly Role[]) => Limited {
  const minimum = rule === 'minimum';
  const omission = minimum ? omittedUnderMinimum : { ...omittedUnderUnread, presumed: rule === 'likely' };
  const sectionsIn = remembered((role: Role) => sectionsOf(role.grants));

  function saidOf(page: Page | undefined, sections: readonly Section[], own: Grant): number {
    let said = 0;
    for (const section of sections) {
      const grant = grantOn(section, page);
      said |= !grant ? omitted : grant.full ? 0 : readOnly;
    }
    return own.full ? said : said & omitted;
  }

  function limit(grant: Grant, said: number): Grant[] {
    if (said === 0) return [grant];
    const doubt = said & omitted ? both(grant.doubt, omission) : grant.doubt;
    const kept = { ...grant, doubt, full: grant.full && !(said & readOnly) };
    return said & readOnly && !minimum
      ? [kept, { ...grant, doubt: both(grant.doubt, unreadParameter) }]
      : [kept];
  }

  /** Calls back with each part of a grant that the other roles treat alike. */
  function split(
    grant: Grant,
    sections: readonly Section[],
    each: (part: Grant, said: number) => void,
  ): void {
    const said = saidOf(grant.page, sections, grant);
    if (grant.page) return each(grant, said);
    const except = new Map<string, Page>();
    for (const { page } of sections.flatMap(({ pages }) => [...pages.values()])) {
      const differently = saidOf(page, sections, grant);
      if (
        !page ||
        isAllowed(page) !== grant.application.allows ||
        differently === said ||
        except.has(page.key)
      )
        continue;
      except.set(page.key, page);
      each({ ...grant, page }, differently);
    }
    each({ ...grant, except: [...except.values()] }, said);
  }

  return (role, all) => {
    function eachPart(each: (part: Grant, said: number, of: Grant) => void): void {
      let application: Application | undefined;
      let sections: Section[] = [];
      for (const grant of role.grants) {
        if (grant.application !== application) {
          [application, sections] = [grant.application, []];
          for (const other of all) {
            const section = other === role ? undefined : sectionsIn(other).get(application);
            if (section) sections.push(section);
          }
        }
        split(grant, sections, (part, said) => each(part, said, grant));
      }
    }
    // A site can have as many sets of roles as people, and only the key is worked out for each.
    let key = '';
    eachPart(({ page }, said, of) => (key += page === of.page ? said : `\n${page?.key}\n${said}`));
    return {
      key,
      grants() {
        const left: Grant[] = [];
        eachPart((part, said) => left.push(...limit(part, said)));
        return left;
      },
    };
  };
}
