import { describe, expect, test } from 'vitest';
import { diffAccess } from '../../src/access/diff.js';
import { openedPaths } from '../../src/access/escalation.js';
import { accessOf } from '../../src/access/questions.js';
import { evaluateUcware } from '../../src/systems/ucware/access/index.js';
import { stateWith } from './states.js';

const centre = {
  lines: { type: 'queue', members: ['support'] },
  agents: { members: ['bo', 'chen'] },
  leads: { members: ['ana'], grants: { spy_calls: ['agents'], monitor_queues: ['lines'] } },
};

function can(groups, subject, permission, object = undefined, rest = {}) {
  const model = evaluateUcware(stateWith(groups, rest));
  const { verdict, reasons } = accessOf(model)
    .ask(model.read(permission, object)[0])
    .answer(model.subjectsNamed(subject)[0]);
  return [verdict, ...reasons];
}

function diff(from, to) {
  const [before, after] = [stateWith(from), stateWith(to)];
  const sides = [evaluateUcware(before, after), evaluateUcware(after, before)];
  return { access: diffAccess(...sides), escalations: openedPaths(...sides.map((side) => accessOf(side))) };
}

const lines = (from, to) =>
  diff(from, to).access.map(({ subjects, change, permission, object, over }) =>
    [subjects, change, permission, object, over].filter(Boolean).join(' '),
  );

describe('can', () => {
  test('gives the chain, or what is missing', () => {
    expect(can(centre, 'Ana', 'spy_calls', 'BO')).toEqual([
      'yes',
      'ana → leads → spy_calls over agents → bo',
    ]);
    expect(can(centre, 'bo', 'spy_calls', 'chen')).toEqual([
      'no',
      'bo is in no group that holds spy_calls over chen. Groups that hold it: leads.',
    ]);
    expect(can(centre, 'ana', 'spy_calls', 'supervisor')).toContain(
      'ana → leads → spy_calls over agents, which does not have supervisor',
    );
  });

  test('takes a queue, a group, or no object', () => {
    expect(can(centre, 'ana', 'monitor_queues', 'support')[1]).toBe(
      'ana → leads → monitor_queues over lines → queue support',
    );
    expect(can(centre, 'ana', 'spy_calls', 'agents')).toEqual(['yes', 'ana → leads → spy_calls over agents']);
    expect(can(centre, 'ana', 'spy_calls', 'users')[1]).toContain('bo, chen (2 members of users, not all)');
    expect(can(centre, 'ana', 'spy_calls', 'admins')[0]).toBe('no');
    expect(can(centre, 'ana', 'spy_calls')[0]).toBe('yes');
  });

  test('takes a name for a member before a group, unless told otherwise', () => {
    const groups = { ...centre, bo: { members: ['dana'] } };
    expect(can(groups, 'ana', 'spy_calls', 'bo')[0]).toBe('yes');
    expect(can(groups, 'ana', 'spy_calls', 'group bo')[0]).toBe('no');
  });

  test('answers alike for a group without members and for any object', () => {
    const groups = { ...centre, agents: {} };
    expect(can(groups, 'ana', 'spy_calls', 'agents')).toContain(
      'ana → leads → spy_calls over agents, which has no members',
    );
    expect([can(groups, 'ana', 'spy_calls', 'agents')[0], can(groups, 'ana', 'spy_calls')[0]]).toEqual([
      'no',
      'no',
    ]);
  });

  test('counts everyone among the automatic members', () => {
    expect(can({}, 'newcomer', 'login')).toEqual(['yes', 'newcomer → users → login over hosts']);
    expect(can({}, 'newcomer', 'view_phonebook', 'stranger')[0]).toBe('yes');
    expect(can({}, 'supervisor', 'admin', 'pbx2')[0]).toBe('yes');
  });

  test('knows that manager includes override_privacy, and not the reverse', () => {
    const holding = (permission) => ({
      ...centre,
      leads: { members: ['ana'], grants: { [permission]: ['agents'] } },
    });
    expect(can(holding('manager'), 'ana', 'override_privacy', 'bo')[1]).toContain(
      'manager (which includes override_privacy)',
    );
    expect(can(holding('override_privacy'), 'ana', 'manager', 'bo')[0]).toBe('no');
  });

  test('answers unknown where the effect or the members are not known', () => {
    expect(can({}, 'ana', 'call_stats')).toEqual(['unknown', expect.stringContaining('retired')]);
    const byId = { ...centre, lines: { type: 'queue', members: ['id:7'] } };
    expect(can(byId, 'ana', 'monitor_queues', 'support')[0]).toBe('unknown');
    expect(can(byId, 'ana', 'monitor_queues', 'id:7')[0]).toBe('yes');
    expect(can(byId, 'ana', 'monitor_queues', 'id:8')[0]).toBe('no');
    const filled = { ...centre, lines: { type: 'queue' } };
    expect(can(filled, 'ana', 'monitor_queues', 'support', { facts: { automatic: ['lines'] } })[0]).toBe(
      'unknown',
    );
  });

  test('refuses what cannot be meant', () => {
    expect(() => can(centre, 'ana', 'spy_call')).toThrow('Did you mean "spy_calls"?');
    expect(() => can(centre, 'ana', 'constructor')).toThrow('Unknown permission');
    expect(() => can(centre, 'ana', 'spy_calls', 'lines')).toThrow('"lines" has the type queue');
    const directory = { user: ['ana', 'bo', 'chen', 'supervisor'] };
    expect(() => can(centre, 'ana', 'spy_calls', 'chne', { directory })).toThrow('Did you mean "chen"?');
    expect(evaluateUcware(stateWith(centre, { directory })).subjectsNamed('eve')).toEqual([]);
  });
});

