import type { TargetReview } from '../../../model/access-review.js';
import { severities } from '../../../model/check.js';
import { entryOf } from '../../../model/memo.js';
import { counted } from '../../../model/names.js';
import { originOf } from '../reader.js';
import { addressOf } from './address.js';
import { h, type Content } from './dom.js';
import { findingCard, objectName, severityBadge, type Placed } from './finding-card.js';
import type { Medium } from './media.js';
import { drawn, listSection, page, type Section } from './sections.js';
import { aside, number } from './widgets.js';

const levels = [...severities, 'waived'] as const;
const levelOf = ({ waived, severity }: Pick<Placed, 'waived' | 'severity'>): (typeof levels)[number] =>
  waived ? 'waived' : severity;

/** Of all targets, the worst first and the waived last. A way to full control is the worst of its severity. */
function findingsOf(reviews: readonly TargetReview[]): Placed[] {
  const rank = (finding: Placed): number =>
    severities.indexOf(finding.severity) * 2 + (finding.steps ? 0 : 1);
  return reviews
    .flatMap((review) => review.findings.map((finding) => ({ ...finding, review })))
    .sort((a, b) => Number(a.waived) - Number(b.waived) || rank(a) - rank(b) || b.people - a.people);
}

/** What was read, and what was found there. */
function scope(reviews: readonly TargetReview[]): HTMLElement {
  const headings = ['Target', 'Read from', 'Accounts', 'Checks', 'High', 'Medium', 'Low', 'Waived'];
  const rows = reviews.map((review) => {
    const counts = levels.map((level) => {
      const count = review.findings.filter((finding) => levelOf(finding) === level).length;
      return h('td', {}, count === 0 ? aside('0') : h('span', { class: `badge ${level}` }, number(count)));
    });
    return h(
      'tr',
      {},
      h('th', { scope: 'row' }, h('a', { href: addressOf({ target: review.name }) }, review.name)),
      h('td', {}, originOf(review)),
      h('td', {}, number(review.accounts.filter(({ notPerson }) => !notPerson).length)),
      h('td', {}, number(review.checks.length)),
      counts,
    );
  });
  const head = h(
    'thead',
    {},
    h(
      'tr',
      {},
      headings.map((heading) => h('th', { scope: 'col' }, heading)),
    ),
  );
  return h(
    'div',
    { class: 'scope', role: 'region', 'aria-label': 'Scope', tabindex: '0' },
    h('table', {}, head, h('tbody', {}, rows)),
  );
}

function cards(medium: Medium, title: string, about: string, items: readonly Placed[]): Section {
  const draw = (some: readonly Placed[]): Content => h('ul', {}, some.map(findingCard));
  return {
    title,
    about,
    count: items.length,
    body: medium.paged({ items, noun: 'findings', pageSize: 100, mostPrinted: 500, draw }),
  };
}

function controlsSection(
  reviews: readonly TargetReview[],
  findings: readonly Placed[],
  medium: Medium,
): Section {
  const checks = new Map<string, Set<string>>();
  for (const { id, controls } of reviews.flatMap((review) => review.checks))
    for (const control of controls) entryOf(checks, control, () => new Set()).add(id);
  const line = (finding: Placed): Content => [
    severityBadge(finding),
    ` ${finding.title} `,
    aside(h('b', {}, finding.review.name), ' · ', objectName(finding)),
  ];
  return listSection(medium, {
    title: 'By control',
    about:
      'A control asks for more than these checks can see, so having no finding does not show that it is met.',
    noun: 'controls',
    headings: ['Control', 'Findings'],
    items: [...checks].sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true })),
    mostPrinted: 500,
    row([control, ids]) {
      const found = findings.filter(({ controls }) => controls.includes(control));
      return [
        control,
        [
          found.length > 0 ? medium.some(found, line, 'rows') : h('p', {}, 'No finding'),
          h(
            'p',
            { class: 'references' },
            `${counted(ids.size, 'check')}: `,
            h('code', {}, [...ids].join(', ')),
          ),
        ],
      ];
    },
  });
}

function notes(
  medium: Medium,
  reviews: readonly TargetReview[],
  field: 'unseen' | 'warnings',
  title: string,
  about: string,
): Section {
  return listSection(medium, {
    ...{ title, about, noun: 'targets', headings: ['Target', 'Notes'], mostPrinted: 500 },
    items: reviews.filter((review) => review[field].length > 0),
    row: (review) => [
      review.name,
      h(
        'ul',
        { class: 'bullets' },
        review[field].map((text) => h('li', {}, text)),
      ),
    ],
  });
}

/** On paper it has both groupings. */
export function findingsPage(
  reviews: readonly TargetReview[],
  medium: Medium,
  byControl: boolean,
): HTMLElement {
  const findings = findingsOf(reviews);
  const choice = (view: string, label: string, chosen: boolean): Content =>
    h('a', { href: addressOf({ view }), 'aria-current': String(chosen) }, label);
  const open = cards(
    medium,
    'Open findings',
    '',
    findings.filter(({ waived }) => !waived),
  );
  const waived = cards(
    medium,
    'Waived',
    'Findings that a Waiver accepts, each with its reason.',
    findings.filter((one) => one.waived),
  );
  const idle = notes(
    medium,
    reviews,
    'warnings',
    'Waivers to tidy up',
    'These have ended, or match no finding.',
  );
  const unseen = notes(
    medium,
    reviews,
    'unseen',
    'What this review could not see',
    'No finding covers these. Check them by other means.',
  );
  const first = byControl
    ? drawn(controlsSection(reviews, findings, medium))
    : drawn(open, 'The checks found nothing that is not waived.');
  first.prepend(
    h(
      'nav',
      { class: 'choice', 'aria-label': 'Grouping' },
      choice('findings', 'Worst first', !byControl),
      choice('controls', 'By control', byControl),
    ),
  );
  return page(
    'Findings',
    scope(reviews),
    first,
    [waived, idle, unseen].map((section) => section.count > 0 && drawn(section)),
    medium.printing && drawn(controlsSection(reviews, findings, medium)),
  );
}
