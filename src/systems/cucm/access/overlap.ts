import { remembered } from '../../../model/memo.js';
import type { Application } from '../catalogue/resources.js';
import { isAllowed, type Page } from './pages.js';
import { grantOn, sectionsOf, type Doubt, type Grant, type Role, type Section } from './roles.js';

const omittedUnderMinimum: Doubt = {
  unconfirmed:
    'under Minimum, another role of the same application does not name it, and Cisco does not say whether that takes it away',
  presumed: true,
};

const unreadParameter: Doubt = {
  unconfirmed: "ringfence cannot be sure of this server's overlap parameter, and Minimum could take it away",
};

const omittedUnderUnread: Doubt = {
  unconfirmed: `${unreadParameter.unconfirmed}, since another role of the same application does not name it`,
};

/** What a person's roles together say about a page, as bits. */
const [omitted, readOnly] = [1, 2];

/** Two doubts make a third, so that a diff sees when one of them is lifted. */
function alsoIf(first: Doubt | undefined, second: Doubt | undefined): Doubt | undefined {
  return first && second
    ? { unconfirmed: `${first.unconfirmed}. Also, ${second.unconfirmed}` }
    : (first ?? second);
}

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
    const added =
      said & omitted ? (rule === 'unknown' ? omittedUnderUnread : omittedUnderMinimum) : undefined;
    const doubt = alsoIf(grant.doubt, added);
    const kept = { ...grant, doubt, full: grant.full && !(said & readOnly) };
    return said & readOnly && !minimum
      ? [kept, { ...grant, doubt: alsoIf(grant.doubt, unreadParameter) }]
      : [kept];
  }

  return (role, all) => {
    const others = remembered((application: Application) =>
      all.flatMap((other) => (other === role ? [] : (sectionsIn(other).get(application) ?? []))),
    );
    const parts: [Grant, number][] = [];
    let key = '';
    for (const grant of role.grants) {
      const sections = others(grant.application);
      const said = saidOf(grant.page, sections, grant);
      const named = grant.page ? [] : sections.flatMap(({ pages }) => [...pages.values()]);
      const except = new Map<string, Page>();
      for (const { page } of named) {
        const differently = saidOf(page, sections, grant);
        if (
          !page ||
          isAllowed(page) !== grant.application.allows ||
          differently === said ||
          except.has(page.key)
        )
          continue;
        except.set(page.key, page);
        parts.push([{ ...grant, page }, differently]);
        key += `\n${page.key}\n${differently}`;
      }
      parts.push([except.size > 0 ? { ...grant, except: [...except.values()] } : grant, said]);
      key += said;
    }
    return { key, grants: () => parts.flatMap(([grant, said]) => limit(grant, said)) };
  };
}
