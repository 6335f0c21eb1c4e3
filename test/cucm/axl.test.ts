import { describe, expect, onTestFinished, test } from 'vitest';
import { LostReply } from '../../src/model/backend.js';
import { live } from '../../src/systems/cucm/live/index.js';
import { startCucm } from '../simulators/cucm/index.js';
import { sample } from '../support/sample.js';
import { ADMINISTRATION, LOGIN, PHONES, USERS } from './documents.js';
import { tempFolder } from '../support/project.js';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

async function connected(options = {}, settings = {}) {
  const server = await startCucm(options);
  const caFile = join(tempFolder(), 'ca.pem');
  writeFileSync(caFile, server.ca);
  const { path = '', password = server.password, ...rest } = settings;
  const config = {
    type: 'live',
    url: server.url + path,
    username: server.username,
    passwordEnv: 'P',
    caFile,
    retries: 1,
    ...rest,
  };
  const connection = live.connect({ config, password, env: {}, progress() {}, trace() {} });
  onTestFinished(() => connection.close().then(server.close));
  const specOf = async (kind, name) => (await connection.read({})).objects.get(kind).get(name)?.spec;
  return { server, connection, specOf };
}

const people = (count) =>
  Array.from({ length: count }, (_, index) => `user${String(index).padStart(5, '0')}`);
const crowd = (server, count) => {
  server.addUsers(people(count));
  server.addGroup('Crowd', { members: people(count) });
};
const membershipPage = ({ body }) => /FIRST.*FROM enduserdirgroupmap/.test(body);
const fault = (code, text) => ({
  type: 'reply',
  status: 500,
  body: `<s:Envelope xmlns:s="s"><s:Body><s:Fault><faultstring>${text}</faultstring><detail><a:axlError xmlns:a="a"><axlcode>${code}</axlcode><axlmessage>${text}</axlmessage></a:axlError></detail></s:Fault></s:Body></s:Envelope>`,
});
const creation = { action: 'create', kind: 'UserGroup', name: 'New', after: {} };

describe('versions', () => {
  test.each(['11.5', '12.5', '14.0', '15.0'])(
    'CUCM %s is asked for its version, then spoken to in it',
    async (version) => {
      const { server, connection } = await connected({ version });
      await connection.read({});
      const [first, ...rest] = server.requests.map(({ headers }) => headers.soapaction?.split(' ')[1]);
      expect([first, new Set(rest)]).toEqual([undefined, new Set([`ver=${version}`])]);
    },
  );

  test('a server that refuses discovery is spoken to in a version that it lists', async () => {
    const { server, connection } = await connected({ version: '12.5' });
    server.inject({
      type: 'reply',
      status: 599,
      body: 'Incorrect axl version. Supported axl versions are 10.x, 11.x and 12.x',
    });
    await connection.read({});
    expect(server.requests[1].headers.soapaction).toContain('ver=12.5');
  });

  test('a build without ranks reads as all of rank 1', async () => {
    const { specOf } = await connected({ version: '11.5', rankColumns: false });
    expect(await specOf('UserGroup', 'ringfence')).toMatchObject({
      applicationUsers: ['ringfence'],
      minimumRank: 1,
    });
  });
});

describe('paging', () => {
  test.each(sample([49, 50, 51, 100, 101], 1, 4))(
    '%i members are all read with pages of 50',
    async (count) => {
      const { server, specOf } = await connected({}, { pageSize: 50 });
      crowd(server, count);
      expect((await specOf('UserGroup', 'Crowd')).members).toEqual(people(count));
      expect(server.requests.filter(membershipPage)).toHaveLength(Math.ceil(count / 50));
    },
  );

  test('pages shrink to fit the size limit', async () => {
    const { server, specOf } = await connected({ maxResponseBytes: 20_000 });
    crowd(server, 600);
    expect((await specOf('UserGroup', 'Crowd')).members).toEqual(people(600));
    expect(server.requests.some(({ status }) => status === 500)).toBe(true);
  });

  test.each([1, 2, 3])('page %i is read again when rows are missing from it', async (at) => {
    const { server, specOf } = await connected({}, { pageSize: 50 });
    crowd(server, 120);
    const injected = server.inject({ type: 'missing-rows', when: membershipPage, at });
    expect((await specOf('UserGroup', 'Crowd')).members).toEqual(people(120));
    expect(injected.fired).toBe(1);
  });

  test('rows that stay missing are an error, never fewer members', async () => {
    const { server, connection } = await connected();
    crowd(server, 3);
    server.inject({ type: 'missing-rows', when: membershipPage, always: true });
    await expect(connection.read({})).rejects.toThrow('The read of enduserdirgroupmap is incomplete');
  });

  test('no member is skipped when one leaves and another joins between two pages', async () => {
    const { server, specOf } = await connected({}, { pageSize: 50 });
    crowd(server, 120);
    const [{ userid: first }] = server.sql('SELECT userid FROM enduser ORDER BY pkid LIMIT 1');
    const swap = () => {
      server.removeFromGroup('Crowd', { members: [first] });
      server.sql("INSERT INTO enduser (pkid, userid) VALUES ('ffffffff-ffff', 'zed')");
      server.addToGroup('Crowd', { members: ['zed'] });
    };
    server.inject({ type: 'hook', when: membershipPage, after: swap });
    expect((await specOf('UserGroup', 'Crowd')).members).toEqual([
      ...people(120).filter((name) => name !== first),
      'zed',
    ]);
  });
});

