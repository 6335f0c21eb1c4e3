import { readFileSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { logOf, refused } from '../audit/reading.js';
import { declare, liveLab } from '../backends/systems.js';
import * as cucm from '../cucm/scenarios.js';
import { site } from '../support/project.js';
import { prepared } from './prepared.js';
import { group } from './repositories.js';
import { sample } from '../support/sample.js';

const apply = ['apply', '--auto-approve'];
const lock =
  '{"formatVersion":1,"run":"r1","actor":"ana","host":"pc","pid":1,"since":"2026-01-01T00:00:00Z"}';

const later = [
  'from a later release',
  (text) => text.replace('"formatVersion":1', '"formatVersion":2'),
  'Upgrade ringfence',
];
const broken = [
  ['cut short', (text) => text.slice(0, text.length / 2), 'is damaged'],
  ['emptied', () => '', 'is damaged'],
  ['zeroed', (text) => text.slice(0, 20).padEnd(text.length, '\0'), 'is damaged'],
  [
    'in a merge conflict',
    (text) => `<<<<<<< HEAD\n${text}=======\n${text}>>>>>>> main\n`,
    'merge-conflict markers',
  ],
  ['something else', () => '{"formatVersion":1}', 'is damaged'],
];
const edited = ['edited', (text) => text.replace('"ana"', '"eve"'), 'does not match its checksum'];

/** Damages a file, and requires each command to name it, refuse, and leave it as it is. */
async function expectRefusals(lab, path, [, damage, message], ...commands) {
  const bytes = Buffer.from(damage(lab.read(path)));
  lab.write(path, bytes);
  for (const command of commands) {
    const said = await refused(lab, ...command);
    expect(said).toContain(message);
    expect(said).toContain(path);
  }
  expect(readFileSync(join(lab.dir, path))).toEqual(bytes);
}

async function withPendingChange(lab) {
  await declare(lab, [group('Desk', ['ana'])]).ok(...apply);
  return declare(lab, [group('Desk', ['ana', 'bo'])]);
}

const applied = prepared(() => withPendingChange(site('cucm', [])));

describe('a file is reported, and never overwritten', () => {
  test.for(sample([...broken, edited, later], 0, 5, 6))('a state that is %s', async (damage) => {
    const commands = [['validate'], ['plan'], apply, ['rollback', '--auto-approve']];
    await expectRefusals(await applied(), '.ringfence/state/lab.json', damage, ...commands);
  });

  test.for(sample([broken[0], edited, later], 1))('a snapshot that is %s', async (damage) => {
    const { simulator, lab } = await liveLab('cucm', cucm);
    await expectRefusals(
      await withPendingChange(lab),
      '.ringfence/snapshots/lab.json',
      damage,
      ['plan', '--snapshot'],
      ['snapshot'],
      apply,
    );
    expect(simulator.group('Desk').members).toEqual(['ana']);
  });

  test.for(sample([...broken, edited, later], 1, 3, 5))('a saved plan that is %s', async (damage) => {
    const lab = await applied();
    await lab.ok('plan', '--out', 'plan.json');
    await expectRefusals(lab, 'plan.json', damage, ['apply', 'plan.json']);
    expect((await lab.plan()).changes).toHaveLength(1);
  });

  test.for(sample([...broken, later], 2, 5))('a log head that is %s', async (damage) => {
    const lab = await applied();
    await expectRefusals(lab, '.ringfence/log/head.json', damage, apply, ['log', '--verify']);
    expect((await lab.plan()).changes).toHaveLength(1);
    expect((await logOf(lab)).locks).toEqual([]);
  });

  test.for(sample(broken, 4))('a lock that is %s, until unlock clears it', async (damage) => {
    const lab = (await applied()).write('.ringfence/locks/lab.json', lock);
    await expectRefusals(lab, '.ringfence/locks/lab.json', damage, apply);
    expect((await lab.ok('log')).stderr).toContain('locks/lab.json');
    expect((await lab.ok('unlock')).stdout).toContain('the file was damaged');
    await lab.converge();
  });

  test('a lock from a later release, even by unlock', async () => {
    const lab = (await applied()).write('.ringfence/locks/lab.json', lock);
    await expectRefusals(lab, '.ringfence/locks/lab.json', later, apply, ['unlock']);
  });

  test.for([
    ['plan.json', 400, ['apply', 'plan.json']],
    ['.ringfence/state/lab.json', 400, ['plan']],
    ['.ringfence/log/000001.jsonl', 400, ['log', '--verify'], apply],
    ['.ringfence/log/head.json', 1, apply],
    ['.ringfence/locks/lab.json', 1, apply, ['unlock']],
  ])('%s past the limit of %i MiB', async ([path, mebibytes, command, remedy]) => {
    const lab = (await applied()).write(path, '');
    const [file, size] = [join(lab.dir, path), mebibytes * 2 ** 20 + 1];
    truncateSync(file, size);
    expect(await refused(lab, ...command)).toContain(`${path} is larger than the limit of ${mebibytes} MiB`);
    expect(statSync(file).size).toBe(size);
    if (remedy) await lab.ok(...remedy);
  });

  test('a log whose head is gone', async () => {
    const lab = await applied();
    const log = lab.read('.ringfence/log/000001.jsonl');
    lab.remove('.ringfence/log/head.json');
    expect(await refused(lab, ...apply)).toContain('head.json is missing');
    expect(lab.read('.ringfence/log/000001.jsonl')).toBe(log);
  });

  test('the state of another system', async () => {
    const lab = await applied();
    lab.write('ringfence.yaml', site('ucware', []).read('ringfence.yaml'));
    declare(lab, 'apiVersion: ucware/v1\nkind: Group\nmetadata: { name: desk }\nspec: { type: user }\n');
    expect(await refused(lab, ...apply)).toContain('holds a cucm system');
  });
});
