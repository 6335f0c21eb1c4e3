import type { AccessReview, Account, TargetReview } from '../../model/access-review.js';
import { earlier } from '../../model/days.js';
import { objectOf } from '../../model/finding.js';
import { findingDetails, waivedSentence } from '../findings.js';
import { originOf, readerOf, type Route } from './reader.js';

/** Programs read these by position, so a new one goes at the end. */
export const columns = [
  ...[
    'Target',
    'Source',
    'Record',
    'Name',
    'Permission',
    'Object',
    'Sensitive',
    'Confirmed',
    'Through',
    'Note',
  ],
  ...['Person', 'Status', 'Team', 'Until', 'Included in', 'Severity', 'Check', 'Controls'],
] as const;

export type Row = Partial<Record<(typeof columns)[number], string>>;

/** Rows are kept for this many profiles at a time, which is all of them unless few people are alike. */
const profilesKept = 2000;

const yesOrNo = (value: boolean): string => (value ? 'yes' : 'no');
const joined = (names: readonly string[]): string => [...new Set(names)].filter(Boolean).join(', ');

/** Access lasts as long as the longest of its routes. */
function lastDayOf(routes: readonly Route[]): string | undefined {
  const days = routes.flatMap(({ until }) => until ?? []);
  return days.length === routes.length ? days.sort().at(-1) : undefined;
}

function statusOf({ administrator, notPerson, inactive, left }: Account, day: string): string {
  const hasLeft = left !== undefined && left < day;
  return joined([
    administrator ? 'administrator' : '',
    notPerson ? 'not a person' : '',
    inactive ? 'inactive' : '',
    hasLeft ? 'left' : '',
  ]);
}

function* accessRows(review: TargetReview, sensitive: boolean): Generator<Row> {
  const { heldBy } = readerOf(review);
  const shared = (account: Account): Row[] =>
    heldBy(account)
      .filter(({ permission }) => Boolean(permission.sensitive) === sensitive)
      .map(({ permission, unconfirmed, includedIn, routes }) => ({
        ...{ Record: 'access', Permission: permission.permission, Object: permission.object },
        ...{ Sensitive: yesOrNo(sensitive), Note: unconfirmed, 'Included in': includedIn?.label },
        Through: joined(routes.map(({ name }) => name)),
        Team: joined(routes.map(({ teams = [] }) => teams.join(' → '))),
        Until: lastDayOf(routes),
      }));
  const known = new Map<number, Row[]>();
  for (const account of review.accounts) {
    const { name, person = name, notPerson, inactive, left, profile } = account;
    const rows = known.get(profile) ?? shared(account);
    if (known.size < profilesKept) known.set(profile, rows);
    const [Person, Status] = [notPerson ? '' : person, statusOf(account, review.day)];
    for (const row of rows) {
      // As with `can`, an account that cannot be used holds nothing for certain.
      const Note = inactive && row.Note ? `${row.Note}, and ${inactive}` : (row.Note ?? inactive);
      const [Confirmed, Until] = [yesOrNo(Note === undefined), earlier(row.Until, left)];
      yield Object.assign({ Name: name, Person, Status, Confirmed }, row, { Note, Until });
    }
  }
}

function* scanRows({ findings, unseen, warnings }: TargetReview): Generator<Row> {
  for (const finding of findings) {
    const { name, message, waiver, inferred } = finding;
    const details = findingDetails(finding).map(([label, text]) => `${label}: ${text.replace(/\.$/, '')}.`);
    yield {
      ...{ Record: waiver ? 'waived-finding' : 'finding', Name: name, Object: objectOf(finding) },
      ...{ Severity: finding.severity, Check: finding.check, Controls: finding.controls.join(', ') },
      ...{ Confirmed: yesOrNo(inferred === undefined), Until: waiver?.until },
      Note: [message, ...(waiver ? [waivedSentence(waiver)] : details)].join(' '),
    };
  }
  for (const Note of warnings) yield { Record: 'idle-waiver', Note };
  for (const Note of unseen) yield { Record: 'not-seen', Note };
}

function* tidyingRows({ remarks, endings }: TargetReview): Generator<Row> {
  for (const { type, name, message } of remarks) yield { Record: type, Name: name, Note: message };
  for (const { account, person = account, group, teams = [], until, reason, when } of endings) {
    yield {
      ...{ Record: { overdue: 'overdue', soon: 'ends-soon', later: 'ends-later' }[when], Name: account },
      ...{ Person: person, Through: group?.name, Team: teams.join(' → '), Until: until },
      Note: group ? reason : 'Their last day',
    };
  }
}

/** What matters most comes first, so that it is there even if Excel stops reading. */
export function* rowsOf({ targets }: AccessReview): Generator<Row> {
  const parts: ((review: TargetReview) => Iterable<Row>)[] = [
    scanRows,
    (review) => accessRows(review, true),
    tidyingRows,
    (review) => accessRows(review, false),
  ];
  for (const part of parts) {
    for (const review of targets) {
      const origin = { Target: review.name, Source: originOf(review) };
      for (const row of part(review)) yield Object.assign(row, origin);
    }
  }
}
