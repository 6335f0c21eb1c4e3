import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import type { Log, ReportingDescriptor, Result, Run } from 'sarif';
import manifest from '../../package.json' with { type: 'json' };
import { objectOf } from '../model/finding.js';
import type { PlacedFinding, Scan, TargetScan } from '../operations/scan.js';
import { printable } from './escape.js';
import { findingDetails } from './findings.js';

/** The scores are those that GitHub sorts into high, medium and low. */
const levels = {
  high: { level: 'error', score: '8.0' },
  medium: { level: 'warning', score: '5.5' },
  low: { level: 'note', score: '2.0' },
} as const;

/** In a SARIF message, square brackets make a link and braces a placeholder. */
const messageText = (text: string): string =>
  printable(text)
    .replace(/[\\[\]]/g, '\\$&')
    .replace(/[{}]/g, '$&$&');

function ruleOf({
  id,
  severity,
  title,
  description,
  source,
  controls,
}: TargetScan['checks'][number]): ReportingDescriptor {
  return {
    id,
    shortDescription: { text: title },
    fullDescription: { text: description },
    help: { text: `${description}\nSource: ${source}\nMaps to: ${controls.join(', ')}` },
    defaultConfiguration: { level: levels[severity].level },
    properties: { 'security-severity': levels[severity].score, tags: ['security', ...controls] },
  };
}

function resultOf(target: string, finding: PlacedFinding, folder: string): Result {
  const { check, severity, message, position } = finding;
  const details = findingDetails(finding).map(([label, text]) => `${label}: ${text}`);
  const uri = posix.join(folder, position.file).split('/').map(encodeURIComponent).join('/');
  // It leaves the line out, so that an alert survives edits above it.
  const identity = createHash('sha256').update(JSON.stringify([target, check, objectOf(finding)]));
  return {
    ruleId: check,
    level: levels[severity].level,
    message: {
      text: [`${objectOf(finding)} on ${target}: ${message}`, ...details].map(messageText).join('\n'),
    },
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri },
          region: { startLine: position.line, startColumn: position.column },
        },
      },
    ],
    partialFingerprints: { primaryLocationLineHash: identity.digest('hex').slice(0, 32) },
  };
}

/**
 * A run for each target. `folder` leads from the repository's root to the project. Waived findings are left out,
 * since GitHub does not list suppressions as supported. A target that was not read has no results, not empty ones.
 */
export function scanSarif({ targets, errors }: Scan, folder: string): Log {
  const driver = { name: 'ringfence', version: manifest.version };
  const runs = targets.map(({ name, checks, findings, unseen, warnings }): Run => ({
    tool: { driver: { ...driver, rules: checks.map(ruleOf) } },
    automationDetails: { id: `ringfence/${name}/` },
    invocations: [
      {
        executionSuccessful: true,
        toolExecutionNotifications: [...warnings, ...unseen].map((text) => ({
          level: 'note',
          message: { text: messageText(text) },
        })),
      },
    ],
    results: findings.filter(({ waived }) => !waived).map((finding) => resultOf(name, finding, folder)),
  }));
  const toolExecutionNotifications = errors.map(({ message }) => ({
    level: 'error' as const,
    message: { text: messageText(message) },
  }));
  const failed: Run = {
    tool: { driver },
    invocations: [{ executionSuccessful: false, toolExecutionNotifications }],
  };
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: errors.length > 0 ? [...runs, failed] : runs,
  };
}
