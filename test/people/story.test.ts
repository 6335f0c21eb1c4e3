import { expect, onTestFinished, test } from 'vitest';
import * as cucm from '../cucm/scenarios.js';
import { documents, exampleProject, liveSite } from '../support/project.js';
import * as ucware from '../ucware/scenarios.js';
import * as unity from '../unity/scenarios.js';
import { itIs, team } from './sites.js';

/** The examples, with each target on its simulator. */
async function liveExamples() {
  const lab = exampleProject();
  const servers = {};
  const targets = {};
  for (const [system, { start, backend }] of Object.entries({ cucm, unity, ucware })) {
    const server = (servers[system] = await start());
    onTestFinished(server.close);
    const { url, username, password, ca } = server;
    const passwordEnv = `${system.toUpperCase()}_PASSWORD`;
    const live = { ...backend, type: 'live', url, username, passwordEnv, caFile: `${system}.pem` };
    targets[system] = { system, manifests: [system], backend: live };
    lab.write(`${system}.pem`, ca).env[passwordEnv] = password;
  }
  lab.env.SALES_INITIAL_PIN = unity.env.INITIAL_PIN;
  servers.unity.addReadOnly('videoservices', { DisplayName: 'MediaSense' });
  return { lab: lab.write('ringfence.yaml', [{ people: ['people'], targets }]), servers };
}

test('someone joins, someone covers for a week and someone leaves, on all three systems', async () => {
  // The simulators' certificates are valid around today.
  const inDays = (count) => new Date(Date.now() + count * 86_400_000).toISOString().slice(0, 10);
  const [today, lastDay, dayAfter] = [0, 7, 8].map(inDays);
  itIs(today);
  const { lab, servers } = await liveExamples();
  servers.cucm.addUsers(['eve', 'fay']);
  servers.ucware.addUsers(['eve', 'fay']);
  servers.unity.addUsers(['eve.m', 'fay']);
  const holds = (name, alias = name) => [
    servers.cucm.group('Help Desk').members.includes(name),
    servers.unity.rolesOf(alias).includes('Custom Technician'),
    servers.ucware.group('support-agents').members.includes(name),
  ];
  const [everywhere, nowhere] = [Array(3).fill(true), Array(3).fill(false)];
  const teams = lab.read('people/teams.yaml');
  const eve =
    'apiVersion: ringfence/v1\nkind: Person\nmetadata: { name: eve }\nspec:\n  accounts: { unity: eve.m }\n';
  lab.write('people/eve.yaml', eve);
  lab.write('people/teams.yaml', `${teams}    - eve\n    - { name: fay, until: ${lastDay} }\n    - nobody\n`);
  const { stdout } = await lab.ok('apply', '--auto-approve');
  expect(stdout.match(/leaves out nobody of team help-desk/g)).toHaveLength(3);
  expect([holds('eve', 'eve.m'), holds('fay')]).toEqual([everywhere, everywhere]);

  itIs(lastDay);
  await lab.ok('expire', '--auto-approve');
  expect(holds('fay')).toEqual(everywhere);
  itIs(dayAfter);
  await lab.ok('expire', '--auto-approve');
  expect([holds('eve', 'eve.m'), holds('fay')]).toEqual([everywhere, nowhere]);

  servers.cucm.addGroup('By hand', { roles: ['Standard CTI Enabled'], members: ['eve', 'fay'] });
  servers.unity.assignRole('eve.m', 'Help Desk Administrator');
  servers.ucware.addGroup('by-hand', { members: ['eve', 'fay'], grants: { intercom_call: ['users'] } });
  const { plan } = JSON.parse((await lab.ok('offboard', 'eve', '--format', 'json')).stdout);
  const remains = plan.targets.map(({ warnings }) =>
    warnings.find((warning) => warning.startsWith('what remains')),
  );
  await lab.ok('apply', '--auto-approve');
  expect(holds('eve', 'eve.m')).toEqual(nowhere);
  expect([servers.cucm.group('By hand').members, servers.ucware.group('by-hand').members]).toEqual([
    ['fay'],
    ['fay'],
  ]);
  expect(servers.unity.rolesOf('eve.m')).toEqual([]);

  const { targets } = JSON.parse((await lab.ok('show', 'eve', '--format', 'json')).stdout);
  expect(targets.map(({ found }) => found)).toEqual(everywhere);
  const kept = targets.map(({ access }) => access.map(({ group }) => group?.name));
  expect(kept).toEqual([[], ['Voice Mail User COS'], ['users']]);
  expect(remains).toEqual([
    'what remains of eve after leaving: the account.',
    expect.stringMatching(/eve \(eve.m\).*the account; ClassOfService "Voice Mail User COS" \(mailbox/),
    expect.stringMatching(/the account; Group "users"/),
  ]);

  servers.cucm.addUsers(['gus']);
  await lab.ok('offboard', 'gus', '--target', 'cucm');
  servers.ucware.deleteUser('eve');
  await lab.ok('plan', '--detailed-exitcode', '--target', 'ucware');
});

test("a team member's mailbox can be deleted while they stay in the team", async () => {
  const server = await unity.start();
  onTestFinished(server.close);
  server.addUsers(['bo']);
  const sales = documents('unity')('ClassOfService', 'Sales', { members: [{ team: 'sales' }] });
  const lab = liveSite('unity', server, [sales, team('sales', ['bo'])], { prune: ['User'] });
  const { changes, warnings } = await lab.plan();
  expect(changes).toContainEqual(expect.objectContaining({ action: 'delete', kind: 'User', name: 'bo' }));
  expect(warnings).toContainEqual(expect.stringContaining('leaves out bo of team sales'));
});
