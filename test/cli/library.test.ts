import { join } from 'node:path';
import { Command } from 'commander';
import { expect, test } from 'vitest';
import { commands } from '../../src/cli/commands/index.js';
import * as library from '../../src/index.js';
import { group, helpDesk, PHONES } from '../cucm/documents.js';
import { applied, numbered } from '../engine/sites.js';
import { site } from '../support/project.js';

const { RingfenceError, apply, load, plan, validate } = library;

test('the library has a function for each command', () => {
  const names = { import: 'importManifests', 'apply-merged': 'applyMerged' };
  const program = new Command();
  for (const add of commands) add(program, {});
  const missing = program.commands
    .map((command) => command.name())
    .filter((name) => typeof library[names[name] ?? name] !== 'function');
  expect(missing).toEqual([]);
});

test('a function gives the data that its command prints as JSON', async () => {
  const lab = await applied(helpDesk, helpDesk);
  const project = await load({ cwd: lab.dir });
  const calls = [
    [['can', 'ana', 'update', PHONES], () => library.can(project, 'ana', 'update', { object: PHONES })],
    [['who', 'super-user', '--reachable'], () => library.who(project, 'super-user', { reachable: true })],
    [['show', 'ana'], () => library.show(project, 'ana')],
    [['doctor'], () => library.doctor(project)],
    [['snapshot'], async () => ({ targets: await library.snapshot(project) })],
  ];
  for (const [words, call] of calls) {
    const printed = JSON.parse((await lab.run(...words, '--format', 'json')).stdout);
    expect({ formatVersion: 1, ...(await call()) }, words[0]).toEqual(printed);
  }
  expect((await library.scan(project)).targets[0].findings).toContainEqual(
    expect.objectContaining({ name: 'Help Desk' }),
  );
  expect(await library.drift(project)).toMatchObject({ targets: [{ plan: { changes: [] } }], errors: [] });
  expect(await library.importManifests(project, { out: join(lab.dir, 'out') })).toMatchObject([
    { name: 'lab' },
  ]);
  await expect(library.can({ ...project }, 'ana', 'login')).rejects.toThrow('not a project');
});

test('a rollback shows its plan, can be refused, and is logged', async () => {
  const project = await load({ cwd: (await applied(helpDesk, helpDesk)).dir });
  const effects = [];
  const options = { allow: ['mass-removal'], onPlan: ({ targets }) => void effects.push(targets[0].effect) };
  const confirm = () => Promise.reject(new RingfenceError('not today'));
  await expect(library.rollback(project, { ...options, confirm })).rejects.toThrow('not today');
  expect(await library.rollback(project, options)).toMatchObject([{ deleted: 2 }]);
  expect(effects).toEqual(['narrower', 'narrower']);
  const { runs } = await library.log(project);
  expect(runs.at(-1)).toMatchObject({ command: 'rollback', undoes: runs[0].run });
});

test('a plan is plain data that applies once', async () => {
  const project = await load({ cwd: site('cucm', helpDesk).dir });
  expect(await validate(project)).toEqual([]);
  const saved = JSON.parse(JSON.stringify(await plan(project)));
  expect(await apply(project, saved)).toMatchObject([{ name: 'lab', created: 2 }]);
  expect((await plan(project)).targets[0].changes).toEqual([]);
  await expect(apply(project, saved)).rejects.toThrow('stale');
});

test('validate returns faults with their places, and plan throws them', async () => {
  const project = await load({ cwd: site('cucm', [group('Team', { roles: ['Nope'] })]).dir });
  const diagnostics = await validate(project);
  expect(diagnostics).toMatchObject([{ severity: 'error', position: { line: 7, column: 7 } }]);
  await expect(plan(project)).rejects.toSatisfy((error) => error instanceof RingfenceError);
  await expect(plan(project)).rejects.toMatchObject({ diagnostics });
});

test('guards hold unless allowed', async () => {
  const lab = await applied([group('Team', { members: numbered('u', 9) })], [group('Team', {})]);
  const project = await load({ cwd: lab.dir });
  const next = await plan(project);
  await expect(apply(project, next)).rejects.toThrow('mass-removal');
  expect(await apply(project, next, { allow: ['mass-removal'] })).toMatchObject([{ updated: 1 }]);
});
