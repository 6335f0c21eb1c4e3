import { globalAgent } from 'node:https';
import AxlClient from 'cisco-axl';
import { expect, onTestFinished, test } from 'vitest';
import { type Exchange, send } from './client.js';
import { type CucmOptions, startCucm } from './cucm/index.js';
import { validateAxlRequests } from './cucm/xsd.js';
import { slowTest } from '../support/sample.js';

const envelope = (operation: string, content: string, version = '14.0') =>
  `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns:a="http://www.cisco.com/AXL/API/${version}">` +
  `<s:Body><a:${operation}>${content}</a:${operation}></s:Body></s:Envelope>`;

const member = (id: string) => `<member><userId>${id}</userId></member>`;
const LIST = '<searchCriteria><name>%</name></searchCriteria><returnedTags><name/></returnedTags>';

async function cluster(options: CucmOptions = {}) {
  const cucm = await startCucm(options);
  onTestFinished(cucm.close);
  cucm.addUsers(['ana', 'bo', 'cy']);
  const axl = (
    operation: string,
    content = '',
    { version = '14.0', ...rest }: Exchange & { version?: string } = {},
  ) =>
    send(cucm, '/axl/', {
      ...rest,
      body: envelope(operation, content, version),
      headers: {
        'content-type': 'text/xml',
        ...(version !== '1.0' && { soapaction: `"CUCM:DB ver=${version} ${operation}"` }),
        ...rest.headers,
      },
    });
  const query = async (sql: string) => (await axl('executeSQLQuery', `<sql>${sql}</sql>`)).body;
  const update = async (sql: string) => (await axl('executeSQLUpdate', `<sql>${sql}</sql>`)).body;
  return { cucm, axl, query, update };
}

test('tells its version to anyone who asks as 1.0, and answers 599 to a version it lacks', async () => {
  const { axl } = await cluster({ version: '15.0' });
  expect((await axl('getCCMVersion', '', { version: '1.0' })).body).toContain('<version>15.0.1.');
  expect(await axl('listUserGroup', LIST, { version: '11.5' })).toMatchObject({
    status: 599,
    body: expect.stringContaining('are 12.x, 14.0 and 15.0'),
  });
});

test('a cookie replaces the login until it lapses, which shows as 404', async () => {
  const { cucm, axl } = await cluster();
  const { cookie } = await axl('getCCMVersion');
  const again = () => axl('getCCMVersion', '', { auth: false, headers: { cookie } });
  expect((await again()).status).toBe(200);
  cucm.inject({ type: 'expire-cookie' });
  expect((await again()).status).toBe(404);
  expect((await axl('getCCMVersion', '', { auth: 'ringfence:wrong' })).status).toBe(401);
  expect([cucm.logins, cucm.failedLogins]).toEqual([1, 1]);
});

test("the account's roles decide between 200, 401 and 403", async () => {
  const { cucm, axl } = await cluster();
  cucm.removeFromGroup('ringfence', { roles: ['Standard AXL API Access'] });
  expect((await axl('listUserGroup', LIST)).status).toBe(403);
  cucm.addToGroup('ringfence', { roles: ['Standard AXL API Users', 'Standard AXL Read Only API Access'] });
  expect((await axl('listUserGroup', LIST)).status).toBe(200);
  expect((await axl('removeUserGroup', '<name>ringfence</name>')).status).toBe(401);
});

test('SQL pages 20,000 users, and a result past the size limit is refused', async () => {
  const { cucm, query } = await cluster({ maxResponseBytes: 100_000 });
  cucm.addUsers(Array.from({ length: 20_000 }, (_, index) => `u${10_000 + index}`));
  expect(
    await query('SELECT SKIP 20002 FIRST 5 userid AS ID, lastname FROM enduser ORDER BY userid'),
  ).toContain('<return><row><id>u29999</id><lastname/></row></return>');
  expect(await query('SELECT userid FROM enduser')).toContain('too large. Total rows matched: 20003 rows');
});

test.each([
  ["INSERT INTO dirgroup (pkid, name) VALUES (newid(), 'RINGFENCE')", -239],
  ["INSERT INTO enduserdirgroupmap (fkenduser, fkdirgroup) VALUES ('a', 'b')", -691],
  ["DELETE FROM dirgroup WHERE name = 'ringfence'", -692],
  ["INSERT INTO dirgroup (name) VALUES ('a'), ('b')", -201],
  ['DELETE FROM enduser; DELETE FROM dirgroup', -201],
  ['UPDATE enduser SET userrank = 2', -217],
  ["UPDATE functionrole SET description = 'a\nb'", -282],
])('%s is fault %i', async (sql, code) => {
  const { update } = await cluster({ rankColumns: false });
  expect(await update(sql)).toContain(`<axlcode>${code}</axlcode>`);
});

