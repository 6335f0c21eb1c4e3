import type { Verdict } from '../../../../model/legacy-access.js';
import { listed, sortedSet } from '../../../../model/names.js';
import { loginRole, superUsers } from '../../catalogue/standard.js';
import type { Group } from '../../cluster.js';
import { everyAdministrationPage, type Page } from './pages.js';
import { doubtOf, doubts, levelOf, marksAt, obstacle, type Position } from './positions.js';
import { says, superUserWord, type Role } from './roles.js';
import type { Topic } from './vocabulary.js';

/** One way in which a person comes by a role. */
export interface Route {
  readonly group: Group;
  readonly role: Role;
}

export interface Asked {
  readonly subject: string;
  readonly routes: readonly Route[];
}

/** A verdict holds for everyone in a position. Its reasons are worded per person, and only when wanted. */
export interface Judgement {
  readonly verdict: Verdict;
  explain(asked: Asked): string[];
}

const obstacles = {
  login: `administration privileges count only together with the login role "${loginRole}", which none of these groups has`,
  proxy: 'end users cannot authenticate by proxy: only application users can',
};

const unlistedForSuperUsers = `Cisco's documentation gives "${superUsers}" full access to all roles, but does not list this among the group's roles. A live target or its snapshot can tell`;

function chains({ subject, routes }: Asked, wanted: (role: Role) => unknown, end?: string): string[] {
  return routes
    .filter(({ role }) => wanted(role))
    .map(({ group, role }) => {
      const link = role.superUser ? superUserWord : `role ${role.name}`;
      return [...new Set([link, end ?? link])].reduce(
        (chain, next) => `${chain} → ${next}`,
        `${subject} → ${group.name}`,
      );
    });
}

function missing({ subject, routes }: Asked, label: string): string {
  const groups = sortedSet(routes.map(({ group }) => group.name));
  if (groups.length === 0) return `${subject} is in no group that has a role`;
  return `none of the groups of ${subject} (${listed(groups)}) gives ${label}`;
}

function judgeRole(position: Position, topic: Extract<Topic, { role: string }>, offline: boolean): Judgement {
  const { matches, label } = topic;
  const role = position.roles.find(matches);
  const blocked = role && obstacle(position, role.application);
  const held = (asked: Asked): string[] => chains(asked, matches, label);
  if (blocked) return { verdict: 'no', explain: (asked) => [obstacles[blocked], ...held(asked)] };
  if (role) return { verdict: 'yes', explain: held };
  if (position.superUser && offline) return { verdict: 'unknown', explain: () => [unlistedForSuperUsers] };
  const needed = label === 'login' ? `the login role "${loginRole}"` : label;
  return { verdict: 'no', explain: (asked) => [missing(asked, needed)] };
}

function judgePage(position: Position, page: Page, level: number, label: string): Judgement {
  const marks = marksAt(position, page);
  const saying = (bits: number) => (role: Role) => (role.marks[page.id] ?? 0) & bits;
  const enough = level === says.update ? says.update : says.read | says.update;
  const perhaps = level === says.update ? says.mayUpdate : says.mayRead | says.mayUpdate;
  const granting = (asked: Asked): string[] => chains(asked, saying(enough), label);
  const reading = (asked: Asked): string[] => chains(asked, saying(says.read), `read on ${page.label}`);
  const no = (explain: Judgement['explain']): Judgement => ({ verdict: 'no', explain });

  const blocked = obstacle(position, page.application.id);
  if (blocked && marks & (enough | perhaps)) return no((asked) => [obstacles[blocked], ...granting(asked)]);
  if (levelOf(marks, position.overlap) >= level) {
    const doubt = doubtOf(marks, level, position.overlap);
    if (!doubt) return { verdict: 'yes', explain: granting };
    const others = position.roles.filter((role) => saying(~enough)(role));
    const note = `unconfirmed: ${doubts[doubt]} (${listed(sortedSet(others.map(({ name }) => name)))})`;
    return {
      verdict: doubt === 'overlap' ? 'unknown' : 'yes',
      explain: (asked) => [...granting(asked), note],
    };
  }
  if (position.overlap === 'minimum' && marks & says.read && marks & (enough | perhaps)) {
    const rule = 'the overlap parameter is Minimum, so the lowest privilege counts';
    return no((asked) => [rule, ...reading(asked), ...granting(asked)]);
  }
  if (!(marks & perhaps)) return no((asked) => [missing(asked, label), ...reading(asked)]);
  const unpublished = `Cisco does not publish which resources these standard roles have, so ringfence cannot know offline whether they give ${label}. A live target or its snapshot can tell`;
  return {
    verdict: 'unknown',
    explain: (asked) => [
      position.superUser ? unlistedForSuperUsers : unpublished,
      ...chains(asked, saying(perhaps)),
    ],
  };
}

export function judge(position: Position, topic: Topic, offline: boolean): Judgement {
  if ('role' in topic) return judgeRole(position, topic, offline);
  const { level, pages, label, doubt } = topic;
  const several = pages.length > 1 && doubt === undefined;
  // The last page that passes is the one shown, and this one says the most.
  const widest = (page: Page): number => Number(page.label === everyAdministrationPage);
  const judgements = pages
    .filter((page) => pages.length === 1 || marksAt(position, page) > says.omits)
    .sort((a, b) => widest(a) - widest(b))
    .map((page) =>
      judgePage(
        position,
        page,
        level === 'read' ? says.read : says.update,
        several ? `${level} on ${page.label}` : label,
      ),
    );
  const best = (verdict: Verdict): Judgement | undefined =>
    judgements.findLast((one) => one.verdict === verdict);
  const blocked = position.login ? undefined : judgements[0];
  return (
    best('yes') ??
    best('unknown') ??
    (several ? blocked : judgements[0]) ?? { verdict: 'no', explain: (asked) => [missing(asked, label)] }
  );
}
