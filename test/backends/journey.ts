import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { parse, parseAllDocuments, parseDocument } from 'yaml';
import { project } from '../support/project.js';

/** Changes one imported manifest, found by its kind and name, and leaves the rest of its file alone. */
function editManifest(lab, folder, { kind, name, change }) {
  const files = readdirSync(join(lab.dir, folder), { recursive: true }).filter((file) =>
    file.endsWith('.yaml'),
  );
  for (const file of files.map((file) => join(folder, file))) {
    const text = lab.read(file);
    const documents = text.includes(`kind: ${kind}\n`) ? parseAllDocuments(text) : [];
    const found = documents.find((document) => document.getIn(['metadata', 'name']) === name);
    if (!found) continue;
    found.set('spec', change(found.toJS().spec));
    return lab.write(file, documents.join(''));
  }
  throw new Error(`import wrote no ${kind} "${name}"`);
}

/**
 * Follows docs/adopting.md on a running simulator: init, doctor, import, an empty plan, an edit, apply, an empty
 * plan, rollback.
 *
 * `edits` are `{ kind, name, change(spec) }`. `observe()` reads from the simulator what they change. `warnings` are
 * patterns for those that are true of the site; any other fails the test. Returns the project, whose manifests
 * still hold the edits, the plan that was applied, and what `observe` saw after the apply.
 */
export async function journey(system, simulator, { edits, observe, warnings = [], backend = {}, env = {} }) {
  const lab = project({ 'ca.pem': simulator.ca }, { PHONE_PASSWORD: simulator.password, ...env });
  const isFalse = (line) => /\bwarning\b/i.test(line) && !warnings.some((pattern) => pattern.test(line));
  const run = async (...args) => {
    const { stdout, stderr } = await lab.ok(...args);
    const lines = args.includes('json') ? stderr : stdout + stderr;
    expect(lines.split('\n').filter(isFalse), args.join(' ')).toEqual([]);
    return stdout;
  };
  const plan = async () => JSON.parse(await run('plan', '--format', 'json')).targets[0];

  await run('init', '--system', system, '--no-github');
  const [
    [
      target,
      {
        manifests: [folder],
      },
    ],
  ] = Object.entries(parse(lab.read('ringfence.yaml')).targets);
  const config = parseDocument(lab.read('ringfence.yaml'));
  const { url, username } = simulator;
  const live = { type: 'live', url, username, passwordEnv: 'PHONE_PASSWORD', caFile: 'ca.pem', ...backend };
  config.setIn(['targets', target, 'backend'], live);
  config.setIn(['targets', target, 'prune'], true);
  lab.write('ringfence.yaml', String(config));

  const before = observe();
  const sent = simulator.requests.length;
  await run('doctor');
  expect(await run('import', '--out', folder)).toContain('removed the unedited sample');
  await run('plan', '--detailed-exitcode');
  expect(simulator.requests.slice(sent).filter(({ isWrite }) => isWrite)).toEqual([]);

  for (const edit of edits) editManifest(lab, folder, edit);
  const planned = await plan();
  const names = (objects) => objects.map(({ kind, name }) => `${kind}/${name}`).sort();
  expect(names(planned.changes)).toEqual(expect.arrayContaining(names(edits)));
  await run('apply', '--auto-approve');
  const applied = observe();
  expect(applied).not.toEqual(before);
  await run('plan', '--detailed-exitcode');

  await run('rollback', '--auto-approve');
  expect(observe()).toEqual(before);
  expect((await plan()).changes).toEqual(planned.changes);
  return { lab, planned, applied };
}