describe('HTTP', () => {
  test('one login serves every request, and they go one at a time', async () => {
    const { server, connection } = await connected({ latencyMs: 2 });
    await Promise.all([connection.read({}), connection.read({})]);
    expect([server.logins, server.maxConcurrent]).toEqual([1, 1]);
  });

  test.each([404, 401])(
    'a cookie that lapses with %i leads to one new login',
    async (expiredCookieStatus) => {
      const { server, connection } = await connected({ expiredCookieStatus });
      server.inject({ type: 'expire-cookie', at: 4 });
      await connection.read({});
      expect(server.logins).toBe(2);
    },
  );

  test('401 at login is not tried again', async () => {
    const { server, connection } = await connected({}, { password: 'wrong' });
    await expect(connection.read({})).rejects.toThrow('refused the login');
    expect(server.requests).toHaveLength(1);
  });

  test('403 means no AXL role', async () => {
    const { connection } = await connected({ accountRoles: [LOGIN] });
    await expect(connection.read({})).rejects.toThrow(/no AXL role \(HTTP 403\).*Standard AXL API Access/);
  });

  test('404 means no AXL service there, though the address may end in /axl/', async () => {
    const wrong = await connected({}, { path: '/ccmadmin' });
    await expect(wrong.connection.read({})).rejects.toThrow('Cisco AXL Web Service is activated');
    const right = await connected({}, { path: '/axl/' });
    expect(await right.specOf('UserGroup', 'ringfence')).toBeDefined();
  });

  test('599 names the versions that the server accepts', async () => {
    const { server, connection } = await connected();
    server.inject({
      type: 'reply',
      status: 599,
      body: '<p>Supported axl versions are 8.x, 9.x and 10.0</p>',
    });
    await expect(connection.read({})).rejects.toThrow(
      'it accepts 8.x, 9.x, 10.0. ringfence supports CUCM 11.5 to 15',
    );
  });

  test('599 without a list of versions is no version mismatch', async () => {
    const { server, connection } = await connected();
    server.inject({ type: 'reply', status: 599, body: '<html>Error</html>', at: 2 });
    await expect(connection.read({})).rejects.toThrow(
      /^CUCM could not process executeSQLQuery \(HTTP 599\)(?!.*version)/,
    );
  });

  test('503 on a write, and exhausted memory on a read, are waited out', async () => {
    const { server, connection } = await connected();
    server.inject({ ...fault(-1, 'Maximum AXL Memory Allocation Consumed. Please retry'), at: 3 });
    server.inject({ type: 'unavailable', when: ({ isWrite }) => isWrite });
    await connection.read({});
    await connection.write(creation);
    expect(server.requests.filter(({ status }) => status >= 500).map(({ status }) => status)).toEqual([
      500, 503,
    ]);
    expect(server.group('New')).toBeDefined();
  });

  test("a fault is shown in CUCM's words", async () => {
    const { server, connection } = await connected();
    await connection.read({});
    server.inject({ ...fault(5003, 'Not allowed for a lower User Rank'), when: ({ isWrite }) => isWrite });
    await expect(connection.write(creation)).rejects.toThrow(
      'CUCM refused addUserGroup (AXL code 5003): Not allowed for a lower User Rank. Give the account rank 1',
    );
  });

  test('a write whose reply is lost is not sent again', async () => {
    const { server, connection } = await connected();
    await connection.read({});
    server.inject({ type: 'drop-after', when: ({ isWrite }) => isWrite });
    await expect(connection.write(creation)).rejects.toThrow(LostReply);
    expect(server.requests.filter(({ isWrite }) => isWrite)).toHaveLength(1);
  });
});