test('a member of too low a rank fails the whole request, and standard groups keep their roles', async () => {
  const { cucm, axl, update } = await cluster();
  expect(await update("UPDATE enduser SET userrank = 5 WHERE userid = 'bo'")).toContain('<rowsUpdated>1<');
  const group = `<userGroup><members>${member('ana')}${member('bo')}</members><name>Desk</name></userGroup>`;
  expect((await axl('addUserGroup', group)).body).toContain('lower User Rank</axlmessage>');
  expect(cucm.group('Desk')).toBeUndefined();
  expect((await axl('updateUserGroup', '<name>Standard CCM Read Only</name><userRoles/>')).body).toContain(
    '5003',
  );
});

test('the super users keep an application user, whatever its name', async () => {
  const { cucm, axl } = await cluster({ administrator: 'admin' });
  const leave = () => axl('updateAppUser', '<userid>admin</userid><associatedGroups/>');
  expect((await leave()).body).toContain('at least one application user');
  cucm.addToGroup('Standard CCM Super Users', { applicationUsers: ['ringfence'] });
  expect((await leave()).status).toBe(200);
});

test('a write can be ignored as a whole, by element or by column', async () => {
  const { cucm, axl, update } = await cluster();
  cucm.addRole('Desk', { description: 'old' });
  const change = `<name>ringfence</name><addMembers>${member('ana')}</addMembers><newName>renamed</newName>`;
  cucm.inject({ type: 'ignore-write' });
  expect((await axl('updateUserGroup', change)).status).toBe(200);
  cucm.inject({ type: 'ignore-write', field: 'addMembers' });
  await axl('updateUserGroup', change);
  expect(cucm.group('renamed')?.members).toEqual([]);
  cucm.inject({ type: 'ignore-write', field: 'description' });
  await update("UPDATE functionrole SET name = 'O''Neil; &amp;', description = 'new' WHERE name = 'Desk'");
  expect(cucm.role("O'Neil; &")?.description).toBe('old');
});

test('the overlap parameter takes only its own encoding', async () => {
  const { cucm, axl } = await cluster();
  const key =
    '<processNodeName>EnterpriseWideData</processNodeName><name>restrictOnUserGroupOverlap</name><service>Enterprise Wide</service>';
  expect((await axl('getServiceParameter', key)).body).toContain('<value>1</value>');
  expect((await axl('updateServiceParameter', `${key}<value>T</value>`)).status).toBe(500);
  await axl('updateServiceParameter', `${key}<value>0</value>`);
  expect(cucm.overlap()).toBe('0');
});

slowTest('the independent cisco-axl client manages a group', async () => {
  const { cucm } = await cluster();
  // The client has no certificate setting of its own.
  globalAgent.options.ca = cucm.ca;
  onTestFinished(() => void delete globalAgent.options.ca);
  const client = new AxlClient('127.0.0.1', cucm.username, cucm.password, '14.0');
  client._OPTIONS.endpoint = `${cucm.url}/axl/`;
  const name = 'ヘルプ & <desk>';
  await client.executeOperation('addUserGroup', {
    userGroup: { members: { member: [{ userId: 'ana' }] }, name },
  });
  await client.executeOperation('updateUserGroup', { name, addMembers: { member: [{ userId: 'bo' }] } });
  expect(cucm.group(name)?.members).toEqual(['ana', 'bo']);
  const { user } = await client.executeOperation('getUser', { userid: 'bo' });
  expect(user.associatedGroups.userGroup).toMatchObject([{ name }]);
  await expect(client.executeOperation('getUser', { userid: 'nobody' })).rejects.toBeDefined();
  expect(cucm.requests.map(({ status }) => status)).toEqual([200, 200, 200, 500]);
});

test("Cisco's schema accepts the right element order and rejects a wrong one", async () => {
  const members = `<members>${member('ana')}</members>`;
  const right = { body: envelope('addUserGroup', `<userGroup>${members}<name>right</name></userGroup>`) };
  const wrong = { body: envelope('addUserGroup', `<userGroup><name>wrong</name>${members}</userGroup>`) };
  const discovery = { body: envelope('getCCMVersion', '', '1.0') };
  expect(await validateAxlRequests([discovery, right], '11.5')).toEqual([]);
  expect(await validateAxlRequests([right, wrong], '15.0')).toEqual([
    expect.stringMatching(/'members': This element is not expected.*<name>wrong/s),
  ]);
});
