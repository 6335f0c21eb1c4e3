import { expect, onTestFinished, test } from 'vitest';
import { journey } from '../backends/journey.js';
import { startUnity } from '../simulators/unity/index.js';

test('a new user adopts a lived-in server, changes it, and rolls back', async () => {
  const server = await startUnity({ livedIn: true, loginLimit: false, pageCap: 700 });
  onTestFinished(server.close);
  const set = (fields) => (spec) => ({ ...spec, ...fields });
  const abroad = { pattern: '9011*', blocked: true };
  const { lab, applied } = await journey('unity', server, {
    edits: [
      {
        kind: 'RestrictionTable',
        name: 'Export',
        change: (spec) => ({ ...spec, patterns: [abroad, ...spec.patterns] }),
      },
      {
        kind: 'RestrictionTable',
        name: 'Outside Callers',
        change: (spec) => ({ ...spec, patterns: spec.patterns.toSpliced(1, 1) }),
      },
      { kind: 'ClassOfService', name: '倉庫', change: set({ webInbox: true }) },
      { kind: 'Role', name: 'ヘルプ デスク', change: set({ members: ['user0001', 'user0002', "o'neil"] }) },
      { kind: 'UserTemplate', name: 'administratortemplate1', change: set({ city: 'Oslo' }) },
      { kind: 'AuthenticationRule', name: 'Warehouse PINs', change: set({ minLength: 6 }) },
    ],
    observe: () => ({
      abroad: server.patternsOf('Export'),
      callers: server.patternsOf('Outside Callers'),
      inbox: server.get(`coses/${server.idOf('coses', '倉庫')}`).AccessVmi,
      roles: server.rolesOf("o'neil"),
      city: server.list('userdefaulttemplates')[1].City,
      shortest: server.list('authenticationrules').at(-1).MinLength,
    }),
    warnings: [/the block of "9011882\*" never applies/, /Opens a path to more access/],
  });
  expect(applied).toEqual({
    abroad: ['!9011*', '9*', '!9011882*', '????', '!*'],
    callers: ['????', '!*'],
    inbox: 'true',
    roles: ['Greeting Administrator', 'ヘルプ デスク'],
    city: 'Oslo',
    shortest: '6',
  });
  expect(lab.read('.ringfence/snapshots/unity.json')).toContain('"former-admin":"flagged"');
  expect(server.requests.some(({ path }) => /\/users\?rows.*pageNumber=3/.test(path))).toBe(true);
});
