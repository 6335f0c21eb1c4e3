import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { base, certificates, run, skipsOpenLdap, startOpenLdap } from './servers.js';
import { fromLdif, fromServer, numbered } from './teams.js';

const dnOf = (uid) => `uid=${uid},ou=people,${base}`;
const groupDn = (cn) => `cn=${cn.replace(/[,+]/g, '\\$&')},ou=groups,${base}`;
const person = (uid, more = {}, dn = dnOf(uid)) => [
  dn,
  { objectClass: 'inetOrgPerson', uid, cn: uid, sn: uid, ...more },
];
const posix = (uid, gidNumber, more = {}) =>
  person(uid, {
    objectClass: ['inetOrgPerson', 'posixAccount', 'shadowAccount'],
    uidNumber: '1',
    gidNumber,
    homeDirectory: '/',
    ...more,
  });
const group = (cn, member) => [groupDn(cn), { objectClass: 'groupOfNames', cn, member }];
const posixGroup = (cn, gidNumber, memberUid = []) => [
  groupDn(cn),
  { objectClass: 'posixGroup', cn, gidNumber, memberUid },
];

const crowd = numbered(2100);
const awkward = 'Sales, (EMEA) *+ Köln';
const smith = `cn=Smith\\, Jö (IT) *,ou=people,${base}`;

const entries = [
  ...['people', 'groups'].map((ou) => [`ou=${ou},${base}`, { objectClass: 'organizationalUnit', ou }]),
  person('ana', { mail: 'ana@example.test' }),
  person('bo'),
  person('chen', { uid: ['c.wu', 'chen'] }),
  person('jö', { cn: 'Smith, Jö (IT) *' }, smith),
  person('locked', { pwdAccountLockedTime: '000001010000Z' }),
  person('mistyped', { pwdAccountLockedTime: '20200101000000Z' }),
  posix('dana', '10'),
  posix('lapsed', '10', { shadowExpire: '1000' }),
  ...crowd.map((uid, index) => (index < 600 ? posix(uid, '20') : person(uid))),
  group('Desk', [dnOf('ana'), groupDn('Night'), dnOf('locked')]),
  group('Night', [
    'UID=Bo, OU=People, DC=example,DC=test',
    groupDn('Desk'),
    groupDn('Unix'),
    dnOf('mistyped'),
  ]),
  posixGroup('Unix', '10', ['c.wu']),
  posixGroup('Primary', '20'),
  [
    groupDn('Unique'),
    { objectClass: 'groupOfUniqueNames', cn: 'Unique', uniqueMember: `${dnOf('ana')}#'0101'B` },
  ],
  group(awkward, [smith, dnOf('bo')]),
  group('Crowd', crowd.map(dnOf)),
  group('Fifty', crowd.slice(0, 50).map(dnOf)),
  group('Empty', ['']),
  group('Stale', [dnOf('ana'), dnOf('deleted')]),
  group('Outer', [dnOf('ana'), groupDn('Gone')]),
  group('Wider', [dnOf('ana'), `cn=Gone,ou=teams,${base}`]),
  group('Twin', [dnOf('ana')]),
  [`cn=Twin,ou=people,${base}`, { objectClass: 'groupOfNames', cn: 'Twin', member: dnOf('bo') }],
  ...numbered(101, 'level').map((cn, index, all) =>
    group(cn, index < 100 ? groupDn(all[index + 1]) : dnOf('ana')),
  ),
];

