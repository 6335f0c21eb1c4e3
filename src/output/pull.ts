import { counted } from '../model/names.js';
import type { AccessChange } from '../model/plan.js';
import type { Pulled, PulledTarget } from '../operations/pull.js';
import { accessLabel, crowdsOf, peopleLabel } from './wording.js';

const accessLine = (entry: AccessChange): string =>
  `    ${entry.change === 'gain' ? '+' : '-'} ${accessLabel(entry)}${entry.sensitive ? '  [sensitive]' : ''}`;

function accessLines({ name, access }: PulledTarget): string[] {
  if (access.length === 0) return [];
  const crowds = crowdsOf(access).flatMap((crowd) => [
    `  ${peopleLabel(crowd)}`,
    ...crowd.entries.map(accessLine),
  ]);
  return [`Access that the manifests give on ${name}, compared with before:`, ...crowds, ''];
}

export function pullLines({ targets, files }: Pulled): string[] {
  const pending = targets.reduce((sum, target) => sum + target.pending, 0);
  const plan =
    pending > 0 ? `The plan still changes ${counted(pending, 'other object')}.` : 'The plan is empty.';
  if (files.length === 0) return [`Nothing to pull. ${plan}`];
  return [
    ...files.flatMap(({ file, diff = ['(too many lines to show)'] }) => [`--- ${file}`, ...diff, '']),
    ...targets.flatMap(accessLines),
    `Changed ${counted(files.length, 'file')}. ${plan} Commit the change for review.`,
  ];
}
