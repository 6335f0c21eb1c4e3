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
