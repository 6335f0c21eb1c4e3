import { describe, expect, test } from 'vitest';
import * as d from './documents.js';
import { fails, live, reimport } from './labs.js';

const factsIn = (lab) => JSON.parse(lab.read('.ringfence/snapshots/lab.json')).content.facts;
const userOn = (server, alias) => server.get(`users/${server.idOf('users', alias)}`);

describe('directory users', () => {
  test('someone who waits in the directory is imported, and the plan says which each new user will be', async () => {
    const { server, lab } = await live(
      [
        d.cos('Sales', { members: ['zed'] }),
        d.user('zed', { extension: '1', schedule: 'All Hours' }),
        d.user('bo', { extension: '2' }),
        d.user('cy', { extension: '3', fromDirectory: false }),
      ],
      { pageCap: 2 },
    );
    for (const alias of ['a', 'b', 'cy', 'd', 'Zed']) server.addToDirectory(alias, 'From', 'Directory');
    const notes = Object.fromEntries((await lab.plan()).changes.map(({ name, notes }) => [name, notes?.[0]]));
    expect(notes).toMatchObject({
      zed: expect.stringContaining('imported from the directory'),
      bo: expect.stringContaining('local account'),
      cy: expect.stringContaining('local account'),
    });
    await lab.converge();
    expect(userOn(server, 'zed')).toMatchObject({
      ...{ LdapType: '3', DisplayName: 'From Directory', DtmfAccessId: '1' },
      CosObjectId: server.idOf('coses', 'Sales'),
    });
    expect(['bo', 'cy'].map((alias) => userOn(server, alias).LdapType)).toEqual(['0', '0']);
  });

  test.each([
    { status: 403 },
    { status: 200, body: JSON.stringify({ ImportUser: [{ pkid: '1' }, { pkid: '2' }] }) },
  ])('a list of them that is refused, or never moves on, is owned up to: %j', async (reply) => {
    const { server, lab } = await live([d.user('ana', { extension: '1' })]);
    server.inject({ type: 'reply', ...reply, always: true, when: ({ path }) => path.includes('/import/') });
    expect((await lab.plan()).changes.at(-1).notes).toEqual([expect.stringContaining('would not say')]);
  });

  test('the names of many new ones are warned of once', async () => {
    const aliases = ['x', 'y', 'z'];
    const { server, lab } = await live(
      aliases.map((alias, index) =>
        d.user(alias, { extension: `1${index}`, ...(index > 0 && { lastName: 'L' }) }),
      ),
    );
    for (const alias of aliases) server.addToDirectory(alias);
    expect((await lab.plan()).warnings).toEqual([expect.stringContaining('2 new directory users: y, z.')]);
  });

  test('asking for an import that the directory cannot give is refused', async () => {
    const { lab } = await live([d.user('ana', { extension: '1', fromDirectory: true })]);
    await fails(lab.run('plan'), 'directory does not offer "ana"');
  });

  test("an edit of a directory's field is warned of, and an unchanged one is not", async () => {
    const { server, lab } = await live([
      d.user('ana', { lastName: 'New', extension: '7' }),
      d.user('bo', { lastName: 'Old', extension: '8' }),
      d.user('cy', { lastName: 'New' }),
    ]);
    server.addUsers(['ana', 'bo'], { fields: { LdapType: '1', LastName: 'Old' } });
    server.addUsers(['cy']);
    expect((await lab.plan()).warnings).toEqual([
      expect.stringContaining('"ana" is a directory user, so the next synchronisation overwrites lastName.'),
    ]);
  });
});

test.each(['works', 'ignored', 'refused'])(
  'inactive administrators are read where a query %s',
  async (hiddenFieldQueries) => {
    const { server, lab } = await live([d.partition('P')], { hiddenFieldQueries });
    server.addUsers(['ana', 'bo', 'cy']);
    server.addAdministrator('dee', []);
    for (const alias of ['ana', 'bo', 'cy', 'dee']) server.assignRole(alias, d.ADMINISTRATOR);
    server.mark('users', 'ana', { Inactive: 'true' });
    for (const alias of ['bo', 'dee']) server.mark('users', alias, { LdapType: '4' });
    await lab.ok('snapshot');
    expect(factsIn(lab).inactive).toEqual({ ana: 'flagged', bo: 'directory', dee: 'directory' });
    expect(factsIn(lab).linked).toEqual(['bo', 'dee']);
    const lines = (await lab.ok('who', 'login')).stdout.split('\n');
    const about = (alias) => lines.filter((line) => new RegExp(`\\b${alias}\\b`).test(line)).join();
    for (const alias of ['ana', 'bo', 'dee']) expect(about(alias)).toContain('inactive');
    expect(about('cy')).toMatch(/^(?!.*inactive).*System Administrator/);
  },
);

