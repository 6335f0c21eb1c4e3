import { expect, onTestFinished } from 'vitest';
import { startCucm } from '../simulators/cucm/index.js';
import { liveSite } from '../support/project.js';

/** A fresh install with the users ana and bo, and a project that declares `documents` for it. */
export async function cluster(documents, options = {}, target = {}) {
  const server = await startCucm(options);
  onTestFinished(server.close);
  server.addUsers(['ana', 'bo']);
  const writes = () => server.requests.filter(({ isWrite }) => isWrite);
  return { server, writes, lab: liveSite('cucm', server, documents, target) };
}

export async function fails(running, text) {
  const { code, stdout, stderr } = await running;
  expect(stdout + stderr).toMatch(text);
  expect(code).toBe(1);
}

export const apply = (lab, ...args) => lab.run('apply', '--auto-approve', ...args);

export const declare = (lab, documents) => lab.write('manifests/site.yaml', documents);

/** The first word of what `can` says. */
export const can = async (lab, ...args) => (await lab.run('can', ...args)).stdout.split('\n')[0];
