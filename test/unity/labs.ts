import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { liveSite, site } from '../support/project.js';
import { env, start } from './scenarios.js';

const conveniences = (lab) =>
  Object.assign(lab, {
    declare: (documents) => lab.write('manifests/site.yaml', documents),
    apply: (...args) => lab.run('apply', '--auto-approve', ...args),
    /** The first line of `can`. */
    can: async (...words) => (await lab.run('can', ...words)).stdout.split('\n')[0],
    /** An object's spec in the stored state, or in a live target's last snapshot. */
    spec: (kind, name, folder = 'state') =>
      objectsIn(lab, folder)[kind]?.find((object) => object.name === name)?.spec,
  });

export const objectsIn = (lab, folder) =>
  JSON.parse(lab.read(`.ringfence/${folder}/lab.json`)).content.objects;

export const stored = (documents, target = {}) => conveniences(site('unity', documents, target));

/** The account is `ringfence`, a System Administrator unless `options` say otherwise. */
export async function live(documents, options = {}, target = {}) {
  const server = await start({ username: 'ringfence', ...options });
  onTestFinished(server.close);
  const lab = conveniences(liveSite('unity', server, documents, target, env));
  return { server, lab, writes: () => server.requests.filter(({ isWrite }) => isWrite) };
}

export function withExample(lab) {
  lab.remove('manifests');
  cpSync(join(import.meta.dirname, '../../examples/unity'), join(lab.dir, 'manifests'), { recursive: true });
  cpSync(join(import.meta.dirname, '../../examples/people'), join(lab.dir, 'manifests'), { recursive: true });
  lab.env.SALES_INITIAL_PIN = env.INITIAL_PIN;
  return lab;
}

export async function reimport(lab) {
  lab.remove('manifests');
  await lab.ok('import', '--out', 'manifests');
  expect((await lab.plan()).changes).toEqual([]);
}

export async function fails(running, text) {
  const { code, stdout, stderr } = await running;
  expect(stdout + stderr).toMatch(text);
  expect(code).toBe(1);
}
