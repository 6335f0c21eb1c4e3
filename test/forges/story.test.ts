import { join } from 'node:path';
import { expect } from 'vitest';
import { SUPER_USERS } from '../cucm/documents.js';
import { bareEnv, git } from '../store/repositories.js';
import { project, tempFolder } from '../support/project.js';
import { cucmServer, initialised, longScenario, planIdIn } from './hosting/index.js';
import { hostedRepository } from './hosting/repository.js';

longScenario('from init to rollback, through the jobs that init wrote', async (host) => {
  const cucm = await cucmServer();
  const secrets = { CUCM_PASSWORD: cucm.password };
  const repository = await hostedRepository(host, secrets);
  const { comments, forge, onMain, onPull } = repository;
  const members = () => cucm.group('Help Desk')?.members;
  let printed = '';
  async function run(name, trigger, code, options = {}) {
    const result = await repository.job(`ringfence-phones-${name}`, trigger, options);
    expect(result.code, result.log).toBe(code);
    printed += result.log + result.summary;
    return result;
  }

  // Set up, in a subfolder, by following the comments in ringfence.yaml.
  const files = await initialised('phones', '--system', 'cucm', '--store-branch', '--ci', host.name);
  const config = files['phones/ringfence.yaml']
    .toString()
    .replace('      type: stored\n', '')
    .replace(/^ {6}# /gm, '      ')
    .replace('https://cucm.example.com', cucm.url);
  repository.push({ ...files, 'phones/ringfence.yaml': config, 'phones/certs/cucm.pem': cucm.ca });

  // Nobody reviewed the first push, so it waits for approval. This job installs ringfence as a runner would.
  const first = await run('apply', onMain(), 1, { install: true });
  expect(members()).toBeUndefined();
  await run('apply', onMain({ manual: true }), 0, { inputs: { approve: planIdIn(first.summary) } });
  expect(members()).toEqual(['ana', 'bo']);

  // A request with a slip, which a second push mends.
  const file = 'phones/cucm/help-desk.yaml';
  const manifest = repository.read(file);
  const pull = repository.open({ [file]: manifest.replace('[ana, bo]', '[ana, bo, cyy]') });
  const requests = cucm.requests.length;
  const slip = await run('plan', onPull(pull), 1);
  const line = manifest.split('\n').findIndex((text) => text.includes('[ana, bo]')) + 1;
  expect(slip.annotations).toContainEqual(
    expect.stringMatching(`^${file}:${line}: error: .*Did you mean "cy"`),
  );
  repository.pushTo(pull, { [file]: manifest.replace('[ana, bo]', '[ana, bo, cy]') });
  const planned = await run('plan', onPull(pull), 0);
  expect(comments(pull)).toEqual([expect.stringMatching(/`cy`[^]*gains\*\* `update on Phone web pages`/)]);
  expect(planned.summary).toContain('0 to create, 1 to update');
  expect(cucm.requests).toHaveLength(requests);
  for (const trigger of [onPull(pull), onMain({ branch: 'change-1' }), onMain({ schedule: true })])
    expect(await repository.job('ringfence-phones-apply', trigger)).toEqual({ skipped: true });

  repository.merge(pull);
  const merged = onMain();
  await run('apply', merged, 0);
  expect(members()).toEqual(['ana', 'bo', 'cy']);
  expect(comments(pull)[1]).toContain('Applied, as reviewed.');

  // Two changes by hand: one to a declared group, and one to a group that Git does not mention.
  cucm.addToGroup('Help Desk', { members: ['dee'] });
  await run('drift', onMain({ schedule: true }), 0);
  const [issue] = forge.issues;
  expect(issue.body).toMatch(/gained outside Git\n\n- `dee`/);
  cucm.addToGroup(SUPER_USERS, { members: ['eli'] });
  await run('drift', onMain({ schedule: true }), 0);
  expect(issue.body).toMatch(/gained through undeclared objects\n\n- `eli`/);

  await run('apply', onMain({ manual: true }), 0, { inputs: { approve: planIdIn(issue.body) } });
  expect(members()).toEqual(['ana', 'bo', 'cy']);
  await run('drift', onMain({ manual: true }), 0, { inputs: { accept: true } });
  expect(forge.issues).toMatchObject([{ state: 'closed' }]);

  // At a desk, the log has it all, and the request's run is undone.
  const clone = tempFolder();
  git(clone, 'clone', repository.remote, '.');
  const desk = project({}, { ...bareEnv, ...secrets, RINGFENCE_ACTOR: 'desk' }, join(clone, 'phones'));
  const { runs } = JSON.parse((await desk.ok('log', '--format', 'json')).stdout);
  expect(runs).toMatchObject([
    { result: 'refused' },
    { result: 'done', actor: 'maintainer' },
    { result: 'done', pullRequest: pull, commit: merged.sha },
    { result: 'done' },
  ]);
  await desk.ok('rollback', runs[2].run, '--auto-approve');
  expect(members()).toEqual(['ana', 'bo']);
  await desk.ok('log', '--verify');

  // The old review cannot bring cy back, and reverting the manifest ends the matter.
  await run('apply', merged, 1);
  expect(members()).toEqual(['ana', 'bo']);
  const revert = repository.open({ [file]: manifest });
  await run('plan', onPull(revert), 0);
  expect(comments(revert)).toEqual([expect.stringContaining('No changes.')]);

  expect(printed + JSON.stringify([forge.issues, forge.pulls])).not.toMatch(
    new RegExp(`${cucm.password}|glpat-`),
  );
});
