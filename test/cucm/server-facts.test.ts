import { describe, expect, test } from 'vitest';
import { site } from '../support/project.js';
import { apply, can, cluster, declare, fails } from './cluster.js';
import { CTI, group, helpDesk, LOGIN, overlap, PHONES, role, SUPER_USERS, user, USERS } from './documents.js';

describe('the overlap parameter', () => {
  const viewers = [
    role('View', { [PHONES]: 'read' }),
    group('Viewers', { roles: ['View'], members: ['bo'] }),
  ];

  test('1 is Maximum, so declaring that changes nothing and held access is not denied', async () => {
    const { server, lab, writes } = await cluster([...helpDesk, ...viewers, overlap('maximum')]);
    await lab.converge();
    expect([server.overlap(), await can(lab, 'bo', 'update', PHONES)]).toEqual(['1', 'yes']);
    expect(writes().filter(({ body }) => body.includes('ServiceParameter'))).toEqual([]);
  });

  test.each(['choice', 'T/F'])(
    'stored as a %s, it is set by hand and never written',
    async (overlapEncoding) => {
      const { server, lab, writes } = await cluster([overlap('minimum')], { overlapEncoding });
      expect((await lab.plan()).changes[0].manual).toEqual([expect.stringContaining('to Minimum')]);
      const { stdout } = await lab.ok('plan');
      expect(stdout.includes('write maximum there instead')).toBe(overlapEncoding === 'choice');
      await fails(apply(lab), /by hand.*System > Enterprise Parameters/);
      expect(writes()).toEqual([]);
      server.setOverlap('minimum');
      expect((await lab.plan()).changes).toEqual([]);
    },
  );

  test('what only Minimum holds back is not given while the parameter waits to be set', async () => {
    const both = group('Both', { roles: ['Help Desk', 'View', LOGIN], members: ['ana'] });
    const { server, lab } = await cluster([helpDesk[0], viewers[0], both, overlap('minimum')]);
    await fails(apply(lab), 'to Minimum. Then plan again');
    expect(await can(lab, 'ana', 'update', PHONES)).toBe('no');
    server.setOverlap('minimum');
    await lab.converge();
  });

  test('stored in an unfamiliar way, it makes unknown only the answers that depend on it', async () => {
    const { lab } = await cluster([...helpDesk, ...viewers], { overlapEncoding: 'unfamiliar' });
    await lab.converge();
    expect(await can(lab, 'ana', 'update', PHONES)).toBe('yes');
    expect((await lab.run('can', 'bo', 'update', PHONES)).stdout).toMatch(/^unknown[^]*overlap parameter/);
  });
});

describe('installed application users', () => {
  const declared = [
    group('Standard CTI Enabled', { members: ['ana'] }),
    group(SUPER_USERS, { members: ['ana'] }),
  ];

  test('stay in their groups on the stored backend', async () => {
    const changes = (await site('cucm', declared).plan()).changes;
    expect(changes.flatMap(({ fields }) => fields.map(({ path }) => path))).toEqual(['members', 'members']);
    expect(changes[1].after.applicationUsers).toContain('CCMSysUser');
  });

  test('stay on a server, the first administrator under any name, but leave where they were put later', async () => {
    const { server, lab } = await cluster(declared, { administrator: 'admin' });
    const installed = server.group('Standard CTI Enabled').applicationUsers;
    server.addToGroup(SUPER_USERS, { applicationUsers: ['WDSysUser'] });
    server.addToGroup('Standard CTI Enabled', { applicationUsers: ['admin'] });
    expect((await lab.converge()).stdout).toContain('Takes out WDSysUser');
    expect(server.group(SUPER_USERS).applicationUsers).toEqual(['admin']);
    expect(server.group('Standard CTI Enabled').applicationUsers).toEqual(installed);
  });

  test('a plan that leaves the super users no application user is refused', async () => {
    const { server, lab, writes } = await cluster(declared, { administrator: 'admin' });
    server.sql("UPDATE applicationuser SET isstandard = 'f' WHERE name = 'admin'");
    await fails(apply(lab, '--allow', 'lockout'), /without an application user.*it has admin/);
    expect(writes()).toEqual([]);
  });
});

test('AXL through a custom role counts for doctor, the server and the lockout guard', async () => {
  const { server, lab, writes } = await cluster([group('Automation', { roles: ['Integration'] })], {
    accountRoles: [],
  });
  server.addRole('Integration', { privileges: { 'AXL Database API': 1 } });
  server.addGroup('Automation', { roles: ['Integration'], applicationUsers: ['ringfence'] });
  expect((await lab.ok('doctor')).stdout).toMatch(/ok +The account may write/);
  await fails(apply(lab), /own account, ringfence, would lose/);
  expect(writes()).toEqual([]);
  await declare(lab, helpDesk).converge();
});

