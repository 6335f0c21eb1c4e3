import { once } from 'node:events';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { refused, runsOf } from '../audit/reading.js';
import { liveLab } from '../backends/systems.js';
import * as cucm from '../cucm/scenarios.js';
import { checkout, forge } from './forge.js';
import { branch, git, group, hosted, hostedProject } from './repositories.js';
import { sample, slowTest } from '../support/sample.js';

const apply = ['apply', '--auto-approve'];
const filesOn = (remote) => git(remote, 'ls-tree', '-r', '--name-only', branch).split('\n');

test('state and log go to the branch, where another clone finds them', async () => {
  const { remote, clone } = hostedProject();
  const [mine, theirs] = [clone(), clone()];
  await mine.converge();
  expect(filesOn(remote)).toEqual([
    'given.json',
    'given/lab.json',
    'given/other.json',
    'log/000001.jsonl',
    'log/head.json',
    'ringfence-store.json',
    'state/lab.json',
    'state/other.json',
  ]);
  expect((await theirs.plan()).changes).toEqual([]);
  expect((await runsOf(theirs))[0].commit).toBe(git(remote, 'rev-parse', 'main'));
  await theirs.ok('rollback', '--auto-approve');
  expect((await mine.plan()).changes).toHaveLength(1);
  await mine.ok('log', '--verify');
});

test('the work tree, the index, the branches and the hooks are left alone', async () => {
  const lab = hostedProject().clone();
  lab.write('staged.txt', 'staged');
  git(lab.dir, 'add', 'staged.txt');
  lab.write('staged.txt', 'edited').write('untracked.txt', 'new');
  for (const hook of ['pre-push', 'reference-transaction'])
    writeFileSync(join(lab.dir, '.git/hooks', hook), '#!/bin/sh\ntouch hook-ran\nexit 1\n', { mode: 0o755 });
  git(lab.dir, 'config', 'commit.gpgSign', 'true');
  git(lab.dir, 'config', 'core.autocrlf', 'true');
  const look = () => [
    readFileSync(join(lab.dir, '.git/index')),
    readdirSync(lab.dir),
    lab.read('staged.txt'),
    lab.read('.git/HEAD'),
    lab.read('.git/config'),
    git(lab.dir, 'for-each-ref', 'refs/heads'),
    git(lab.dir, 'rev-parse', '--is-shallow-repository'),
  ];
  const before = look();
  await lab.ok(...apply, '--target', 'lab');
  expect(look()).toEqual(before);
});

slowTest('a project in a subfolder keeps its store at the top of the branch', async () => {
  const { remote, clone } = hostedProject(undefined, {
    'phones/ringfence.yaml': [
      { store: { branch }, targets: { büro: { system: 'cucm', manifests: ['../lab.yaml'] } } },
    ],
  });
  await clone().ok(...apply, '--config', 'phones');
  expect((await clone().plan('--config', 'phones')).changes).toEqual([]);
  expect(git(remote, 'show', `${branch}:state/büro.json`)).toContain('Desk');
});

describe('of two applies at once, from two clones', () => {
  test.each(
    sample(
      [
        ['the first ever', false],
        ['a later one', true],
      ],
      0,
    ),
  )('exactly one runs: %s', async (_, exists) => {
    const { clone } = hostedProject();
    if (exists) await clone().converge();
    const racers = ['bo', 'cy'].map((name) => clone().write('lab.yaml', [group('Desk', [name])]));
    for (const racer of racers) await racer.ok('plan', '--target', 'lab', '--out', 'plan.json');
    const results = await Promise.all(racers.map((racer) => racer.run('apply', 'plan.json')));
    expect(results.map(({ code }) => code).sort()).toEqual([0, 1]);
    const winner = results.findIndex(({ code }) => code === 0);
    expect(results[1 - winner].stderr).toMatch(/locked by|stale/);
    expect((await racers[winner].plan()).changes).toEqual([]);
    expect(
      (await runsOf(racers[0]))
        .slice(-2)
        .map(({ result }) => result)
        .sort(),
    ).toEqual(['done', 'refused']);
    await racers[0].ok('log', '--verify');
  });

  slowTest('both run when their targets differ, and the log stays one chain', async () => {
    const { clone } = hostedProject();
    await Promise.all(['lab', 'other'].map((target) => clone().ok(...apply, '--target', target)));
    const lab = clone();
    await lab.ok('plan', '--detailed-exitcode');
    expect((await lab.ok('log', '--verify')).stdout).toContain('6 entries');
  });

  slowTest('the second never reaches the server, and is told who has the lock', async () => {
    const { simulator, lab } = await liveLab('cucm', cucm);
    const { clone } = hosted(lab.write('manifests/site.yaml', [group('Desk', ['ana'])]));
    let said;
    simulator.inject({
      type: 'hook',
      when: ({ isWrite }) => isWrite,
      async before() {
        const requests = simulator.requests.length;
        said = { ...(await clone().run(...apply)), requests: simulator.requests.length - requests };
      },
    });
    await clone([], { RINGFENCE_ACTOR: 'dee' }).converge();
    expect(said).toMatchObject({
      code: 1,
      requests: 0,
      stderr: expect.stringMatching(/locked by dee on .* for \d+ second/),
    });
    expect((await clone([], { PHONE_PASSWORD: '' }).plan('--snapshot')).changes).toEqual([]);
  });
});

