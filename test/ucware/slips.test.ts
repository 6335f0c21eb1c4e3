import { expect, test } from 'vitest';
import { site } from '../support/project.js';
import { group } from './documents.js';

test('import names the retired permissions that it leaves out', async () => {
  const lab = site('ucware', [group('leads')]);
  expect((await lab.ok('import', '--out', 'imported')).stderr).toMatch(
    /"users" is imported without .*call_stats/,
  );
});

test("a new group under another's title is a warning that gives the name", async () => {
  const leads = group('leads', { title: 'Team Leads' });
  const lab = site('ucware', [leads]);
  expect((await lab.converge()).stderr).not.toContain('warning');
  const { stderr } = await lab
    .write('manifests/site.yaml', [leads, group('All Users'), group('team-leads')])
    .ok('validate');
  expect(stderr).toMatch(
    /warning: "All Users" .* the group "users"[^]*warning: "team-leads" .* the group "leads"/,
  );
});

test('other spellings of a title, and a permission as a group, are pointed out', async () => {
  const honest = [group('manager'), group('leads', { grants: { intercom_call: ['manager'] } })];
  const lab = site('ucware', [
    ...['all_users', 'Administrators', 'spy_calls', 'admin'].map((name) => group(name)),
    ...honest,
  ]);
  expect((await lab.plan()).warnings.sort()).toEqual([
    expect.stringMatching(/^"Administrators" .* the group "admins"/),
    expect.stringMatching(/^"admin" .* built-in "admins"/),
    expect.stringMatching(/^"all_users" .* the group "users"/),
    expect.stringMatching(/^spy_calls is a permission/),
  ]);
});

test('a grant over a title is an error that gives the name', async () => {
  const lab = site('ucware', [group('leads', { grants: { record_call: ['All Hosts'] } })]);
  expect(await lab.run('validate')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Did you mean "hosts"?'),
  });
});
