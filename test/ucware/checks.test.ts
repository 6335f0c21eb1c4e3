import { describe, expect, test } from 'vitest';
import { accessOf } from '../../src/access/questions.js';
import { desiredState } from '../../src/reconcile/desired.js';
import { checks } from '../../src/systems/ucware/checks/index.js';
import { ucware } from '../../src/systems/ucware/index.js';
import { stateWith } from './states.js';

const config = { system: 'ucware', manifests: ['.'] };
const position = () => ({ file: 'site.yaml', line: 1, column: 1 });

function scan(state) {
  const site = { state, config, access: accessOf(ucware.evaluate(state, config)) };
  return checks.rows.flatMap((row) => row.find(site).map((hit) => ({ check: row.id, ...hit })));
}

function remedied(state, { remedies }) {
  const manifests = remedies.map((remedy) => ({
    ...remedy,
    previousNames: [],
    additive: [],
    locate: position,
  }));
  const { next, diagnostics } = desiredState({ system: ucware, config, state, manifests, position });
  expect(diagnostics).toEqual([]);
  return next;
}

const admins = (...members) => ({ admins: { members, grants: { admin: ['hosts'] } } });
const siteWith = (groups) => stateWith({ ...admins('root'), agents: { members: ['bo', 'cy'] }, ...groups });
const everyone = (grants) => ({ users: { grants: { login: ['hosts'], ...grants } } });
const leads = (grants, members = ['ana']) => ({ leads: { members, grants } });

/** For each check: sites where it alone fires, once, and sites where nothing does. */
const cases = {
  'everyone-sensitive': {
    fires: [everyone({ record_call: ['hosts'] }), everyone({ spy_calls: ['agents'], sudo_user: ['agents'] })],
    quiet: [everyone({ intercom_call: ['users'] }), leads({ record_call: ['hosts'] })],
  },
  'reaches-everyone': {
    fires: [
      leads({ spy_calls: ['agents', 'users'] }),
      leads({ sudo_user: ['users'] }, ['root']),
      { hosts: { type: 'host', grants: { record_call_auto: ['users'] } } },
    ],
    quiet: [leads({ spy_calls: ['agents'] }), leads({ spy_calls: ['users'] }, [])],
  },
  'sudo-over-admin': {
    fires: [
      leads({ sudo_user: ['admins'] }),
      { ...leads({ sudo_user: ['agents', 'mixed'] }), mixed: { members: ['bo', 'root'] } },
    ],
    quiet: [leads({ sudo_user: ['agents'] }), leads({ sudo_user: ['admins'] }, ['root'])],
  },
  'default-admin': {
    fires: [admins('root', 'supervisor')],
    quiet: [{ agents: { members: ['supervisor'] } }],
  },
  'many-admins': { fires: [admins(...'abcdef')], quiet: [admins(...'abcde')], byHand: admins(...'abcde') },
};

test('every check has cases', () => {
  expect(checks.rows.map(({ id }) => id).sort()).toEqual(Object.keys(cases).sort());
});

describe.each(Object.entries(cases))('%s', (id, { fires, quiet, byHand = undefined }) => {
  test.each(fires)('fires on site %#, and its remedy clears it', (groups) => {
    const state = siteWith(groups);
    const findings = scan(state);
    expect(findings.map(({ check }) => check)).toEqual([id]);
    expect(scan(byHand ? siteWith(byHand) : remedied(state, findings[0]))).toEqual([]);
  });

  test.each(quiet)('is quiet on site %#', (groups) => {
    expect(scan(siteWith(groups))).toEqual([]);
  });
});

test('a new server has one finding, and no remedy takes out its only administrator', () => {
  expect(scan(ucware.factory())).toMatchObject([
    { check: 'default-admin', name: 'admins', remedies: undefined },
  ]);
});

test('a remedy keeps the members and the other grants', () => {
  const [finding] = scan(siteWith(leads({ sudo_user: ['admins', 'agents'], spy_calls: ['admins'] })));
  expect(finding.remedies[0].spec).toMatchObject({
    members: ['ana'],
    grants: { sudo_user: ['agents'], spy_calls: ['admins'] },
  });
  expect(finding.steps.slice(0, 2)).toEqual(['ana', 'leads']);
  expect(finding.steps.at(-1)).toMatch(/^admin/);
});
