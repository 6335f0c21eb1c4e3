import { expect, onTestFinished, test } from 'vitest';
import { journey } from '../backends/journey.js';
import { startCucm } from '../simulators/cucm/index.js';
import { PHONES } from './documents.js';

test('a new user adopts a lived-in cluster, changes it, and rolls back', async () => {
  const server = await startCucm({ livedIn: true });
  onTestFinished(server.close);
  const privileges = (more) => (spec) => ({ ...spec, privileges: { ...spec.privileges, ...more } });
  const { applied, planned } = await journey('cucm', server, {
    edits: [
      { kind: 'Role', name: 'Help Desk', change: privileges({ [PHONES]: 'update' }) },
      { kind: 'Role', name: 'ヘルプ デスク', change: privileges({ 'BLF Speeddial (bit 8)': 'allow' }) },
      {
        kind: 'UserGroup',
        name: 'Geschäftsführung',
        change: (spec) => ({ ...spec, members: ['müller', 'ольга'] }),
      },
      { kind: 'CredentialPolicy', name: 'Lobby PINs', change: (spec) => ({ ...spec, minLength: 6 }) },
    ],
    observe: () => ({
      desk: server.role('Help Desk').privileges,
      dials: server.role('ヘルプ デスク').privileges['BLF Speeddial'],
      members: server.group('Geschäftsführung').members,
      shortest: server.policy('Lobby PINs').minCredLength,
    }),
  });
  expect(planned.changes).toHaveLength(4);
  expect(applied).toMatchObject({
    desk: { [PHONES]: 27, 'Directory Number web pages': 2 },
    dials: 11,
    members: ['müller', 'ольга'],
    shortest: 6,
  });
  expect(server.requests.some(({ body }) => /SKIP \d+ .* FROM enduser /.test(body))).toBe(true);
});
