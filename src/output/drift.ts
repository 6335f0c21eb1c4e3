import type { Colors } from 'picocolors/types.js';
import { counted } from '../model/names.js';
import type { AccessChange } from '../model/plan.js';
import { hasDrifted, type Drift, type TargetDrift } from '../operations/drift.js';
import { markdownCode, printable } from './escape.js';
import { accessSections, alertsSection, changesSection, targetHeading } from './markdown.js';
import { paragraphs, type Section } from './sections.js';
import { planText } from './text.js';
import { accessLabel, crowdsOf, doubtMark, peopleLabel, weakeningLabel } from './wording.js';

function driftSummary(drift: TargetDrift): string {
  const { plan, undeclared, weakened, obstacles } = drift;
  const findings = [
    plan.changes.length > 0 &&
      `${counted(plan.changes.length, 'object differs', 'objects differ')} from the manifests.`,
    plan.violations.length > 0 && `${counted(plan.violations.length, 'policy violation')}.`,
    undeclared.length > 0 && 'Sensitive access was gained through objects that no manifest declares.',
    weakened.length > 0 &&
      `${counted(weakened.length, 'protection was', 'protections were')} weakened where no manifest says otherwise.`,
    obstacles.length > 0 && 'The manifests cannot be applied as they are.',
  ];
  return hasDrifted(drift) ? findings.filter(Boolean).join(' ') : 'No drift.';
}

/** The plan undoes the drift, so what it takes away is what was gained. */
const verbs = { loss: ['has', 'have'], gain: ['lacks', 'lack'] } as const;

export function driftSections({ targets }: Drift): Section[] {
  return targets.flatMap((drift) => {
    const { plan, undeclared, weakened } = drift;
    const only = (wanted: AccessChange['change']): AccessChange[] =>
      plan.access.filter(({ change }) => change === wanted);
    const summary = paragraphs(`${targetHeading(plan)}\n\n**${driftSummary(drift)}**`);
    if (!hasDrifted(drift)) return [summary];
    return [
      summary,
      { rank: 1, items: weakened.map((one) => `- **Weakened** ${markdownCode(weakeningLabel(one))}`) },
      ...accessSections(undeclared, 'access gained through undeclared objects', {
        ...verbs,
        gain: verbs.loss,
      }),
      ...accessSections(only('loss'), 'access gained outside Git', verbs),
      ...accessSections(only('gain'), 'access that Git gives and the server does not', verbs),
      { ...alertsSection(plan), title: 'The repair' },
      changesSection(plan),
    ];
  });
}

export function driftText({ targets }: Drift, colors: Colors): string {
  const texts = targets.map((drift) => {
    const { plan, undeclared, weakened } = drift;
    const gains = crowdsOf(undeclared).flatMap((crowd) => [
      `  ${peopleLabel(crowd)}`,
      ...crowd.entries.map((entry) => `    + ${accessLabel(entry)}${doubtMark(entry)}`),
    ]);
    const lines = [
      `${plan.name}: ${driftSummary(drift)}`,
      ...gains,
      ...weakened.map((one) => `  Weakened ${weakeningLabel(one)}`),
    ].map((line) => `${printable(line)}\n`);
    const repair =
      plan.changes.length + plan.violations.length > 0
        ? `\nThis plan would restore the manifests.\n\n${planText({ formatVersion: 1, targets: [plan] }, colors)}\n`
        : '';
    return lines.join('') + repair;
  });
  return texts.join('');
}
