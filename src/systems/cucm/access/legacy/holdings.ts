import type { Holding } from '../../../../model/legacy-access.js';
import { holding, pageHolding, type Page, type Pages } from './pages.js';
import { doubtOf, doubts, levelAt, levelOf, marksAt, obstacle, type Position } from './positions.js';
import { says } from './roles.js';

const markValues = says.update * 2;

/**
 * Lists what a position holds. `other` is the same person's position in the state it is compared with.
 * A large site has as many positions as people, so nothing is allocated here but the result.
 */
export function holdingsLister(pages: Pages): (position: Position, other?: Position) => Holding[] {
  const login = holding({ permission: 'login', sensitive: true });
  const everything = pages.all.find(
    ({ application, resource }) => application.id === 'administration' && resource === '',
  );
  const rests = pages.all.map((page) => pages.rest(page.application));
  const table = (): (Holding[] | undefined)[] =>
    new Array<undefined>(pages.all.length * markValues).fill(undefined);
  // By page and marks. Every position of a state has the parameter's rule, or else Maximum.
  const [underMaximum, underOther] = [table(), table()];
  const listedAt = new Int32Array(pages.all.length);
  const found: Holding[] = [];
  let [turn, count] = [0, 0];

  function holdingsOn(page: Page, marks: number, { overlap }: Position): Holding[] {
    const level = levelOf(marks, overlap);
    const doubt = doubtOf(marks, level, overlap);
    const updates =
      level === says.update ? (page.application.allows ? [true] : [false, true]) : level ? [false] : [];
    return updates.map((update) => pageHolding(page, update, doubt && doubts[doubt]));
  }

  function list(position: Position, page: Page): void {
    if (listedAt[page.id] === turn || obstacle(position, page.application.id)) return;
    listedAt[page.id] = turn;
    const marks = marksAt(position, page);
    const known = position.overlap === 'maximum' ? underMaximum : underOther;
    for (const held of (known[page.id * markValues + marks] ??= holdingsOn(page, marks, position)))
      found[count++] = held;
  }

  /** Lists the pages on which `where` has another level than on the rest of their application. */
  function listExceptions(position: Position, where: Position): void {
    let rest: Page | undefined;
    let usual = 0;
    for (const role of where.roles) {
      for (const page of role.pages) {
        if (listedAt[page.id] === turn) continue;
        if (rest !== rests[page.id]) usual = levelAt(where, (rest = rests[page.id] ?? page));
        if (levelAt(where, page) !== usual) list(position, page);
      }
    }
  }

  /**
   * A role that covers everything is one line. Single pages, and the read that update includes, are listed
   * only where they matter in one of the two states, so that neither a gain nor a loss is made up.
   */
  function listBroadly(position: Position, other: Position): void {
    listExceptions(position, position);
    listExceptions(position, other);
    if (!everything) return;
    const start = count;
    list(position, everything);
    if (count - start === 2 && levelAt(other, everything) !== says.read)
      found.copyWithin(start, --count, count + 1);
  }

  return (position, other = position) => {
    turn++;
    count = 0;
    if (position.login) found[count++] = login;
    for (const role of position.roles) {
      if (role.line && !obstacle(position, role.application)) found[count++] = role.line;
      if (!position.broad) for (const page of role.pages) list(position, page);
    }
    if (position.broad) listBroadly(position, other);
    return found.slice(0, count);
  };
}