test("the server's own mailboxes are not pruned under another alias", async () => {
  const { server, lab } = await live([d.user('ringfence')], {}, { prune: ['User'] });
  server.addUsers(['zentrale'], { fields: { DtmfAccessId: '99990', Undeletable: 'true' } });
  server.addUsers(['ana'], { fields: { DtmfAccessId: '99999' } });
  expect((await lab.plan()).changes.filter(({ kind }) => kind === 'User')).toMatchObject([{ name: 'ana' }]);
});

test("import writes users' schedules", async () => {
  const { lab } = await live([d.user('ana', { extension: '1', schedule: 'All Hours' })]);
  await lab.ok('apply', '--auto-approve');
  await reimport(lab);
  expect(lab.read('manifests/user/all.yaml')).toContain('schedule: All Hours');
});

describe('a new account never holds more than the plan gives it', () => {
  const documents = [
    d.role(d.ADMINISTRATOR, { members: ['admin', 'ringfence'] }),
    d.user('temp', { mailbox: false }),
  ];
  const templateRoles = (server) =>
    server
      .list(`usertemplates/${server.idOf('usertemplates', 'administratortemplate')}/usertemplateroles`)
      .map(({ RoleName }) => RoleName);

  /** What `look` sees after each write, once the account exists. */
  function watch(server, look) {
    const seen = new Set();
    const exists = () =>
      [...server.list('users'), ...server.list('adminusers')].some(({ Alias }) => Alias === 'temp');
    server.inject({
      type: 'hook',
      always: true,
      when: ({ isWrite }) => isWrite,
      after: () => exists() && seen.add(look()),
    });
    return seen;
  }

  test.each([1, 2, 3])("not its template's role, when write %i fails", async (at) => {
    const { server, lab } = await live(documents);
    const seen = watch(server, () => server.rolesOf('temp').join());
    server.inject({ type: 'reply', status: 500, at, when: ({ isWrite }) => isWrite });
    await lab.apply();
    expect(templateRoles(server)).toEqual([d.ADMINISTRATOR]);
    await lab.ok('apply', '--auto-approve');
    expect([...seen]).toEqual(['']);
  });

  test('a template that could not be given its role back is named', async () => {
    const { server, lab } = await live(documents);
    server.inject({ type: 'reply', status: 500, at: 3, always: true, when: ({ isWrite }) => isWrite });
    await fails(lab.apply(), 'The template "administratortemplate" is left without System Administrator');
    expect(server.rolesOf('temp')).toEqual([]);
  });

  test('not a role that the target ignores', async () => {
    const { server, lab } = await live(documents.slice(1), {}, { ignore: [`Role/${d.ADMINISTRATOR}`] });
    expect((await lab.converge()).stderr).toContain('temp will not get it from their template');
    expect(server.rolesOf('temp')).toEqual([]);
  });

  test("not its template's class", async () => {
    const { server, lab } = await live([
      d.cos('Basic', { members: ['temp'] }),
      d.user('temp', { extension: '1' }),
    ]);
    const seen = watch(server, () => userOn(server, 'temp').CosObjectId);
    await lab.converge();
    expect([...seen]).toEqual([server.idOf('coses', 'Basic')]);
  });
});

test('a plan that takes a role from the first administrator says whose account that is', async () => {
  const { lab } = await live([d.role(d.ADMINISTRATOR, { members: ['ringfence'] })]);
  expect((await lab.plan()).changes[0].notes).toEqual([
    expect.stringContaining('admin, which came with the server'),
  ]);
});

test("an address that was pasted with a page's path is pointed out", async () => {
  const { server, lab } = await live([d.partition('P')]);
  lab.write(
    'ringfence.yaml',
    lab.read('ringfence.yaml').replace(server.url, `${server.url}/cuadmin/home.do`),
  );
  await fails(lab.run('plan'), 'has no path');
});
