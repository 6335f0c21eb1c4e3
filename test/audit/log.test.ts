import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runPlans } from '../../src/operations/apply.js';
import { fromManifests } from '../../src/operations/applying/planners.js';
import { loadProject } from '../../src/project/project.js';
import { declare, liveLab } from '../backends/systems.js';
import * as cucm from '../cucm/scenarios.js';
import { prepared } from '../store/prepared.js';
import { doc, group } from '../store/repositories.js';
import { sample } from '../support/sample.js';
import { documents, project, site } from '../support/project.js';
import * as unity from '../unity/scenarios.js';
import { lastRun, refused, runsOf } from './reading.js';

const file = '.ringfence/log/000001.jsonl';
const apply = ['apply', '--auto-approve'];
const outcomes = ({ changes }) => changes.map(({ name, result }) => `${name}: ${result}`);

describe('a run is recorded', () => {
  test('with who, when, commit, pull request, and each object before and after', async () => {
    const env = { GITHUB_ACTOR: 'dee', GITHUB_SHA: 'abc123', GITHUB_REF: 'refs/pull/42/merge' };
    const lab = site(
      'cucm',
      [group('Desk', ['ana'])],
      {},
      { ...env, RINGFENCE_ACTOR: '', RINGFENCE_COMMIT: '' },
    );
    await lab.converge();
    const started = Date.now();
    await declare(lab, [group('Desk', ['bo'])]).converge();
    const run = await lastRun(lab);
    expect(run).toMatchObject({
      actor: 'dee',
      commit: 'abc123',
      pullRequest: 42,
      target: 'lab',
      result: 'done',
    });
    expect(run.changes).toMatchObject([
      {
        kind: 'UserGroup',
        name: 'Desk',
        result: 'done',
        before: { members: ['ana'] },
        after: { members: ['bo'] },
      },
    ]);
    expect(Date.parse(run.time)).toBeGreaterThanOrEqual(started);
    expect((await lab.ok('log')).stdout).toContain('by dee, commit abc123, pull request #42');
  });

  test('with all its pull requests, and each change with those that showed it', async () => {
    const lab = site('cucm', [group('Desk', ['bo']), group('Sales'), group('Yard')]);
    const loaded = await loadProject({ cwd: lab.dir, env: {} });
    await runPlans(loaded, loaded.targets, fromManifests(loaded, {}), {
      origin: { pullRequests: [1, 2, 3] },
      shownBy: (_, { name }) => ({ Desk: [1], Sales: [2] })[name] ?? [],
    });
    expect((await lab.ok('log')).stdout).toMatch(
      /pull requests #1, #2, #3.*in pull request #1.*#2.*in no pull request/s,
    );
    expect(await runsOf(lab, '--person', 'bo')).toMatchObject([{ pullRequest: 1, pullRequests: [1] }]);
    expect((await runsOf(lab, '--object', 'Yard'))[0]).not.toHaveProperty('pullRequest');
  });

  test('unless there was nothing to do, or the manifests were faulty', async () => {
    const lab = site('cucm', [group('Desk')]);
    await lab.converge();
    await lab.converge();
    await refused(declare(lab, [doc('UserGroup', 'Desk', { roles: ['No such role'] })]), ...apply);
    expect(await runsOf(lab)).toHaveLength(1);
  });

  test('when a guard refuses it, and when someone overrides the guard', async () => {
    const lab = site('cucm', [group('Desk', [...'abcdefg'])], {}, { RINGFENCE_ACTOR: 'dee' });
    await lab.converge();
    await refused(declare(lab, [group('Desk')]), ...apply);
    await lab.converge('--allow', 'mass-removal');
    const [, stopped, allowed] = await runsOf(lab);
    expect(stopped).toMatchObject({ result: 'refused', message: expect.stringContaining('mass-removal') });
    expect(outcomes(stopped)).toEqual(['Desk: refused']);
    expect(allowed).toMatchObject({
      result: 'done',
      allowedBy: 'dee',
      overrides: [{ guard: 'mass-removal' }],
    });
  });

  test('when it was not approved, or its plan was stale', async () => {
    const lab = site('cucm', [group('Desk')]);
    await refused(lab, 'apply');
    await lab.ok('plan', '--out', 'plan.json');
    await lab.converge();
    await refused(lab, 'apply', 'plan.json');
    expect(await runsOf(lab)).toMatchObject([
      { result: 'refused', message: expect.stringContaining('approval') },
      { result: 'done' },
      { result: 'refused', message: expect.stringContaining('stale') },
    ]);
  });

  test('with what was done, what failed and what was never started', async () => {
    const { simulator, lab } = await liveLab('cucm', cucm);
    simulator.inject({ type: 'drop-before', when: ({ isWrite, body }) => isWrite && body.includes('Beta') });
    await refused(declare(lab, [group('Alpha'), group('Beta'), group('Gamma')]), ...apply);
    const run = await lastRun(lab);
    expect(run.result).toBe('failed');
    expect(outcomes(run)).toEqual(['Alpha: done', 'Beta: failed', 'Gamma: not started']);
  });

  test('as failed where the server ignored a write', async () => {
    const { simulator, lab } = await liveLab('cucm', cucm);
    await declare(lab, [group('Desk')]).converge();
    simulator.inject({ type: 'ignore-write' });
    await refused(declare(lab, [group('Desk', ['ana'])]), ...apply);
    expect((await lastRun(lab)).changes).toMatchObject([{ result: 'failed', readBack: { members: [] } }]);
  });

  test("without the account's password, even when a server quotes it", async () => {
    const { simulator, lab } = await liveLab('unity', unity);
    const body = JSON.stringify({ errors: { message: `No good: ${simulator.password}` } });
    simulator.inject({ type: 'reply', status: 400, body, when: ({ isWrite }) => isWrite });
    await refused(declare(lab, [documents('unity')('Partition', 'East')]), ...apply);
    expect(lab.read(file)).toContain('No good');
    expect(lab.read(file)).not.toContain(simulator.password);
  });

  test('without secrets, even when a server quotes them', async () => {
    const pin = '97531864';
    const { simulator, lab } = await liveLab('unity', { ...unity, env: { PIN: pin } });
    declare(lab, [documents('unity')('User', 'zoe', { extension: '7100', pinEnv: 'PIN' })]);
    simulator.inject({
      type: 'reply',
      status: 400,
      body: `<ErrorDetails><errors><message>${pin} is weak for ${simulator.password}</message></errors></ErrorDetails>`,
      when: ({ body }) => body.includes(pin),
    });
    await refused(lab, ...apply);
    await lab.ok(...apply, '--resend-secrets');
    const files = readdirSync(join(lab.dir, '.ringfence'), { recursive: true }).filter((name) =>
      /\.json/.test(name),
    );
    const everything = files.map((name) => lab.read(`.ringfence/${name}`)).join('');
    expect(everything).toContain('HTTP 400');
    expect(everything).toContain('"pinEnv":"PIN"');
    for (const secret of [pin, simulator.password]) expect(everything).not.toContain(secret);
  });
});

