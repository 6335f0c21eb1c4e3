// The other tests run the source in their own process. These run what users get, where a library that is
// loaded on demand could be missing or wrongly wrapped.
import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { declare, liveLab, systems } from '../backends/systems.js';
import { start } from '../store/process.js';
import { sample } from '../support/sample.js';
import { exampleProject, tempFolder } from '../support/project.js';

const dist = join(import.meta.dirname, '../../dist');

test.for(sample(systems, 0))('the built command drives %s', async ([system, table]) => {
  const { lab } = await liveLab(system, table);
  declare(lab, table.scenarios[0].stages[0]);
  for (const line of [
    'doctor',
    'plan --out plan.json',
    'apply plan.json',
    'drift --detailed-exitcode',
    'import --out imported',
    'report --out review.html',
    'report --out review.csv',
    'log --verify',
    'rollback --auto-approve --allow mass-removal,mailbox-deletion',
  ]) {
    const { code, stderr } = await start(lab, line.split(' ')).ended;
    expect(code, `${line}: ${stderr}`).toBe(0);
    expect(stderr, line).not.toContain('(node:');
  }
});

test('a copy of the one built file plans as the source does, with no package beside it', async () => {
  const lab = exampleProject();
  const copy = join(tempFolder(), 'ringfence.cjs');
  cpSync(join(dist, 'ringfence.cjs'), copy);
  const printed = execFileSync(process.execPath, [copy, 'plan'], { cwd: lab.dir, encoding: 'utf8', env: {} });
  expect(printed).toBe((await lab.ok('plan')).stdout);
});
