import { expect, onTestFinished, test } from 'vitest';
import { startUnity } from '../simulators/unity/index.js';
import { PLANTED } from '../simulators/unity/lived-in.js';
import { exampleProject, liveSite } from '../support/project.js';

async function scan(lab, ...args) {
  const { code, stdout, stderr } = await lab.run('scan', '--format', 'json', ...args);
  expect(stderr).not.toContain('error');
  return { code, findings: JSON.parse(stdout).targets[0].findings };
}

const named = (findings) => findings.map(({ check, kind, name }) => `${check} ${kind}/${name}`).sort();

test('a scan of a lived-in server finds what was planted and nothing else, and its fixes clear it', async () => {
  const server = await startUnity({ livedIn: 30, loginLimit: false });
  onTestFinished(server.close);
  const lab = liveSite('unity', server, []);
  const { code, findings } = await scan(lab);
  expect(named(findings)).toEqual(named(PLANTED));
  expect(code).toBe(2);
  expect(server.requests.filter(({ isWrite }) => isWrite)).toEqual([]);

  // Fixes for one object go in one manifest. The worst finding comes first, so the strictest list comes last.
  const manifests = new Map();
  for (const { kind, name, spec } of findings.flatMap(({ remedies = [] }) => remedies)) {
    const key = `${kind}/${name}`;
    manifests.set(key, {
      apiVersion: 'unity/v1',
      kind,
      metadata: { name },
      spec: { ...manifests.get(key)?.spec, ...spec },
    });
  }
  await lab.write('manifests/site.yaml', [...manifests.values()]).converge();
  const after = await scan(lab);
  expect(named(after.findings)).toEqual(['admin-with-mailbox Role/ヘルプ デスク']);
  expect(after.code).toBe(0);
});

test('the example has no high finding', async () => {
  const { code, findings } = await scan(exampleProject(), '--planned', '--target', 'unity');
  expect(findings.filter(({ severity }) => severity === 'high')).toEqual([]);
  expect(code).toBe(0);
});