describe('in a shallow CI checkout', () => {
  slowTest("it applies with the checkout's token, without fetching the store's history", async () => {
    const { remote } = hostedProject();
    const { url } = await forge(remote);
    const [first, second] = [checkout(remote, url, 'write'), checkout(remote, url, 'write')];
    await first.ok(...apply);
    const history = git(remote, 'rev-parse', `${branch}~`);
    await second.write('lab.yaml', [group('Desk', ['bo'])]).ok(...apply, '--target', 'lab');
    expect(() => git(second.dir, 'cat-file', '-e', history)).toThrow();
    expect((await first.ok('log', '--verify')).stdout).toContain('9 entries');
  });

  slowTest('a read-only token can plan, and an apply says what it lacks', async () => {
    const { remote, clone } = hostedProject();
    await clone().ok(...apply, '--target', 'lab');
    const tip = git(remote, 'rev-parse', branch);
    const lab = checkout(remote, (await forge(remote)).url, 'read').write('lab.yaml', [
      group('Desk', ['bo']),
    ]);
    expect((await lab.plan()).changes).toMatchObject([{ action: 'update' }]);
    expect(await refused(lab, ...apply, '--target', 'lab')).toContain('needs the right to push');
    expect(git(remote, 'rev-parse', branch)).toBe(tip);
  });

  test('with no token, validate asks nothing of the network, and plan does not take the store for empty', async () => {
    const { remote } = hostedProject();
    const { url, requests } = await forge(remote);
    const lab = checkout(remote, url, undefined);
    await lab.ok('validate');
    expect(requests).toEqual([]);
    expect(await refused(lab, 'plan', '--target', 'lab')).toContain('cannot read the store');
  });
});

slowTest('a remote that never answers is given up on', async () => {
  const server = createServer(() => {});
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const lab = checkout(hostedProject().remote, `http://127.0.0.1:${server.address().port}/site.git`, 'read');
  lab.env.RINGFENCE_GIT_TIMEOUT = '1.5';
  expect(await refused(lab, 'plan', '--target', 'lab')).toContain('no answer in 1.5 seconds');
});

slowTest("commits carry Git's own identity, where there is one", async () => {
  const { remote, clone } = hostedProject();
  const lab = clone();
  async function identities() {
    await lab.ok(...apply, '--target', 'lab');
    return git(remote, 'log', '-1', '--format=%an <%ae>, %cn <%ce>', branch);
  }
  expect(await identities()).toBe('ringfence <ringfence@localhost>, ringfence <ringfence@localhost>');
  git(lab.dir, 'config', 'user.name', 'Ana <Ibáñez>');
  git(lab.dir, 'config', 'user.email', 'ana@example.com');
  lab.env.GIT_COMMITTER_EMAIL = 'ci@example.com';
  expect(await identities()).toBe('Ana Ibáñez <ana@example.com>, Ana Ibáñez <ci@example.com>');
});

describe('it refuses', () => {
  test('a checkout that has another owner, and says how to trust it', async () => {
    const lab = hostedProject().clone([], { GIT_TEST_ASSUME_DIFFERENT_OWNER: '1' });
    const said = await refused(lab, 'plan');
    expect(said).toMatch(/belongs to another user.*safe\.directory/);
    expect(said).not.toContain('path: .ringfence');
  });

  test('a branch that holds something else', async () => {
    const { remote, clone } = hostedProject({ branch: 'main' });
    const tip = git(remote, 'rev-parse', 'main');
    expect(await refused(clone(), ...apply)).toMatch(
      /ringfence.yaml:\d+:\d+: error: the branch "main" holds something other/,
    );
    expect(git(remote, 'rev-parse', 'main')).toBe(tip);
  });

  test.each([
    [{ branch, remote: 'upstream' }, 'no remote "upstream"'],
    [{ branch: 'two words' }, 'cannot be the name of a Git branch'],
    [{ branch, remote: '--help' }, 'cannot be the name of a Git remote'],
  ])('%j', async (store, message) => {
    expect(await refused(hostedProject(store).clone(), 'plan')).toContain(message);
  });

  test('a folder that is no repository', async () => {
    const lab = hostedProject().clone();
    lab.remove('.git');
    lab.env.GIT_CEILING_DIRECTORIES = dirname(lab.dir);
    expect(await refused(lab, 'plan')).toContain('needs a Git repository');
  });

  test('a store from a later release', async () => {
    const { remote, clone } = hostedProject();
    await clone().ok(...apply, '--target', 'lab');
    const editor = clone(['--branch', branch]).write('ringfence-store.json', '{"formatVersion":2}');
    git(editor.dir, 'commit', '-am', 'Upgrade');
    git(editor.dir, 'push');
    expect(await refused(clone(), ...apply)).toContain('from a later release');
    expect(git(remote, 'log', '-1', '--format=%s', branch)).toBe('Upgrade');
  });
});
