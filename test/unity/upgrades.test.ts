import { expect, test } from 'vitest';
import { createState, objectsOf } from '../../src/model/state.js';
import { upgrades } from '../../src/systems/unity/upgrades.js';

const name = 'Voice Recognition Update Schedule';
const rows = (...patterns: string[]) => ({
  patterns: patterns.map((pattern) => ({ pattern, blocked: true })),
});
const device = (...events: string[]) => ({ notificationDevices: { SMTP: { events } } });

test("an old snapshot's voice recognition schedule is the factory's", () => {
  const state = upgrades.upgrade!(
    createState({
      Schedule: [
        { name, spec: {} },
        { name: 'Shop', spec: {} },
      ],
    }),
  );
  expect([...objectsOf(state, 'Schedule').values()].map(({ builtIn }) => builtIn)).toEqual([true, undefined]);
});

test('a read is cut down to what a plan of the first release was bound to', () => {
  const now = createState(
    {
      Schedule: [{ name, builtIn: true, spec: {} }],
      RestrictionTable: [
        { name: 'Faxes', builtIn: true, installedAs: 'Default Fax', spec: rows('*', '9*', '*') },
      ],
      UserTemplate: [{ name: 't', spec: device('all', 'allUrgent') }],
    },
    {
      facts: {
        systemRoles: {},
        lacks: ['adminusers', 'directory query'],
        inactive: { bo: 'flagged' },
        linked: ['bo'],
      },
    },
  );
  const { objects, directory, facts } = upgrades.asFirstRead!(now);
  expect({ objects, directory, facts }).toEqual(
    createState(
      {
        Schedule: [{ name, spec: {} }],
        RestrictionTable: [{ name: 'Faxes', builtIn: true, spec: rows('*', '9*') }],
        UserTemplate: [{ name: 't', spec: device("(server's value: AllUrgentMessage)", 'all') }],
      },
      { facts: { systemRoles: {}, lacks: ['adminusers'] } },
    ),
  );
});
