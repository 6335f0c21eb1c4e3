import { counted } from '../model/names.js';
import type { Synced, SyncedTeam } from '../operations/sync.js';

function teamLines({ name, source: { directory, file, group }, added, removed }: SyncedTeam): string[] {
  if (added.length + removed.length === 0) return [];
  return [
    `team ${name}, from ${group === undefined ? '' : `${group} in `}${directory ?? file}`,
    ...added.map((person) => `+ ${person}`),
    ...removed.map(({ name: person, account }) => `- ${person}${account ? ` (account ${account})` : ''}`),
    '',
  ];
}

export function syncLines({ teams, files }: Synced): string[] {
  if (teams.length === 0) return ['No team has a source, so there is nothing to sync.'];
  const read = counted(teams.length, 'team');
  if (files.length === 0)
    return [`No changes. Compared ${read} with ${teams.length === 1 ? 'its source' : 'their sources'}.`];
  return [
    ...teams.flatMap(teamLines),
    `Changed: ${files.join(', ')}.`,
    'Nothing is applied yet. Run "ringfence plan" to see who gains or loses which access.',
  ];
}