describe('permission bits', () => {
  test('a copy of a CTI action has its bit, and follows its source', async () => {
    const copy = (name) => [role('Copy', {}, { copyOf: `Standard CTI ${name}` })];
    const { server, lab } = await cluster(copy('Secure Connection'));
    await lab.converge();
    expect(server.role('Copy').privileges).toEqual({ 'CTI Application': 2 });
    await declare(lab, copy('Allow Reception of SRTP Key Material')).converge();
    expect(server.role('Copy').privileges).toEqual({ 'CTI Application': 4 });
  });

  test.each([
    [4, 'SRTP-keys', 'yes'],
    [8, 'CTI Application (bit 8)', 'unknown'],
  ])(
    "a custom role's CTI bit %i shows in a plan as %s, and SRTP keys are %s",
    async (bit, shown, verdict) => {
      const { server, lab } = await cluster([group('Recorders', { roles: ['Keys'], members: ['ana'] })]);
      server.addRole('Keys', { privileges: { 'CTI Application': bit } });
      expect((await lab.converge()).stdout).toContain(shown);
      expect(await can(lab, 'ana', 'SRTP-keys')).toBe(verdict);
    },
  );

  test('unknown ones survive a raise and a removal, until a manifest drops them', async () => {
    const { server, lab } = await cluster([role('Desk', { [PHONES]: 'update' })]);
    server.addRole('Desk', { privileges: { [PHONES]: 25 } });
    const reach = async (privileges) => {
      const { stderr } = await declare(lab, [role('Desk', privileges)]).converge();
      return [server.role('Desk').privileges[PHONES], stderr.includes(`also has "${PHONES} (bit 16)"`)];
    };
    expect(await reach({ [PHONES]: 'update' })).toEqual([27, true]);
    expect(await reach({ [USERS]: 'read' })).toEqual([24, true]);
    expect(await reach({ [`${PHONES} (bit 8)`]: 'allow', [`${PHONES} (bit 16)`]: 'none' })).toEqual([
      8,
      false,
    ]);
  });

  test.each([
    [{ [`${PHONES} (bit 2)`]: 'allow' }, {}, 'which are 4, 8, 16'],
    [{ 'CTI Application (bit 6)': 'allow' }, { application: CTI }, 'which are 2, 4, 8'],
    [{ [`${PHONES} (bit 8)`]: 'update' }, {}, 'Use allow'],
  ])('%j is an error', (privileges, spec, fix) =>
    fails(site('cucm', [role('R', privileges, spec)]).run('validate'), fix),
  );
});

test('update on a page that hands out access is marked as sensitive', async () => {
  const pages = [
    'Bulk Update Users',
    'Bulk Config Tool Import',
    'Credential',
    'LDAP Directory Configuration Pages',
  ];
  const lab = site('cucm', [
    role('Bulk', Object.fromEntries([...pages, PHONES].map((page) => [page, 'update']))),
    group('Bulk', { roles: ['Bulk', LOGIN], members: ['ana'] }),
  ]);
  const gains = (await lab.plan()).access.filter(({ change }) => change === 'gain');
  const marked = gains.filter(({ sensitive, permission }) => sensitive && permission === 'update');
  expect(marked.map(({ object }) => object).sort()).toEqual(pages.sort());
});

test('an inactive user is shown as such, and not as able to log in', async () => {
  const { server, lab } = await cluster(helpDesk);
  server.deactivate(['bo']);
  expect((await lab.converge()).stdout).toMatch(/Inactive.*: bo\./);
  expect((await lab.run('can', 'bo', 'login')).stdout).toMatch(/^unknown[^]*inactive/);
  expect(await can(lab, 'ana', 'login')).toBe('yes');
});

test('the token user is not edited', async () => {
  const token = 'Token_User_6f1c2a9e-3b7d-4c58-9a10-5e2d8b4f7c63';
  const { server, lab } = await cluster([user(token, 2)]);
  server.addUsers([token]);
  await fails(lab.run('plan'), 'refuses to edit it');
});

test("a description's line breaks are folded away, unless the server has them already", async () => {
  const described = (name, description) => role(name, {}, { description });
  const { server, lab } = await cluster([
    described('New', 'Adds phones\r\n  and users\n'),
    described('Old', 'One two\n'),
  ]);
  server.addRole('Old', { description: 'One\ntwo' });
  await lab.converge();
  expect([server.role('New').description, server.role('Old').description]).toEqual([
    'Adds phones and users',
    'One\ntwo',
  ]);
});
