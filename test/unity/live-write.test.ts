import { describe, expect, test } from 'vitest';
import * as d from './documents.js';
import { fails, live, reimport, withExample } from './labs.js';

test("the example's 17 pages arrive in the server's own fields and codes", async () => {
  const { server, lab } = await live([], {}, { prune: true });
  await withExample(lab).converge();
  const { get, list, idOf } = server;
  const template = `usertemplates/${idOf('usertemplates', 'sales')}`;
  const handler = `callhandlerprimarytemplates/${get(template).CallHandlerObjectId}`;

  expect(get(template)).toMatchObject({
    ...{ CosObjectId: idOf('coses', 'Sales'), TimeZone: '35', UseDefaultTimeZone: 'false', Language: '1033' },
    ...{ MailboxStoreObjectId: idOf('mailboxstores', 'Sales Messages'), SendQuota: '46080000' },
    ...{ PromptSpeed: '150', SayAni: 'true', AddressMode: '1', SendMessageOnHangup: '2' },
  });
  expect(get(handler)).toMatchObject({
    ScheduleSetObjectId: idOf('schedulesets', 'Sales hours'),
    ...{ MaxMsgLen: '600', SendUrgentMsg: '2', PlayPostGreetingRecording: '0' },
  });
  expect(get(`${template}/credential/pin`).CredentialPolicyObjectId).toBe(
    idOf('authenticationrules', 'Sales PINs'),
  );
  expect(get(`${handler}/transferoptions/Standard`)).toMatchObject({ Action: '1', TransferType: '1' });
  expect(get(`${handler}/menuentries/0`)).toMatchObject({ Action: '7', TransferNumber: '0100' });
  expect(get(`${handler}/menuentries/%23`).Action).toBe('5');
  expect(get(`${handler}/usertemplategreetings/Off%20Hours`).TimeExpires).toBeUndefined();
  expect(list(`${template}/usertemplatemessageactions`)).toMatchObject([{ FaxAction: '3' }]);
  expect(list(`${template}/usertemplatenotificationdevices`).at(-1)).toMatchObject({
    ...{ DisplayName: 'Duty phone', Type: '1', Active: 'true', EventList: 'NewUrgentVoiceMail' },
  });
  expect(list(`${template}/templateexternalserviceaccounts`)).toMatchObject([
    { ExternalServiceObjectId: idOf('externalservices', 'Exchange'), EnableMailboxSynchCapability: 'true' },
  ]);
  expect(list(`${template}/usertemplatevideoserviceaccounts`)).toMatchObject([
    { ConnectorFactoryName: 'MediaSense', IsConnectorMapped: 'true' },
  ]);
  expect(list(`schedules/${idOf('schedules', 'Sales hours')}/scheduledetails`)).toMatchObject([
    { StartTime: '480', EndTime: '1080', IsActiveFriday: 'true', IsActiveSaturday: 'false' },
    { StartTime: '540', EndTime: '780', IsActiveFriday: 'false', IsActiveSaturday: 'true' },
  ]);
  expect(get(`users/${idOf('users', 'ana')}`)).toMatchObject({ DtmfAccessId: '0101', Department: 'Sales' });
  expect(server.rolesOf('bo')).toEqual(['Custom Technician']);
});

test('handlers and recordings are named, not numbered', async () => {
  const toOperator = { action: 'transferToHandler', target: 'operator' };
  const { server, lab } = await live([
    d.template('t', {
      callerInput: { keys: { '*': toOperator } },
      postGreetingRecording: { playTo: 'everyone', recording: 'Disclaimer' },
    }),
  ]);
  const operator = server.addReadOnly('handlers', {
    DisplayName: 'Operator',
    IsPrimary: '0',
    IsTemplate: 'false',
  });
  const recording = server.addReadOnly('postgreetingrecordings', { DisplayName: 'Disclaimer' });
  await lab.converge();
  const { CallHandlerObjectId } = server.get(`usertemplates/${server.idOf('usertemplates', 't')}`);
  const handler = `callhandlerprimarytemplates/${CallHandlerObjectId}`;
  expect(server.get(handler).PostGreetingRecordingObjectId).toBe(recording);
  expect(server.get(`${handler}/menuentries/*`)).toMatchObject({
    ...{ Action: '2', TargetConversation: 'PHTransfer', TargetHandlerObjectId: operator },
  });
  await lab.declare([d.template('t', { callerInput: { keys: { '*': { action: 'hangUp' } } } })]).converge();
  await reimport(lab);
});

