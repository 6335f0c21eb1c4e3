import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { startCucm } from '../simulators/cucm/index.js';
import { startUnity } from '../simulators/unity/index.js';
import { exampleProject, project, ringfence } from '../support/project.js';
import { blocksOf, pageAt, pages, root } from './pages.js';
import { slowTest } from '../support/sample.js';

/** Commands that another check runs: .ci/run, scripts/check-install.sh, or a test below. */
const runElsewhere =
  /^npm (test|ci --ignore-scripts|pack|install --global \S+|run (demo|bench.*|simulate -- cucm( --lived-in)?))$/;

const wordsOf = (line) => Array.from(line.matchAll(/"([^"]*)"|\S+/g), ([word, quoted]) => quoted ?? word);

/** A line of three dots stands for lines that the page leaves out. */
function expectShown(printed, shown) {
  const parts = shown.split(/^\.\.\.\n/m);
  if (parts.length === 1) return expect(printed).toBe(shown);
  const escaped = parts.map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  expect(printed).toMatch(new RegExp(`^${escaped.join('(.*\\n)*')}$`));
}

/** Types a block's commands, answers yes when asked, and compares the output that the block shows. */
async function follow(lab, { language, body }) {
  if (language === 'diff') {
    const [head, ...lines] = body.trimEnd().split('\n');
    const side = (other) => lines.flatMap((line) => (line.startsWith(other) ? [] : line.slice(1))).join('\n');
    const [file, before, after] = [head.replace('--- ', ''), side('+'), side('-')];
    expect(lab.read(file)).toContain(before);
    lab.write(file, lab.read(file).replace(before, after));
    return;
  }
  for (const entry of language === 'console' ? body.split(/^\$ /m).slice(1) : body.trim().split('\n')) {
    const [typed, ...shown] = entry.split('\n');
    const line = typed.replace(/\s+#.*/, '');
    if (runElsewhere.test(line)) continue;
    const [program, ...args] = wordsOf(line);
    expect(program, line).toBe('ringfence');
    const { code, stdout, stderr } = await ringfence(args, { cwd: lab.dir, env: lab.env, input: 'yes\n' });
    const hasFindings = args[0] === 'scan' && stdout.includes('[high]');
    expect(code, `${line}\n${stdout}${stderr}`).toBe(hasFindings ? 2 : 0);
    if (language === 'console') expectShown(stdout, shown.join('\n'));
  }
}

const stepsOf = (page) => blocksOf(page, 'sh', 'console', 'diff');
const isScan = ({ body }) => body.startsWith('$ ringfence scan');

async function appliedExamples() {
  const lab = exampleProject();
  await lab.ok('apply', '--auto-approve');
  return lab;
}

const ownTests = ['README.md', 'docs/adopting.md', 'docs/scan.md', 'docs/first-steps.md'];

test.for(pages.filter((page) => stepsOf(page).length > 0 && !ownTests.includes(page.path)))(
  '$path, on the examples',
  async (page) => {
    const lab = exampleProject();
    for (const block of stepsOf(page)) await follow(lab, block);
  },
);

test('scanning a server, as its page and the README show it', async () => {
  const server = await startUnity({ livedIn: true });
  onTestFinished(server.close);
  const page = pageAt('docs/scan.md');
  const config = blocksOf(page, 'yaml')[0].body.replace(/https:\S+/, server.url);
  const lab = project(
    { 'ringfence.yaml': config, 'server.pem': server.ca },
    { PHONE_PASSWORD: server.password },
  );
  for (const block of [...stepsOf(page), ...stepsOf(pageAt('README.md')).filter(isScan)])
    await follow(lab, block);
  expect(server.requests.filter(({ isWrite }) => isWrite)).toEqual([]);
});

test('the first steps, in an empty folder', async () => {
  const lab = project();
  for (const block of stepsOf(pageAt('docs/first-steps.md'))) await follow(lab, block);
  expect((await lab.plan()).access).toContainEqual(
    expect.objectContaining({ subjects: ['chen'], change: 'gain' }),
  );
});

test('the README, on the applied examples and then in an empty folder', async () => {
  let lab = await appliedExamples();
  for (const block of stepsOf(pageAt('README.md')).filter((step) => !isScan(step))) {
    if (block.body.startsWith('ringfence init')) lab = project();
    await follow(lab, block);
  }
  expect(lab.read('review.html')).toContain('Help Desk');
  const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  expect(pageAt('README.md').text).toContain(`ringfence-${version}.tgz`);
});

test('adopting a server', async () => {
  const server = await startCucm();
  onTestFinished(server.close);
  server.addUsers(['ana', 'bo']);
  server.addGroup('Desk', { roles: ['Standard CCM Admin Users'], members: ['ana'] });
  const page = pageAt('docs/adopting.md');
  const config = blocksOf(page, 'yaml')[0].body.replace(/https:\S+/, server.url);
  const lab = project(
    { 'ringfence.yaml': config, 'certs/cucm.pem': server.ca },
    { CUCM_PASSWORD: server.password },
  );

  const steps = stepsOf(page);
  for (const block of steps.slice(0, -1)) await follow(lab, block);
  expect(server.requests.filter(({ isWrite }) => isWrite)).toEqual([]);
  const file = 'cucm/user-group/desk.yaml';
  await follow(lab.write(file, lab.read(file).replace('- ana', '- bo')), steps.at(-1));
  expect(server.group('Desk').members).toEqual(['bo']);
});

test('the library example', () => {
  const lab = exampleProject().write('use.mjs', blocksOf(pageAt('docs/library.md'), 'js')[0].body);
  mkdirSync(join(lab.dir, 'node_modules'));
  symlinkSync(root, join(lab.dir, 'node_modules/ringfence'), 'junction');
  const printed = execFileSync(process.execPath, ['use.mjs'], { cwd: lab.dir, encoding: 'utf8' });
  expect(printed).toMatch(/spy_calls.*created: 3/s);
});

slowTest('npm run simulate prints a backend that works', async () => {
  const child = spawn('npm', ['run', '-s', 'simulate', '--', 'cucm'], { cwd: root, detached: true });
  onTestFinished(() => void process.kill(-child.pid, 'SIGINT'));
  let said = '';
  child.stdout.on('data', (chunk) => (said += chunk));
  while (!said.includes('Ctrl-C')) await once(child.stdout, 'data');

  const target = { system: 'cucm', manifests: ['cucm'], ...parse(/^ +backend:.*?\n\n/ms.exec(said)[0]) };
  const [, variable, password] = /export (\w+)=(.*)/.exec(said);
  const lab = project({ 'ringfence.yaml': [{ targets: { lab: target } }] }, { [variable]: password });
  expect((await lab.ok('doctor')).stdout).toContain('(cucm, live)');
});

test('the table of commands has every command and option that --help has', async () => {
  const help = async (...args) => (await project().ok(...args, '--help')).stdout;
  const { text } = pageAt('docs/commands.md');
  const commands = Array.from((await help()).matchAll(/^ {2}([a-z-]+) \[options\]/gm), ([, name]) => name);
  const shared = ['--config', '--target', '--format', '--verbose', '--help'];
  expect(commands).toContain('plan');
  for (const command of commands) {
    const options = (await help(command)).match(/(?<=^ {2}(-\w, )?)--[\w-]+/gm);
    const row = new RegExp(`^\\| \`${command}[ \`].*`, 'm').exec(text)[0];
    expect(new Set(row.match(/--\w[\w-]+/g)), command).toEqual(
      new Set(options.filter((option) => !shared.includes(option))),
    );
  }
});