describe('log', () => {
  async function history() {
    const target = (name) => ({ system: 'cucm', manifests: [`${name}.yaml`] });
    const lab = project({
      'ringfence.yaml': [{ targets: { lab: target('lab'), prod: target('prod') } }],
      'lab.yaml': [group('Help Desk', ['ana']), group('Sales', ['bo'])],
      'prod.yaml': [group('Help Desk', ['bo'])],
    });
    lab.env.RINGFENCE_ACTOR = 'dee';
    await lab.converge();
    lab.env.RINGFENCE_ACTOR = 'eli';
    lab.write('lab.yaml', [group('Front', ['ana'], { previousNames: ['Help Desk'] }), group('Sales')]);
    await lab.converge();
    const found = async (...args) =>
      (await runsOf(lab, ...args)).map(
        ({ actor, target, changes }) => `${actor} ${target}: ${changes.map(({ name }) => name).join(', ')}`,
      );
    return { lab, found };
  }

  test('filters by target, object, person and run', async () => {
    const { lab, found } = await history();
    expect(await found('--target', 'prod')).toEqual(['dee prod: Help Desk']);
    expect(await found('--object', 'usergroup/help*', '--target', 'lab')).toEqual([
      'dee lab: Help Desk',
      'eli lab: Front',
    ]);
    expect(await found('--object', 'Sales')).toEqual(['dee lab: Sales', 'eli lab: Sales']);
    expect(await found('--object', 'Role/Sales')).toEqual([]);
    expect(await found('--person', 'BO')).toEqual([
      'dee lab: Sales',
      'dee prod: Help Desk',
      'eli lab: Sales',
    ]);
    expect(await found('--person', 'eli')).toEqual(['eli lab: Front, Sales']);
    expect(await found('--run', (await lastRun(lab)).run)).toEqual(['eli lab: Front, Sales']);
    expect((await lab.ok('log', '--person', 'zoe')).stdout).toBe('No run matches.\n');
  });

  test('filters by time', async () => {
    const { lab, found } = await history();
    const { time } = await lastRun(lab);
    expect(await found('--since', time)).toEqual(['eli lab: Front, Sales']);
    expect(await found('--until', new Date(Date.parse(time) - 1).toISOString())).toHaveLength(2);
    expect(await found('--until', time.slice(0, 10))).toHaveLength(3);
    expect(await found('--since', '1h')).toHaveLength(3);
    expect(await found('--until', '1h')).toEqual([]);
    for (const bad of ['yesterday', '2026-02-30', '2026-13-01', '01/02/2026'])
      expect(await refused(lab, 'log', '--since', bad)).toContain('Write 2026-01-31');
  });

  test('keeps names as text, in a terminal and in Markdown', async () => {
    const lab = site('cucm', [group('``` @all')], {}, { RINGFENCE_ACTOR: '@eve\u001b[2J\n::error::x' });
    await lab.converge();
    const [text, markdown] = [
      (await lab.ok('log')).stdout,
      (await lab.ok('log', '--format', 'markdown')).stdout,
    ];
    expect(text).toContain('by @eve\\u001b[2J\\u000a::error::x');
    expect(markdown).toContain('by `@eve');
    expect(markdown).toContain('````diff\n+ UserGroup "``` @all"');
  });

  test('is empty before the first apply', async () => {
    const lab = site('cucm', [group('Desk')]);
    for (const args of [[], ['--verify']])
      expect((await lab.ok('log', ...args)).stdout).toBe('The log is empty.\n');
  });
});

