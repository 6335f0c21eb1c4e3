import type { TargetReview } from '../../../model/access-review.js';
import { objectOf } from '../../../model/finding.js';
import { counted } from '../../../model/names.js';
import { h, type Content } from './dom.js';
import { aside, bdi, link } from './widgets.js';

export type Placed = TargetReview['findings'][number] & { readonly review: TargetReview };

export const severityBadge = ({ severity, waived }: Pick<Placed, 'severity' | 'waived'>): HTMLElement =>
  h('span', { class: `badge ${waived ? 'waived' : severity}` }, waived ? `${severity}, waived` : severity);

/** A group leads to its members. */
export function objectName(finding: Placed): Content {
  const { kind, name, review } = finding;
  const isGroup = review.groups.some((group) => group.kind === kind && group.name === name);
  return isGroup ? [`${kind}/`, link('group', name, review.name)] : bdi(objectOf(finding));
}

function path(steps: readonly string[]): HTMLElement {
  const boxes = steps.map((step) => h('li', {}, h('span', { dir: 'auto' }, step)));
  return h('ol', { class: 'path', 'aria-label': 'Path to administrator' }, boxes);
}

export function findingCard(finding: Placed): HTMLElement {
  const { review, title, check, message, people, example, steps, inferred, fix, controls, waiver } = finding;
  const end = waiver?.until === undefined ? 'with no end date' : `until ${waiver.until}`;
  const facts: [string, Content][] = [
    ['Waived', waiver && [waiver.reason, ' ', aside('(', bdi(waiver.name), `, ${end})`)]],
    ['Path', steps && steps.length > 0 && path(steps)],
    ['Example', example],
    ['Inferred', inferred],
    ['Fix', !waiver && fix],
  ];
  const reach = people > 0 && ` · reaches ${counted(people, 'person', 'people')}`;
  return h(
    'li',
    { class: `finding ${waiver ? 'waived' : finding.severity}` },
    h(
      'div',
      { class: 'heading' },
      severityBadge(finding),
      ' ',
      h('h4', {}, title),
      ' ',
      aside(h('b', {}, review.name), ' · ', objectName(finding), reach),
    ),
    h('p', {}, message),
    h(
      'dl',
      {},
      facts.map(([label, value]) => value && [h('dt', {}, label), h('dd', {}, value)]),
    ),
    h(
      'p',
      { class: 'references' },
      h('code', {}, check),
      controls.map((control) => ` · ${control}`),
    ),
  );
}