test('a step that is made twice doubles nothing, on a server that refuses repeats', async () => {
  const { server, connection } = await connected({ refuseRepeats: true });
  server.addUsers(['ana']);
  server.addApplicationUsers(['bot']);
  await connection.read({});
  const lists = { roles: ['Desk'], members: ['ana'], applicationUsers: ['bot'] };
  const steps = [
    {
      action: 'create',
      kind: 'Role',
      name: 'Desk',
      after: { application: ADMINISTRATION, privileges: { [PHONES]: 'update' } },
    },
    { ...creation, after: lists },
    { action: 'rename', kind: 'UserGroup', name: 'Newer', previousName: 'New' },
  ];
  for (const step of steps.flatMap((step) => [step, step])) await connection.write(step);
  expect(server.group('Newer')).toMatchObject(lists);
  expect(
    server.sql(
      'SELECT permission FROM functionroleresourcemap WHERE fkfunctionrole = ?',
      server.role('Desk').pkid,
    ),
  ).toEqual([{ permission: 3 }]);
});

test('at each request of a step that changes members and roles, everyone has the old roles or the new', async () => {
  const { server, connection } = await connected();
  server.addUsers(['leaver', 'stayer', 'joiner']);
  server.addApplicationUsers(['old-bot', 'new-bot']);
  const before = { roles: [LOGIN], members: ['leaver', 'stayer'], applicationUsers: ['old-bot'] };
  const after = {
    roles: ['Standard CCMADMIN Administration'],
    members: ['joiner', 'stayer'],
    applicationUsers: ['new-bot'],
  };
  server.addGroup('Desk', before);
  await connection.read({});
  const seen = [];
  server.inject({
    type: 'hook',
    always: true,
    when: ({ isWrite }) => isWrite,
    after: () => void seen.push(server.group('Desk')),
  });
  const only = (one, other, path) => one[path].filter((name) => !other[path].includes(name));
  const fields = Object.keys(before).map((path) => ({
    path,
    added: only(after, before, path),
    removed: only(before, after, path),
  }));
  await connection.write({ action: 'update', kind: 'UserGroup', name: 'Desk', before, after, fields });

  expect(seen.at(-1)).toMatchObject(after);
  for (const { roles, members, applicationUsers } of seen) {
    const end = [before, after].find((one) => String(one.roles) === String(roles));
    expect([...(end?.members ?? []), ...(end?.applicationUsers ?? [])]).toEqual(
      expect.arrayContaining([...members, ...applicationUsers]),
    );
  }
});

test('permission bits read as levels, and 0 as no privilege', async () => {
  const { server, specOf } = await connected();
  server.addRole('Bits', {
    privileges: { [PHONES]: 2, [USERS]: 1, 'Role web pages': 3, 'Gateway web pages': 0 },
  });
  server.addRole('Empty', { description: '0049 ', privileges: { [PHONES]: 0 } });
  expect((await specOf('Role', 'Bits')).privileges).toEqual({
    [PHONES]: 'update',
    [USERS]: 'read',
    'Role web pages': 'update',
  });
  expect(await specOf('Role', 'Empty')).toEqual({ description: '0049 ', privileges: {} });
});

describe('diagnosis', () => {
  const trouble = (probes) =>
    probes
      .filter(({ result }) => result === 'failed' || result === 'warning')
      .map(({ result, assumption }) => `${result}: ${assumption}`);

  test('a sound cluster passes, with no write and no name in the result', async () => {
    const { server, connection } = await connected({ username: 'secret-account' });
    crowd(server, 2);
    const probes = await connection.diagnose();
    expect(trouble(probes)).toEqual([]);
    expect(JSON.stringify(probes)).toContain('CUCM 14.0.1');
    expect(JSON.stringify(probes)).not.toMatch(/secret|Crowd|user0|127\.0\.0\.1/i);
    expect(server.requests.filter(({ isWrite }) => isWrite)).toEqual([]);
  });

  test.each([
    [{ accountRoles: [LOGIN] }, 'failed: The account may use AXL, on a supported release'],
    [
      { accountRoles: ['Standard AXL API Users', 'Standard AXL Read Only API Access'] },
      'warning: The account may write',
    ],
    [{ accountRank: 3 }, 'warning: The account has the highest rank'],
    [{ overlapEncoding: 'unfamiliar' }, 'warning: The overlap parameter has a familiar value'],
    [{ version: '11.5', rankColumns: false }, 'warning: The cluster has user ranks'],
  ])('%j is found', async (options, finding) => {
    expect(trouble(await (await connected(options)).connection.diagnose())).toEqual([finding]);
  });

  test("a fault's own words stay out of it", async () => {
    const { server, connection } = await connected();
    server.inject({ ...fault(-746, 'ana is wrong'), at: 3 });
    const probes = await connection.diagnose();
    expect(trouble(probes)).toEqual(['failed: SQL gives the expected tables and columns, complete']);
    expect(JSON.stringify(probes)).not.toContain('ana is');
  });
});
