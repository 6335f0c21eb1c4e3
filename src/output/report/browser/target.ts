import { originOf } from '../reader.js';
import { button, h, type Content } from './dom.js';
import { accountsSection, permissionsSection, remarksSection, sensitiveSection } from './lists.js';
import { matrixSection } from './matrix.js';
import { drawn, page, type Scene } from './sections.js';
import { aside, link, notice, number } from './widgets.js';

const sectionsInOrder = [
  sensitiveSection,
  matrixSection,
  accountsSection,
  permissionsSection,
  remarksSection,
];

/** A search for a permission misses those who hold it through one that does not name it. */
export function broaderNotice({ reader: { review }, matches, medium }: Scene): Content {
  const broader = matches.byPermission ? matches.broader() : [];
  return (
    broader.length > 0 &&
    notice(
      `In ${review.name}, these cover many permissions without naming them, so check their holders too: `,
      medium.some(broader, ({ label }) => link('permission', label, review.name)),
    )
  );
}

/** One target's part of the review. */
export function targetPage(scene: Scene, none: string): HTMLElement {
  const { review } = scene.reader;
  const sections = sectionsInOrder.map((draw) => {
    const section = draw(scene);
    const element = drawn(section, none);
    const jump = (): void => {
      element.scrollIntoView();
      element.querySelector('h3')?.focus();
    };
    return { element, total: button([h('b', {}, number(section.count)), ' ', section.title], jump) };
  });
  return page(
    [review.name, ' ', aside(originOf(review))],
    h(
      'nav',
      { class: 'totals', 'aria-label': 'Sections' },
      sections.map(({ total }) => total),
    ),
    broaderNotice(scene),
    sections.map(({ element }) => element),
  );
}