describe('log --verify', () => {
  const sixEntries = prepared(async () => {
    const lab = site('cucm', [group('Desk', ['ana'])]);
    await lab.converge();
    await declare(lab, [group('Desk', ['bo'])]).converge();
    expect((await lab.ok('log', '--verify')).stdout).toContain('intact: 6 entries');
    return lab;
  });

  function rehashed(line) {
    const body = line.slice(0, line.lastIndexOf(',"hash"'));
    return `${body},"hash":"${createHash('sha256').update(body).digest('hex')}"}`;
  }

  const damages = [
    ['an edit', (lines) => lines.with(1, lines[1].replace('ana', 'eve')), ':2: entry 2 was edited'],
    [
      'an edit with a new hash',
      (lines) => lines.with(1, rehashed(lines[1].replace('ana', 'eve'))),
      ':3: entry 3 does not follow',
    ],
    [
      'an edit of the last entry',
      (lines) => lines.with(5, rehashed(lines[5].replace('done', 'failed'))),
      'was rewritten',
    ],
    ['a removed entry', (lines) => lines.toSpliced(2, 1), 'entry 4 does not follow from entry 2'],
    ['reordered entries', (lines) => lines.with(1, lines[2]).with(2, lines[1]), 'reordered'],
    ['a repeated entry', (lines) => lines.toSpliced(2, 0, lines[1]), 'entry 2 does not follow from entry 2'],
    ['a truncated log', (lines) => lines.slice(0, 3), 'its end was cut off'],
    ['an emptied file', () => [], 'its end was cut off'],
    ['half a line', (lines) => lines.with(5, lines[5].slice(0, 40)), ':6 is damaged'],
    ['added text', (lines) => [...lines, 'note'], ':7 is damaged'],
    ['a later format', (lines) => lines.with(1, lines[1].replace(':1,', ':2,')), 'from a later release'],
  ];
  const appliedOver = sample(damages, 0, 6, 8).map(([name]) => name);

  test.each(damages)('finds %s, and no apply writes over it', async (name, damage, message) => {
    const lab = await sixEntries();
    const damaged = damage(lab.read(file).trimEnd().split('\n')).join('\n');
    lab.write(file, damaged);
    expect(await refused(lab, 'log', '--verify')).toContain(message);
    expect((await lab.ok('log')).stderr).toContain('not intact');
    if (!appliedOver.includes(name)) return;

    expect((await declare(lab, [group('Desk')]).converge()).stderr).toContain('It is left as it is');
    expect(lab.read(file)).toBe(damaged);
    expect((await lastRun(lab)).changes).toMatchObject([{ after: { members: [] } }]);
    expect(JSON.parse((await lab.run('log', '--verify', '--format', 'json')).stdout).valid).toBe(false);
  });

  test('finds that the first entries are gone', async () => {
    const lab = await sixEntries();
    lab.write(file, lab.read(file).split('\n').slice(3).join('\n'));
    expect(await refused(lab, 'log', '--verify')).toContain('entry 4 does not follow');
  });

  test.each([
    [file, 'is missing'],
    ['.ringfence/log/head.json', 'counts 0'],
  ])('finds that %s is gone', async (path, message) => {
    const lab = await sixEntries();
    lab.remove(path);
    expect(await refused(lab, 'log', '--verify')).toContain(message);
  });

  test('follows the chain across files, and a full file is not written again', async () => {
    const lab = site(
      'cucm',
      Array.from({ length: 400 }, (_, index) => group(`Team ${index}`)),
    );
    await lab.converge();
    const full = lab.read(file);
    await declare(lab, [group('Desk')]).converge();
    expect(lab.read(file)).toBe(full);
    expect((await lab.ok('log', '--verify')).stdout).toContain('intact: 405 entries');
  });
});
