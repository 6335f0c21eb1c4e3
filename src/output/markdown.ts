import type { Change } from '../model/change.js';
import { counted } from '../model/names.js';
import { membershipLine } from '../model/people.js';
import type { AccessChange, Plan, TargetPlan } from '../model/plan.js';
import { changeLines } from './change-lines.js';
import { markdownBlock, markdownCode, markdownText } from './escape.js';
import { findingLines } from './findings.js';
import { pageText, type Section } from './sections.js';
import {
  accessLabel,
  asOfSentence,
  changeTitle,
  crowdsOf,
  effectSentence,
  peopleLabel,
  sourceOf,
  summaryOf,
  weakeningLabel,
} from './wording.js';

/** For one person, and for several. */
type Verbs = Record<AccessChange['change'], readonly [string, string]>;

const planVerbs: Verbs = { gain: ['gains', 'gain'], loss: ['loses', 'lose'] };

/** More ordinary access than this is folded, so that it cannot push the next target out of sight. */
const mostUnfolded = 15;

/** One list item for each group of people with the same outcome. */
function accessItems(access: readonly AccessChange[], verbs = planVerbs): string[] {
  return crowdsOf(access).map((crowd) => {
    const { subjects, entries } = crowd;
    const items = entries.map((entry) => {
      const verb = verbs[entry.change][subjects.length > 1 ? 1 : 0];
      const doubt = entry.unconfirmed ? ` (unconfirmed: ${markdownText(entry.unconfirmed)})` : '';
      return `  - **${verb}** ${markdownCode(accessLabel(entry))}${doubt}`;
    });
    return [`- ${markdownCode(peopleLabel(crowd))}`, ...items].join('\n');
  });
}

/** Sensitive access, then the rest. `what` completes "Sensitive ...". */
export function accessSections(
  access: readonly AccessChange[],
  what: string,
  verbs?: Verbs,
): [Section, Section] {
  const sensitive = access.filter((entry) => entry.sensitive);
  const other = access.filter((entry) => !entry.sensitive && !entry.implied);
  const title = sensitive.length > 0 ? `Other ${what}` : what.charAt(0).toUpperCase() + what.slice(1);
  return [
    { rank: 1, title: `Sensitive ${what}`, items: accessItems(sensitive, verbs) },
    {
      rank: 2,
      title,
      folded: other.length > mostUnfolded ? counted(other.length, 'entry', 'entries') : undefined,
      items: accessItems(other, verbs),
    },
  ];
}

function changeBlock(change: Change): string {
  const lines = changeLines(change).map(({ sign, text }) => `${sign} ${text}`);
  const notes = (change.notes ?? []).map((note) => `\n\n> ${markdownText(note)}`);
  return markdownBlock('diff', [`# ${changeTitle(change)}`, ...lines]) + notes.join('');
}

export function changesSection({ changes }: TargetPlan): Section {
  return {
    rank: 3,
    folded: counted(changes.length, 'change'),
    blocks: true,
    items: changes.map(changeBlock),
  };
}

function teamsSection({ changes }: TargetPlan): Section {
  const items = changes.flatMap(({ kind, name, memberships = [] }) =>
    memberships.map((note) => `- ${markdownCode(`${kind}/${name}`)}: ${markdownText(membershipLine(note))}`),
  );
  const folded = items.length > mostUnfolded ? counted(items.length, 'entry', 'entries') : undefined;
  return { rank: 2, title: 'Teams and end dates', folded, items };
}

export function alertsSection({ violations, guards, warnings, changes }: TargetPlan): Section {
  const items = [
    ...violations.map(
      ({ policy, message, position }) =>
        `- **Policy ${markdownCode(policy)} fails** at ${markdownCode(`${position.file}:${position.line}`)}: ${markdownText(message)}`,
    ),
    ...guards.map(
      ({ guard, message }) => `- **Guard:** ${markdownText(message)} Applying needs \`--allow ${guard}\`.`,
    ),
    ...warnings.map((warning) => `- **Warning:** ${markdownText(warning)}`),
    ...changes.flatMap(({ manual = [] }) => manual.map((step) => `- **By hand:** ${markdownText(step)}`)),
  ];
  return { rank: 1, items };
}

export function targetHeading(target: TargetPlan): string {
  return `### ${markdownCode(target.name)} (${markdownText(sourceOf(target))})`;
}

export function planSections({ targets }: Plan): Section[] {
  return targets.flatMap((target): Section[] => {
    const effect = target.changes.length > 0 ? `**${markdownText(effectSentence(target))}** ` : '';
    const summary = effect === '' ? `**${summaryOf(target)}**` : summaryOf(target);
    const [sensitive, other] = accessSections(target.access, 'access');
    return [
      { rank: 0, items: [`${targetHeading(target)}\n\n${effect}${summary}`] },
      { rank: 0, items: target.asOf === undefined ? [] : [markdownText(asOfSentence(target.asOf))] },
      { rank: 1, items: target.weakens.map((one) => `- **Weakens** ${markdownCode(weakeningLabel(one))}`) },
      sensitive,
      { ...alertsSection(target), title: 'Take note' },
      {
        rank: 1,
        title: 'Findings',
        items: findingLines(target).map(({ label, text }) => `- **${label}:** ${markdownText(text)}`),
      },
      other,
      teamsSection(target),
      changesSection(target),
    ];
  });
}

export function planMarkdown(plan: Plan): string {
  return pageText(planSections(plan));
}
