// test/fixtures/v1 is what the first release wrote. Later releases must read it, so it is never regenerated.
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { logOf, refused } from '../audit/reading.js';
import { project } from '../support/project.js';
import { branch, git, hosted } from './repositories.js';
import { sample } from '../support/sample.js';

const stored = ['cucm', 'unity', 'ucware'].flatMap((name) => ['--target', name]);

function fixture() {
  const lab = project();
  cpSync(new URL('../fixtures/v1', import.meta.url), lab.dir, { recursive: true });
  return lab;
}

/** The fixture with its store on a branch, which has the same files and a marker. */
function onBranch(lab) {
  const store = project({ 'ringfence-store.json': lab.read('ringfence-store.json') });
  cpSync(join(lab.dir, 'store'), store.dir, { recursive: true });
  lab.remove('store');
  const { remote, clone } = hosted(lab);
  git(store.dir, 'init');
  git(store.dir, 'add', '.');
  git(store.dir, 'commit', '-m', 'Store');
  git(store.dir, 'push', remote, `HEAD:refs/heads/${branch}`);
  return clone();
}

function resaved(lab, save) {
  const files = readdirSync(join(lab.dir, 'store'), { recursive: true }).filter((name) =>
    name.includes('.json'),
  );
  for (const path of ['plan.json', ...files.map((name) => `store/${name}`)])
    lab.write(path, save(lab.read(path)));
  return lab;
}

const crlf = (text) => text.replaceAll('\n', '\r\n');
const utf16 = (text) => Buffer.from(`\ufeff${crlf(text)}`, 'utf16le');

describe('a version 1 store and saved plan open whole', () => {
  test.for(
    sample(
      [
        ['in a folder', (lab) => lab],
        ['on a branch', onBranch],
        ['as Git checks them out on Windows', (lab) => resaved(lab, crlf)],
        ['with a byte-order mark', (lab) => resaved(lab, (text) => `\ufeff${text}`)],
        ['in UTF-16', (lab) => resaved(lab, utf16)],
        ['in UTF-16 on a branch', (lab) => onBranch(resaved(lab, utf16))],
        ['without a final line end', (lab) => resaved(lab, (text) => text.trimEnd())],
      ],
      2,
      4,
    ),
  )('%s', async ([, arrange]) => {
    const lab = arrange(fixture());
    const verdict = JSON.parse((await lab.ok('log', '--verify', '--format', 'json')).stdout);
    expect(verdict).toMatchObject(JSON.parse(lab.read('expected/verdict.json')));
    const { runs, locks } = await logOf(lab);
    expect(runs).toMatchObject(JSON.parse(lab.read('expected/runs.json')));
    expect(locks).toMatchObject([{ target: 'live', holder: expect.stringContaining('ana on runner-7') }]);

    // The manifests differ from the states and the snapshot by exactly the saved plan.
    const summary = ({ name, changes }) => [
      name,
      changes.map(({ action, kind, name }) => `${action} ${kind} ${name}`),
    ];
    const { targets } = JSON.parse((await lab.ok('plan', '--snapshot', '--format', 'json')).stdout);
    expect(Object.fromEntries(targets.map(summary))).toEqual({
      cucm: ['update UserGroup ヘルプ デスク'],
      unity: ['update ClassOfService Sales'],
      ucware: ['update Group leads'],
      live: [],
    });
    expect((await lab.ok('apply', 'plan.json')).stderr).toBe('');
    await lab.ok('plan', '--snapshot', '--detailed-exitcode');

    await lab.ok('rollback', '--auto-approve');
    const { stdout } = await lab.ok(
      'rollback',
      runs[0].run,
      '--auto-approve',
      '--allow',
      'mailbox-deletion',
      ...stored,
    );
    expect(stdout).toContain('ucware: applied. 0 created, 0 updated, 1 deleted.');
    await lab.ok('log', '--verify');
  });
});

test('a plan that an editor has indented reads the same', async () => {
  const lab = fixture();
  await lab
    .write('plan.json', JSON.stringify(JSON.parse(lab.read('plan.json')), undefined, '\t'))
    .ok('apply', 'plan.json');
  await lab.ok('plan', '--snapshot', '--detailed-exitcode');
});

test('a plan in a legacy code page is refused as such', async () => {
  const lab = fixture();
  lab.write('plan.json', Buffer.from(lab.read('plan.json'), 'latin1'));
  expect(await refused(lab, 'apply', 'plan.json')).toContain('legacy code page');
});
