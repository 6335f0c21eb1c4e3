import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { list, manifest, people, writeProject } from './inputs.js';

/**
 * One CUCM site, in teams or written out. The teams are trees of ten, four levels deep, and a group takes each
 * tree's root. So each person is one line either way, and the difference is what resolving costs.
 */
export function writeTeamSite(dir, { writtenOut = false, users = 100_000, teams = 2000 } = {}) {
  const own = Array.from({ length: teams }, () => []);
  people(users).forEach((name, index) => own[index % teams].push(name));
  const innerOf = (team) => {
    const [root, place] = [team - (team % 10), team % 10];
    return [2 * place + 1, 2 * place + 2]
      .filter((inner) => inner < 10 && root + inner < teams)
      .map((inner) => root + inner);
  };
  const everyoneIn = (team) => [...own[team], ...innerOf(team).flatMap(everyoneIn)];
  const roots = [...own.keys()].filter((team) => team % 10 === 0);
  const groups = roots.map((team) => {
    const members = writtenOut ? everyoneIn(team) : [`{ team: team-${team} }`];
    const roles = ['Standard CCM End Users', 'Standard CCMUSER Administration'];
    return manifest(
      'cucm',
      'UserGroup',
      `Group ${team}`,
      `  roles:${list(roles)}\n  members:${list(members)}`,
    );
  });
  writeProject(dir, 'cucm', groups);
  if (writtenOut) return dir;

  const documents = own.map((names, team) => {
    const members = [...names, ...innerOf(team).map((inner) => `{ team: team-${inner} }`)];
    return manifest('ringfence', 'Team', `team-${team}`, `  members:${list(members)}`);
  });
  writeFileSync(join(dir, 'teams.yaml'), documents.join('---\n'));
  const targets = { site: { system: 'cucm', manifests: ['manifests'] } };
  writeFileSync(join(dir, 'ringfence.yaml'), JSON.stringify({ people: ['teams.yaml'], targets }));
  return dir;
}
