import { expect } from 'vitest';
import { parse } from 'yaml';
import { documents, project } from '../support/project.js';
import { base, password } from './servers.js';

export const team = (name, spec) => documents('ringfence')('Team', name, spec);

/** A project whose one team, `desk`, has this source. `server` is its directory `corp`. */
export function syncing(source, members = [], server = undefined, settings = {}) {
  const corp = server && {
    url: server.url,
    bindDn: server.bindDn,
    passwordEnv: 'LDAP_PASSWORD',
    caFile: 'ca.pem',
    base,
    ...settings,
  };
  const config = {
    people: ['people'],
    directories: corp && { corp },
    targets: { lab: { system: 'ucware', manifests: ['pbx'] } },
  };
  const lab = project(
    {
      'ringfence.yaml': [config],
      'ca.pem': server?.ca ?? '',
      'people/teams.yaml': [team('desk', { source, members })],
      'pbx/groups.yaml': [documents('ucware')('Group', 'desk', { members: [{ team: 'desk' }] })],
    },
    { LDAP_PASSWORD: password },
  );
  return Object.assign(lab, {
    members: () => parse(lab.read('people/teams.yaml'), { schema: 'failsafe' }).spec.members,
    async synced(...args) {
      await lab.ok('sync', ...args);
      return this.members().toSorted();
    },
    /** Requires sync to fail and to change nothing, even with the guard lifted. Returns what it said. */
    async refusal(args = ['--allow', 'mass-removal']) {
      const before = lab.read('people/teams.yaml');
      const { code, stdout, stderr } = await lab.run('sync', '--verbose', ...args);
      expect(code, stdout + stderr).toBe(1);
      expect(lab.read('people/teams.yaml')).toBe(before);
      expect(stdout + stderr).not.toContain(lab.env.LDAP_PASSWORD || password);
      expect(stderr).not.toMatch(/^\s+at /m);
      return stderr;
    },
  });
}

export const fromServer = (server, group, members = [], settings = {}) =>
  syncing({ directory: 'corp', group }, members, server, settings);

export const fromLdif = (text, group, members = [], more = {}) =>
  syncing({ file: 'corp.ldif', group, ...more }, members).write('people/corp.ldif', text);

export const fromCsv = (text, members = [], more = {}) =>
  syncing({ file: 'desk.csv', column: 'SamAccountName', ...more }, members).write('people/desk.csv', text);

export const numbered = (count, stem = 'u') =>
  Array.from({ length: count }, (_, index) => `${stem}${String(index).padStart(4, '0')}`);
