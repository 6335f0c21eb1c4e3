import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { expect, onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { run } from '../../src/cli/run.js';

export function tempFolder() {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'ringfence-')));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  return dir;
}

/** Runs the command line in this process. `input` is typed at a terminal; without it there is none. */
export async function ringfence(args, { cwd, env = {}, input = undefined, signal = undefined }) {
  const out = { stdout: '', stderr: '' };
  const stream = (name) => ({ write: (text) => void (out[name] += text) });
  const stdin = Object.assign(Readable.from(input === undefined ? [] : [input]), {
    isTTY: input !== undefined,
  });
  const io = {
    cwd,
    env: { PATH: process.env.PATH, ...env },
    stdin: () => stdin,
    stdout: stream('stdout'),
    stderr: stream('stderr'),
  };
  const code = await run(args, { ...io, interruption: () => signal });
  return { code, ...out };
}

/** A folder of files to run commands in. A file's content is text, bytes, or a list of documents. */
export function project(files = {}, env = {}, dir = tempFolder()) {
  const self = {
    dir,
    env,
    write(path, content) {
      const file = join(dir, path);
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(
        file,
        Array.isArray(content) ? content.map((doc) => stringify(doc)).join('---\n') : content,
      );
      return self;
    },
    read: (path) => readFileSync(join(dir, path), 'utf8'),
    remove: (path) => rmSync(join(dir, path), { recursive: true }),
    run: (...args) => ringfence(args, { cwd: dir, env }),
    /** Runs a command that must succeed. */
    async ok(...args) {
      const result = await self.run(...args);
      expect(result.code, result.stderr + result.stdout).toBe(0);
      return result;
    },
    /** The first target of the JSON plan. */
    plan: async (...args) =>
      JSON.parse((await self.ok('plan', '--format', 'json', ...args)).stdout).targets[0],
    /** Applies, and requires the next plan to be empty. */
    async converge(...args) {
      const result = await self.ok('apply', '--auto-approve', ...args);
      expect((await self.plan()).changes).toEqual([]);
      return result;
    },
  };
  for (const [path, content] of Object.entries(files)) self.write(path, content);
  return self;
}

/** Spares each run the three Git processes that would look these up. */
const signed = { RINGFENCE_ACTOR: 'test', RINGFENCE_COMMIT: 'none' };

/** A project with one target, `lab`, whose manifests are in `manifests/site.yaml`. */
export function site(system, manifests, target = {}, env = {}) {
  const config = { targets: { lab: { system, manifests: ['manifests'], ...target } } };
  return project({ 'ringfence.yaml': [config], 'manifests/site.yaml': manifests }, { ...signed, ...env });
}

/** The same, on a running simulator. */
export function liveSite(system, simulator, manifests, { backend = {}, ...target } = {}, env = {}) {
  const { url, username, password, ca } = simulator;
  const live = { type: 'live', url, username, passwordEnv: 'PHONE_PASSWORD', caFile: 'ca.pem', ...backend };
  return site(system, manifests, { ...target, backend: live }, { PHONE_PASSWORD: password, ...env }).write(
    'ca.pem',
    ca,
  );
}

/** `const doc = documents('cucm')`, then `doc('Role', 'Help Desk', spec, moreMetadata)`. */
export const documents =
  (system) =>
  (kind, name, spec = {}, metadata = {}) => ({
    apiVersion: `${kind === 'Policy' ? 'ringfence' : system}/v1`,
    kind,
    metadata: { name, ...metadata },
    spec,
  });

export const allGuards = ['--allow', 'lockout,mass-removal,mailbox-deletion'];

/** A copy of examples/, as the repository has it. */
export function exampleProject() {
  const dir = tempFolder();
  const examples = join(import.meta.dirname, '../../examples');
  cpSync(examples, dir, { recursive: true, filter: (path) => !path.endsWith('.ringfence') });
  return project({}, { ...signed }, dir);
}
