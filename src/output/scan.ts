import type { Colors } from 'picocolors/types.js';
import { counted } from '../model/names.js';
import type { PlacedFinding, Scan, TargetScan } from '../operations/scan.js';
import { markdownBlock, markdownCode, markdownText, printable } from './escape.js';
import { findingDetails, findingTitle, findingsSummary, waivedSentence } from './findings.js';
import { pageText, paragraphs, type Section } from './sections.js';
import { sourceOf } from './wording.js';

const originOf = (target: TargetScan): string => `${sourceOf(target)}${target.planned ? ', as planned' : ''}`;

const summaryOf = ({ findings, checks }: TargetScan): string =>
  `${findingsSummary(findings)} ${counted(checks.length, 'check')} ran.`;

const unread = 'The scan is incomplete: not every target could be read.';

const yamlLines = ({ yaml = '' }: PlacedFinding): string[] => yaml.split('\n').filter(Boolean);

const pasteAdvice = ({ declared, position }: PlacedFinding): string =>
  declared ? `Merge this into ${position.file}:${position.line}` : 'As a manifest';

/** Several checks may lead to one mended table, which is printed once. */
function repeats(): (finding: PlacedFinding) => string | undefined {
  const first = new Map<string, string>();
  return ({ yaml = '', check }) => {
    const earlier = first.get(yaml);
    if (earlier === undefined && yaml !== '') first.set(yaml, check);
    return earlier && `The manifest under ${earlier} clears this too.`;
  };
}

export function scanText({ targets, errors }: Scan, colors: Colors): string {
  const lines: string[] = [];
  const say = (text = '', paint: (text: string) => string = String): void =>
    void lines.push(text === '' ? '' : paint(printable(text)));
  const paints = { high: colors.red, medium: colors.yellow, low: colors.cyan };

  for (const target of targets) {
    say(`Target ${target.name} (${originOf(target)})`, colors.bold);
    say();
    const repeated = repeats();
    for (const finding of target.findings) {
      const { severity, waiver } = finding;
      say(
        `  [${waiver ? 'waived' : severity}] ${findingTitle(finding)}`,
        waiver ? colors.dim : (text) => colors.bold(paints[severity](text)),
      );
      say(`      ${waiver ? waivedSentence(waiver) : finding.message}`);
      if (!waiver) {
        for (const [label, text] of findingDetails(finding)) say(`      ${label}: ${text}`);
        const same = repeated(finding);
        if (same) say(`      ${same}`);
        else if (finding.yaml) {
          say(`      ${pasteAdvice(finding)}:`);
          for (const line of yamlLines(finding)) say(`        ${line}`, colors.dim);
        }
      }
      say();
    }
    say(`  ${summaryOf(target)}`, colors.bold);
    if (target.unseen.length > 0) say('  What this scan could not see:');
    for (const text of target.unseen) say(`    - ${text}`);
    say();
  }
  if (errors.length > 0) say(unread, colors.red);
  return lines.join('\n') + (errors.length > 0 ? '\n' : '');
}

function findingBlock(finding: PlacedFinding, same: string | undefined): string {
  const { severity, waiver, message, yaml } = finding;
  const title = `**${waiver ? 'waived' : severity}** ${markdownCode(findingTitle(finding))}`;
  if (waiver) return `${title}: ${markdownText(waivedSentence(waiver))}`;
  const details = findingDetails(finding).map(([label, text]) => `- ${label}: ${markdownText(text)}`);
  const fix = same
    ? [markdownText(same)]
    : yaml
      ? [`${markdownText(pasteAdvice(finding))}:`, markdownBlock('yaml', yamlLines(finding))]
      : [];
  return [`${title}: ${markdownText(message)}`, details.join('\n'), ...fix].join('\n\n');
}

export function scanMarkdown({ targets, errors }: Scan): string {
  const bullets = (texts: readonly string[]): string[] => texts.map((text) => `- ${markdownText(text)}`);
  const sections = targets.flatMap((target): Section[] => {
    const repeated = repeats();
    return [
      paragraphs(
        `### ${markdownCode(target.name)} (${markdownText(originOf(target))})`,
        `**${summaryOf(target)}**`,
      ),
      paragraphs(
        ...target.findings.map((finding) =>
          findingBlock(finding, finding.waived ? undefined : repeated(finding)),
        ),
      ),
      { rank: 1, title: 'Waivers to tidy up', items: bullets(target.warnings) },
      { rank: 1, title: 'What this scan could not see', items: bullets(target.unseen) },
    ];
  });
  return pageText([
    { rank: 0, title: unread, items: bullets(errors.map(({ message }) => message)) },
    ...sections,
  ]);
}

export const scanJson = ({ targets, errors }: Scan): object => ({
  formatVersion: 1,
  targets: targets.map(({ checks, ...target }) => ({ ...target, checks: checks.map(({ id }) => id) })),
  errors: errors.map(({ message }) => message),
});
