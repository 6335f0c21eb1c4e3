import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { draftOf } from '../../src/model/state.js';
import { diffStates } from '../../src/reconcile/diff.js';
import { routeOf } from '../../src/reconcile/safe-order.js';
import { cucm } from '../../src/systems/cucm/index.js';
import { declare, liveLab } from '../backends/systems.js';
import { ADMINISTRATION, LOGIN, PHONES, USERS } from '../cucm/documents.js';
import * as d from '../unity/documents.js';
import * as unityTable from '../unity/scenarios.js';

const roleNames = ['R1', 'R2', 'R3'];
const privileges = fc.dictionary(fc.constantFrom(PHONES, USERS), fc.constantFrom('read', 'update'), {
  noNullPrototype: true,
});

function sites(people, overlappingPrivileges) {
  const groups = fc.record({ roles: fc.subarray([...roleNames, LOGIN]), members: fc.subarray(people) });
  return fc
    .tuple(
      fc.tuple(privileges, privileges, privileges),
      fc.dictionary(fc.constantFrom('G1', 'G2', 'G3'), groups),
    )
    .map(([roles, groups]) => {
      const state = draftOf({ ...cucm.factory(), account: 'me' });
      state.objects.get('UserGroup').clear();
      for (const name of [...people, 'me']) state.put('User', { name, spec: { rank: 1 } });
      for (const [index, privileges] of roles.entries())
        state.put('Role', { name: roleNames[index], spec: { application: ADMINISTRATION, privileges } });
      for (const [name, spec] of Object.entries(groups))
        state.put('UserGroup', { name, spec: { ...spec, applicationUsers: [], minimumRank: 1 } });
      state.put('EnterpriseParameters', { name: 'cluster', spec: { overlappingPrivileges } });
      return state;
    });
}

/** Pages need the login role, from any group. Of several levels on one page, the parameter picks one. */
function accessIn({ objects }, person) {
  const roles = [...objects.get('UserGroup').values()].flatMap(({ spec }) =>
    spec.members.includes(person) ? spec.roles : [],
  );
  if (!roles.includes(LOGIN)) return [];
  const isMinimum =
    objects.get('EnterpriseParameters').get('cluster').spec.overlappingPrivileges === 'minimum';
  const held = [PHONES, USERS].flatMap((page) => {
    const levels = roles.flatMap((name) =>
      name === LOGIN ? [] : (objects.get('Role').get(name).spec.privileges[page] ?? []),
    );
    const updates = isMinimum ? !levels.includes('read') : levels.includes('update');
    return levels.length === 0 ? [] : [`read ${page}`, ...(updates ? [`update ${page}`] : [])];
  });
  return ['login', ...held];
}

/** Checks every state on the way. Returns whether the plan admits to one that is too wide. */
function walk(before, after) {
  const { steps, overreach } = routeOf(cucm, {}, before, diffStates(cucm, before, after));
  const state = draftOf(before);
  for (const { step } of steps) {
    if (step.action !== 'create')
      expect(state.objects.get(step.kind).get(step.name).spec).toEqual(step.before);
    if (step.action === 'delete') state.remove(step.kind, step.name);
    else state.put(step.kind, { name: step.name, spec: step.after });
    for (const person of ['ana', 'bo', 'me']) {
      const [old, now, next] = [before, state, after].map((one) => accessIn(one, person));
      if (!overreach) expect(now.filter((held) => !old.includes(held) && !next.includes(held))).toEqual([]);
      if (person === 'me')
        expect(old.filter((held) => next.includes(held) && !now.includes(held))).toEqual([]);
    }
  }
  expect(diffStates(cucm, state, after)).toEqual([]);
  return overreach !== undefined;
}

describe('between two steps', () => {
  const settings = { seed: 20261221, numRuns: process.env.CI ? 150 : 30 };
  const forAny = (states, check) => fc.assert(fc.property(states, states, check), settings);

  test('nobody has access from neither state, where groups only add up', () =>
    forAny(sites(['ana', 'bo'], 'maximum'), (before, after) => void expect(walk(before, after)).toBe(false)));

  test("ringfence's account keeps what both states give, and the plan says so if that gives more", () =>
    forAny(sites(['ana', 'me'], 'maximum'), (before, after) => void walk(before, after)));

  test('nobody has access from neither state unless the plan says so, where one group narrows another', () =>
    forAny(sites(['ana', 'bo'], 'minimum'), (before, after) => void walk(before, after)));
});

describe('on a server', () => {
  const people = [d.user('ana', { extension: '100' }), d.user('bo', { extension: '101' })];
  const classes = (a, b, first, second) => [
    ...people,
    d.cos('A', { members: [a], ...first }),
    d.cos('B', { members: [b], ...second }),
  ];

  test('two people swap classes before either class widens', async () => {
    const { lab } = await liveLab('unity', unityTable);
    await declare(lab, classes('ana', 'bo', { imap: false }, { faxMail: false })).ok(
      'apply',
      '--auto-approve',
    );
    const { stderr } = await declare(lab, classes('bo', 'ana', { imap: true }, { faxMail: true })).converge();
    const entries = lab
      .read('.ringfence/log/000001.jsonl')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const sent = entries.filter(({ result, action }) => result === 'started' && action === 'update');
    const order = sent.slice(-4).map(({ name, fields }) => `${name} ${fields.map(({ path }) => path)}`);
    expect(order.indexOf('B members')).toBeLessThan(order.indexOf('A imap'));
    expect(order.indexOf('A members')).toBeLessThan(order.indexOf('B faxMail'));
    expect(order.toSorted()).toEqual(['A imap', 'A members', 'B faxMail', 'B members']);
    expect(stderr).not.toContain('warning');
  });

  test('where no order is safe, the plan names the people and says how to split it', async () => {
    const { lab } = await liveLab('unity', unityTable);
    const [imap, fax] = [
      { imap: true, faxMail: false },
      { imap: false, faxMail: true },
    ];
    await declare(lab, classes('ana', 'bo', imap, fax)).ok('apply', '--auto-approve');
    const { warnings } = await declare(lab, classes('bo', 'ana', fax, imap)).plan();
    expect(warnings).toEqual([
      expect.stringMatching(/ClassOfService "A".* ana would hold fax.*Split the plan/i),
    ]);
  });
});
