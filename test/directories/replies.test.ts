import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openServer } from '../../src/directories/server.js';
import { scriptedServer } from './scripted.js';
import { base, password } from './servers.js';
import { fromServer, numbered, team } from './teams.js';

const dnOf = (name) => `CN=${name},${base}`;
const user = (id) => [dnOf(id), { objectClass: 'user', sAMAccountName: id, userAccountControl: '512' }];
const sid = Buffer.from('010500000000000515000000010000000200000003000000e9030000', 'hex');
const desk = (members) => [dnOf('Desk'), { objectClass: 'group', objectSid: sid, ...members }];

/** Answers the search for the group, for its members, and for the rest with `other`. */
const directory = (members, other = undefined) =>
  scriptedServer({
    search(request) {
      if (request.includes('groupOfNames')) return { entries: [desk(members)] };
      const named = Array.from(request.matchAll(/CN=(u\d+),/g), ([, id]) => user(id));
      return named.length > 0 ? { entries: named } : other?.(request);
    },
  });

const crowd = numbered(3100);
const range = (first, last) => ({
  [`member;range=${first}-${last}`]: crowd.slice(first, last === '*' ? undefined : last + 1).map(dnOf),
});

test('members that Windows sends 1,500 at a time are read to the last range', async () => {
  const server = await directory(range(0, 1499), (request) => ({
    entries: request.includes('range=1500-*')
      ? [desk(range(1500, 2999))]
      : request.includes('range=3000-*')
        ? [desk(range(3000, '*'))]
        : [],
  }));
  expect(await fromServer(server, 'Desk').synced()).toEqual(crowd);
  expect(server.seen.unencrypted).not.toContain(password);
});

test.for([
  ['is missing', {}],
  ['repeats the last', range(0, 1499)],
  ['skips some', range(2000, '*')],
])('a range that %s is an error', async ([, members]) => {
  const server = await directory(range(0, 1499), () => ({ entries: [desk(members)] }));
  expect(await fromServer(server, 'Desk', ['u0001']).refusal()).toContain('cut off the members');
});

test('an empty page does not end a search that has more', async () => {
  const server = await directory({ member: dnOf('u1') }, (request) =>
    request.includes('third')
      ? { entries: [user('bo')] }
      : request.includes('second')
        ? { cookie: 'third' }
        : { entries: [user('ana')], cookie: 'second' },
  );
  expect(await fromServer(server, 'Desk').synced()).toEqual(['ana', 'bo', 'u1']);
});

test.for([
  [{ then: 'drop' }, 'connection was lost'],
  [{ code: 3 }, 'time limit'],
  [{ code: 4 }, 'size limit'],
  [{ code: 51 }, 'LDAP result 51'],
])('a reply that ends with %j changes nothing', async ([ending, cause]) => {
  const server = await directory({ member: dnOf('u1') }, () => ({ entries: [user('ana')], ...ending }));
  expect(await fromServer(server, 'Desk', ['ana', 'bo']).refusal()).toContain(cause);
  expect(server.seen.connections).toBe(1);
});

test.for([
  [32, 'no entry was found for 1 member'],
  [10, 'is on another server'],
])('a member that Active Directory answers with result %i is not taken as deleted', async ([code, cause]) => {
  const server = await directory({ member: [dnOf('u1'), dnOf('bo')] }, (request) =>
    request.includes('CN=bo') ? { code } : {},
  );
  expect(await fromServer(server, 'Desk', ['bo', 'u1']).refusal()).toContain(cause);
});

test('a group whose members are hidden is not taken as empty', async () => {
  const server = await directory({}, () => ({ entries: [user('ana')] }));
  expect(await fromServer(server, 'Desk', ['ana']).refusal()).toContain('cannot be seen');
});

test('a connection that drops after StartTLS is not opened again without it', async () => {
  const server = await scriptedServer({ dropsAfterTls: true });
  expect(await fromServer(server, 'Desk', ['ana']).refusal()).toContain('connection was lost');
  expect(server.seen).toEqual({ connections: 1, unencrypted: expect.not.stringContaining(password) });
});

test('a refused sign-in is tried once for all teams, and a password that the server quotes is not shown', async () => {
  const server = await scriptedServer({ bind: () => ({ code: 49, said: `bad password ${password}` }) });
  const lab = fromServer(server, 'Desk', ['ana']).write('people/more.yaml', [
    team('night', { source: { directory: 'corp', group: 'Night' } }),
  ]);
  expect((await lab.refusal()).match(/bad password \*\*\*/g)).toHaveLength(1);
  expect(server.seen.connections).toBe(1);
});

test.for([
  [{ waitSeconds: 0.2 }, { then: 'hang' }, 'did not answer within'],
  [{ pages: 5 }, { cookie: 'more' }, 'limit of 5 pages'],
  [{ replyBytes: 2 ** 15 }, { entries: [desk(range(0, '*'))] }, 'sent more than the limit'],
])('reading stops at the limit %j', async ([limits, reply, cause]) => {
  const { url, bindDn, ca } = await scriptedServer({ search: () => reply });
  const caFile = join(fromServer({ url, bindDn, ca }, 'Desk').dir, 'ca.pem');
  const read = async () => {
    const server = await openServer({
      config: { url, bindDn, base, caFile, passwordEnv: '' },
      password,
      trace() {},
      limits,
    });
    return server.groupsNamed('Desk').finally(() => server.close());
  };
  await expect(read()).rejects.toThrow(cause);
});
