import { expect, test, onTestFinished } from 'vitest';
import { journey } from '../backends/journey.js';
import { backend, start } from './scenarios.js';

test('a new user adopts a lived-in PBX, changes it, and rolls back', async () => {
  const server = await start({ livedIn: true, username: 'ringfence' });
  onTestFinished(server.close);
  const change = (spec) => ({
    ...spec,
    members: ['ольга', 'u0500'],
    grants: { ...spec.grants, intercom_call: ['agents'] },
  });
  const { applied } = await journey('ucware', server, {
    backend,
    edits: [{ kind: 'Group', name: 'leads', change }],
    observe: () => ['leads', 'agents', 'users'].map(server.group),
    warnings: [/2 members can be shown by id only/, /"(agents|users)" is imported without the retired/],
  });
  expect(applied[0]).toMatchObject({ members: ['u0500', 'ольга'], grants: { intercom_call: ['agents'] } });
});
