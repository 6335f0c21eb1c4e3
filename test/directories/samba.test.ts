import { Attribute, Change, Client } from 'ldapts';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { base, password, skipsSamba, startSamba } from './servers.js';
import { fromLdif, fromServer, numbered } from './teams.js';

const dnOf = (cn) => `CN=${cn.replaceAll(',', '\\,')},CN=Users,${base}`;
const awkward = 'Sales, (EMEA) * Köln';
const crowd = numbered(110);
const ticks = (day) => String((BigInt(Date.parse(day)) + 11_644_473_600_000n) * 10_000n);

async function populate({ url, ca, bindDn }) {
  const client = new Client({ url, tlsOptions: { ca } });
  await client.bind(bindDn, password);
  // 544 is an enabled account that needs no password, and 546 a disabled one.
  const user = (id, more = {}, cn = id) =>
    client.add(dnOf(cn), { objectClass: 'user', sAMAccountName: id, userAccountControl: '544', ...more });
  const group = (cn, members, sAMAccountName = cn) =>
    client.add(dnOf(cn), {
      objectClass: 'group',
      sAMAccountName,
      ...(members.length > 0 && { member: members.map(dnOf) }),
    });
  const modify = (cn, operation, type, value) =>
    client.modify(
      dnOf(cn),
      new Change({ operation, modification: new Attribute({ type, values: [value] }) }),
    );
  await user('ana', { userPrincipalName: 'ana@example.test' });
  await user('bo', { accountExpires: ticks('2999-01-01') });
  await user('jö', {}, 'Smith, Jö (IT) *');
  await user('off', { userAccountControl: '546' });
  await user('lapsed', { accountExpires: ticks('2020-01-01') });
  for (const id of ['prim', ...crowd]) await user(id);
  await client.add(dnOf('Supplier'), { objectClass: 'contact' });
  await client.add(dnOf('PC1'), { objectClass: 'computer', sAMAccountName: 'PC1$' });
  await group('Empty', []);
  await group('Night', ['bo', 'prim', 'lapsed', 'Empty']);
  await group('Desk', ['ana', 'off', 'Night', 'Supplier', 'PC1']);
  await group(awkward, ['Smith, Jö (IT) *', 'ana'], 'sales-emea');
  await group('Crowd', crowd);
  await group('Solo', ['ana']);
  await modify('Night', 'add', 'member', dnOf('Desk'));
  const [night] = (await client.search(dnOf('Night'), { scope: 'base', attributes: ['primaryGroupToken'] }))
    .searchEntries;
  await modify('prim', 'replace', 'primaryGroupID', night.primaryGroupToken);
  await client.unbind();
}

describe.skipIf(skipsSamba())('Samba Active Directory', () => {
  let server, exported;
  beforeAll(async () => {
    server = await startSamba();
    await populate(server);
    exported = await server.ldapsearch([
      '-E',
      'pr=50/noprompt',
      '(|(objectClass=person)(objectClass=group))',
    ]);
  });
  afterAll(() => server?.close());

  test.for([
    ['desk', ['ana', 'bo', 'prim']],
    [awkward, ['ana', 'jö']],
    ['sales-emea', ['ana', 'jö']],
    [dnOf(awkward), ['ana', 'jö']],
    ['Crowd', crowd],
    ['Empty', []],
    ['Domain Users', ['Administrator', 'ana', 'bo', 'dns-dc1', 'jö', 'prim', ...crowd]],
  ])('the server and its export give the same people in %s', async ([name, people]) => {
    expect(await fromServer(server, name).synced()).toEqual(people);
    expect(await fromLdif(exported, name).synced()).toEqual(people);
  });

  test('a primary member is not in the list of members', async () => {
    expect(await server.ldapsearch(['-LLL', '(cn=Night)', 'member'])).toMatch(/^(?!.*CN=prim).*CN=bo/s);
  });

  test('StartTLS works, and the result says why someone goes', async () => {
    const { stdout, stderr } = await fromServer(server, 'Desk', ['ana', 'off', 'lapsed'], {
      url: server.plainUrl,
    }).ok('sync');
    expect(stdout).toContain('+ bo\n+ prim\n- lapsed (account expired)\n- off (account disabled)\n');
    expect(stderr).not.toContain('warning');
  });

  test('the user ID can be the principal name', async () => {
    expect(await fromServer(server, 'Solo', [], { userAttribute: 'userPrincipalName' }).synced()).toEqual([
      'ana@example.test',
    ]);
  });

  test.for([
    ['Des*', {}, 'there is no group'],
    [dnOf('Gone'), {}, 'there is no group'],
    ['Desk', { bindDn: 'stranger@example.test' }, 'refused the sign-in'],
    ['Desk', { userAttribute: 'employeeNumber' }, 'no employeeNumber was read'],
  ])('%s with %j changes nothing', async ([name, settings, cause]) => {
    expect(await fromServer(server, name, ['ana'], settings).refusal()).toContain(cause);
  });
});