describe.skipIf(skipsOpenLdap())('OpenLDAP', () => {
  let server, exported;
  beforeAll(async () => {
    server = await startOpenLdap(entries);
    exported = await server.ldapsearch([
      '-E',
      'pr=500/noprompt',
      '(!(uid=u0*))',
      '*',
      'pwdAccountLockedTime',
    ]);
  });
  afterAll(() => server?.close());

  test.for([
    ['desk', ['ana', 'bo', 'chen', 'dana', 'mistyped']],
    ['Unique', ['ana']],
    [awkward, ['bo', 'jö']],
    [groupDn(awkward).toUpperCase(), ['bo', 'jö']],
    ['Empty', []],
    ['level0001', ['ana']],
  ])('the server and its export give the same people in %s', async ([name, people]) => {
    expect(await fromServer(server, name).synced()).toEqual(people);
    expect(await fromLdif(exported, name).synced()).toEqual(people);
  });

  test('StartTLS works with a private authority, and the result says why someone goes', async () => {
    const lab = fromServer(server, 'Desk', ['Ana', 'lapsed', 'locked', 'zed'], { url: server.plainUrl });
    const { stdout } = await lab.ok('sync');
    expect(stdout).toContain('+ mistyped\n- lapsed (account expired)\n- locked (account disabled)\n- zed\n');
    expect(lab.members()).toEqual(['Ana', 'bo', 'chen', 'dana', 'mistyped']);
  });

  test('the built command loads its LDAP client, and ends by itself', async () => {
    const lab = fromServer(server, 'Unique');
    const built = join(import.meta.dirname, '../../dist/ringfence.cjs');
    await run(process.execPath, [built, 'sync'], { cwd: lab.dir, env: lab.env });
    expect(lab.members()).toEqual(['ana']);
  });

  test('a group of thousands is read whole below the size limit, however low that is', async () => {
    expect(await fromServer(server, 'Crowd').synced()).toEqual(crowd);
    const tight = { bindDn: server.account('tight') };
    expect(await fromServer(server, 'Fifty', [], tight).synced()).toEqual(crowd.slice(0, 50));
  });

  test('a search is paged, and one that the size limit cuts off is an error', async () => {
    const primary = crowd.slice(0, 600);
    expect(await fromServer(server, 'Primary', [], { bindDn: server.account('paged') }).synced()).toEqual(
      primary,
    );
    expect(await fromServer(server, 'Primary', primary).refusal()).toContain(
      'cut its reply off at its size limit',
    );
  });

  test('an export that the size limit cut off removes nobody, even where nothing marks it', async () => {
    const cut = (...args) => server.ldapsearch([...args, '(|(uid=u*)(cn=Crowd))'], server.bindDn);
    expect(await fromLdif(await cut(), 'Crowd', crowd).refusal()).toContain('Size limit exceeded');
    const unmarked = (await server.ldapsearch(['-LLL', '(cn=Crowd)'])) + (await cut('-LLL'));
    expect(await fromLdif(unmarked, 'Crowd', crowd).refusal()).toContain(
      'no entry was found for 1,600 members',
    );
  });

  test('members outside the base count, and another attribute can be the user ID', async () => {
    expect(await fromServer(server, awkward, [], { base: `ou=groups,${base}` }).synced()).toEqual([
      'bo',
      'jö',
    ]);
    expect(await fromServer(server, 'Unique', [], { userAttribute: 'MAIL' }).synced()).toEqual([
      'ana@example.test',
    ]);
  });

  test.for(['Outer', 'Wider'])('a group within %s that is not found removes nobody', async (name) => {
    expect(await fromServer(server, name, ['ana', 'bo']).refusal()).toContain('looks like a group within it');
  });

  test('a deleted account that its group still lists is removed, with a warning', async () => {
    const lab = fromServer(server, 'Stale', ['ana', 'deleted']);
    expect((await lab.ok('sync')).stderr).toContain('taken as deleted');
    expect(lab.members()).toEqual(['ana']);
  });

  test.for([
    ['Nobody', {}, 'there is no group "Nobody"'],
    ['Des*', {}, 'there is no group "Des*"'],
    ['Desk)(cn=*', {}, 'there is no group'],
    [groupDn('Gone'), {}, 'there is no group'],
    [dnOf('ana'), {}, 'is not a group'],
    ['Twin', {}, 'several groups are named "Twin"'],
    ['level0000', {}, 'limit of 100 levels'],
    ['Desk', { base: `ou=gone,${base}` }, 'no such base'],
    ['Desk', { userAttribute: 'uidd' }, 'no uidd was read'],
    ['Desk', { bindDn: `cn=blind,${base}` }, 'cannot be seen'],
    ['Desk', { bindDn: `cn=stranger,${base}` }, 'refused the sign-in'],
    ['Desk', { caFile: undefined }, 'certificate is not trusted'],
  ])('%s with %j changes nothing', async ([name, settings, cause]) => {
    expect(await fromServer(server, name, ['ana', 'bo'], settings).refusal()).toContain(cause);
  });

  test('a wrong or empty password, and another authority, change nothing', async () => {
    const lab = fromServer(server, 'Desk', ['zed'], { url: server.plainUrl });
    lab.env.LDAP_PASSWORD = 'Not-the-one';
    expect(await lab.refusal()).toContain('refused the sign-in');
    lab.env.LDAP_PASSWORD = '';
    expect(await lab.refusal()).toMatch(/ringfence.yaml:\d+.*LDAP_PASSWORD is not set/s);
    lab.env.LDAP_PASSWORD = 'Not-the-one';
    const said = await lab.write('ca.pem', (await certificates()).ca).refusal();
    expect(said).toContain('certificate is not trusted');
    expect(said).not.toContain('bind as');
  });

  test('a server without TLS is not sent the password', async () => {
    const bare = await startOpenLdap([], { tls: false });
    onTestFinished(bare.close);
    const said = await fromServer(bare, 'Desk', ['ana'], { url: bare.plainUrl }).refusal();
    expect(said).toContain('refused StartTLS');
    expect(said).not.toContain('bind as');
  });
});