describe('the access diff', () => {
  test("shows the holders' gain when someone joins a target group", () => {
    const more = { ...centre, agents: { members: ['bo', 'chen', 'dana'] } };
    expect(lines(centre, more)).toEqual(['ana gain spy_calls agents dana']);
    expect(diff(centre, more).access[0].sensitive).toBe(true);
  });

  test('is empty when the same people are regrouped', () => {
    const split = {
      lines: centre.lines,
      early: { members: ['bo'] },
      late: { members: ['chen'] },
      coaches: { members: ['ana'], grants: { spy_calls: ['early', 'late'], monitor_queues: ['lines'] } },
    };
    expect(lines(centre, split)).toEqual([]);
  });

  test('names no object for a permission over every host, and ignores what that already covers', () => {
    const groups = { ...centre, main: { type: 'host', members: ['pbx1'] } };
    const agents = { members: ['bo'], grants: { record_call: ['hosts'], login: ['main'] } };
    expect(lines(groups, { ...groups, more: agents })).toEqual(['bo gain record_call']);
  });

  test('shows automatic recording, which hosts hold', () => {
    const hosts = { type: 'host', grants: { record_call_auto: ['agents'] } };
    expect(lines(centre, { ...centre, hosts })).toEqual(['every host gain record_call_auto agents bo,chen']);
  });

  test('warns when the target of sudo_user later becomes an administrator', () => {
    const groups = { ...centre, helpers: { members: ['dana'], grants: { sudo_user: ['agents'] } } };
    expect(diff(centre, groups).escalations).toEqual([]);
    const admins = { members: ['bo', 'supervisor'], grants: { admin: ['hosts'] } };
    expect(diff(groups, { ...groups, admins }).escalations).toEqual([
      expect.stringContaining(
        'dana → helpers → sudo_user over agents → impersonates bo → admins → admin over hosts',
      ),
    ]);
  });

  test('keeps one set of people when 100,000 hold a grant over all', () => {
    const members = Array.from({ length: 100_000 }, (_, index) => `user${index}`);
    const granted = { staff: { members, grants: { intercom_call: ['users'] } } };
    const model = evaluateUcware(stateWith(granted));
    const arrays = new Set(members.map((name) => model.sourcesOf(name).at(-1).holdings));
    expect(arrays.size).toBe(1);
    const { access } = diff({ staff: { members } }, granted);
    expect(access.map(({ subjects, over }) => [subjects.length, over.length])).toEqual([[100_000, 100_001]]);
  });
});

test('the review finds empty groups, and holders who cannot log in', () => {
  const findings = evaluateUcware(stateWith({ ...centre, users: {}, idle: {} })).remarks();
  expect(findings.map(({ type, name }) => `${type} ${name}`)).toEqual([
    'empty-group idle',
    'cannot-log-in ana',
  ]);
});