describe('roles', () => {
  test('a custom role is edited in place, by a delta in XML', async () => {
    const { server, lab, writes } = await live([
      d.role('Desk', { inherits: 'Technician', privileges: [d.PASSWORDS, 'Reset User MWI'] }),
    ]);
    const id = server.addRole('Desk', { inherits: 'Technician', privileges: [d.TASKS] });
    await lab.converge();
    const delta = (list, name) =>
      `<Role><${list}><PrivilegeObjectId>${server.idOf('privileges', name)}</PrivilegeObjectId></${list}></Role>`;
    const put = {
      method: 'PUT',
      path: `/vmrest/customroles/${id}`,
      headers: { 'content-type': 'application/xml' },
    };
    expect(writes()).toMatchObject([
      { ...put, body: delta('AssignPrivileges', d.PASSWORDS) },
      { ...put, body: delta('RemovePrivileges', d.TASKS) },
    ]);
  });

  test("a role is taken away by the assignment's id, after the new holder has it", async () => {
    const { server, lab, writes } = await live([d.role('Technician', { members: ['bo'] })]);
    const [ana, bo] = server.addUsers(['ana', 'bo']);
    const assignment = server.assignRole('ana', 'Technician');
    await lab.converge();
    expect(writes().map(({ method, path }) => `${method} ${path}`)).toEqual([
      `POST /vmrest/users/${bo}/userroles`,
      `DELETE /vmrest/users/${ana}/userroles/${assignment}`,
    ]);
  });
});

test('a user is made from the template as the same plan leaves it', async () => {
  const { server, lab } = await live([d.template('t', { city: 'Oslo', roles: ['Technician'] })]);
  await lab.converge();
  await lab
    .declare([d.template('t', { city: 'Bern', roles: [] }), d.user('ana', { template: 't', extension: '1' })])
    .converge();
  expect(server.get(`users/${server.idOf('users', 'ana')}`).City).toBe('Bern');
  expect(server.rolesOf('ana')).toEqual([]);
});

test("a joiner takes a leaver's extension in one apply", async () => {
  const { server, lab } = await live(
    [d.user('ringfence'), d.user('new', { extension: '100001' })],
    {},
    { prune: ['User'] },
  );
  server.addUsers(['old']);
  await fails(lab.apply(), 'mailbox-deletion');
  await lab.converge('--allow', 'mailbox-deletion');
  expect(server.list('users')).toMatchObject([{ Alias: 'new', DtmfAccessId: '100001' }]);
});

test('a write that the server accepts and ignores is a failure that names the field', async () => {
  const { lab } = await live([d.template('t', { playback: { sayCallerNumber: true, volume: 75 } })], {
    ignoreDoubtfulFields: true,
  });
  await fails(lab.apply(), /does not show it: playback.sayCallerNumber is false, not true\. /);
});

test.each(['object', 'array', 'xml'])(
  "the server's reason for a refusal is shown, from %s",
  async (jsonErrors) => {
    const { lab } = await live([d.table('Default Fax', ['*'])], { jsonErrors, frozenFactoryTables: true });
    await fails(lab.apply(), 'HTTP 400): A factory restriction table cannot be edited.');
  },
);

test('password settings that cannot be read back are refused before any write', async () => {
  const { lab, writes } = await live([d.template('t', { passwordSettings: { pin: { locked: true } } })], {
    readableTemplateCredentials: false,
  });
  await fails(lab.apply(), 'could never be confirmed');
  expect(writes()).toEqual([]);
});
