import { startCucm } from '../../simulators/cucm/index.js';
import { PAGES, RIGHTS } from './model.js';
import { PEOPLE, PROGRAM } from './sites.js';

export const backend = {};

export async function start({ overlap }) {
  const server = await startCucm({ username: 'CCMAdministrator', overlapEncoding: 'T/F' });
  server.addUsers(PEOPLE);
  server.addApplicationUsers([PROGRAM]);
  server.setOverlap(overlap);
  return server;
}

/** The model's state, from the simulator's own tables. */
export function read(server) {
  const rows = (table) => server.sql(`SELECT * FROM ${table}`);
  const linked = (table, field) =>
    server.sql(
      `SELECT fkdirgroup, ${field} AS name FROM ${table}dirgroupmap JOIN ${table} t ON t.pkid = fk${table}`,
    );
  const roleLinks = linked('functionrole', 'name');
  const memberLinks = [...linked('enduser', 'userid'), ...linked('applicationuser', 'name')];
  const groups = rows('dirgroup').map(({ pkid, name, minimumuserrank }) => {
    const namesIn = (links) => links.filter(({ fkdirgroup }) => fkdirgroup === pkid).map((link) => link.name);
    return {
      id: pkid,
      name,
      minimumRank: minimumuserrank,
      roles: namesIn(roleLinks),
      members: namesIn(memberLinks),
    };
  });
  const resources = [...PAGES, ...Object.values(RIGHTS)];
  const privileges = server.sql(
    `SELECT fkfunctionrole, name, permission FROM functionroleresourcemap JOIN typeresource ON enum = tkresource
     WHERE name IN (${resources.map(() => '?')})`,
    ...resources,
  );
  // The second bit is update only on a page.
  const levelOf = ({ name, permission }) => (permission & 2 && PAGES.includes(name) ? 2 : permission & 1);
  const roles = rows('functionrole').map(({ pkid, name }) => {
    const own = privileges.filter((row) => row.fkfunctionrole === pkid && levelOf(row) > 0);
    return { id: pkid, name, privileges: Object.fromEntries(own.map((row) => [row.name, levelOf(row)])) };
  });
  const users = [
    ...rows('enduser').map(({ userid, userrank }) => ({ name: userid, rank: userrank })),
    ...rows('applicationuser').map(({ name, userrank }) => ({ name, rank: userrank, isApplication: true })),
  ].filter(({ name }) => [...PEOPLE, PROGRAM].includes(name));
  const policies = rows('credentialpolicy').map((row) => ({
    ...{ id: row.pkid, name: row.name, minLength: row.minCredLength, maxFailedSignIns: row.failedLogon },
    ...{ lockoutMinutes: row.lockoutDuration, expiryDays: row.credExpiresAfter },
  }));
  return {
    isServer: true,
    overlap: server.overlap() === 'T' ? 'minimum' : 'maximum',
    users,
    roles,
    groups,
    policies,
  };
}
