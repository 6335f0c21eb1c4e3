// Projects with one file past a limit.
import { mkdirSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { manifest, range, writeProject } from './inputs.js';

const head = 'apiVersion: cucm/v1\nkind: UserGroup\nmetadata: { name: x }\nspec:\n';
const sound = `${head}  members: []\n`;

/** It takes no room on a disk that has sparse files. */
function writeLarge(dir, path, mebibytes) {
  const file = join(dir, path);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, '');
  truncateSync(file, mebibytes * 2 ** 20);
}

const inManifest = (text) => (dir) => void writeProject(dir, 'cucm', [text()]);

function large(path, mebibytes, command?, target = {}) {
  return (dir) => {
    writeProject(dir, 'cucm', [sound], target);
    writeLarge(dir, path, mebibytes);
    return command;
  };
}

function csv(write) {
  return (dir) => {
    writeProject(dir, 'unity', [manifest('unity', 'UserList', 'staff', '  file: ../staff.csv')]);
    write(dir);
  };
}

// The file is refused before any connection is made.
const live = {
  backend: {
    type: 'live',
    url: 'https://localhost',
    username: 'ringfence',
    passwordEnv: 'PASSWORD',
    caFile: 'ca.pem',
  },
};

/** Each writes a project, and returns the command to refuse it if that is not `validate`. */
export const pastLimits = {
  'a manifest past the limit on size': large('manifests/large.yaml', 65),
  'a manifest past the limit on nesting': inManifest(() => `${head}  members: ${'['.repeat(2 ** 24)}`),
  'a document past the limit on length': inManifest(() => `${head}  members: [${'a,'.repeat(2 ** 23)}]`),
  'the same, as blank lines': inManifest(() => '\n'.repeat(2 ** 25) + head),
  'a manifest past the limit on errors': inManifest(() => 'a: 1\n---\n'.repeat(300_000)),
  'aliases past their limit': inManifest(
    () =>
      head +
      range(12)
        .map((n) => `  k${n}: &k${n} [${range(9).map(() => (n ? `*k${n - 1}` : 'a'))}]\n`)
        .join(''),
  ),
  'the same, as long text': inManifest(
    () => `${head}  roles: [&t ${'x'.repeat(2 ** 20)}]\n  members: [${'*t,'.repeat(20_000)}]`,
  ),
  'manifests that are too large together'(dir) {
    writeProject(dir, 'cucm', [sound]);
    for (const index of range(5)) writeLarge(dir, `manifests/large-${index}.yaml`, 60);
  },
  'too many files'(dir) {
    writeProject(dir, 'cucm', [sound]);
    for (const index of range(250_000)) writeFileSync(join(dir, 'manifests', `${index}.txt`), '');
  },
  'too large a `ringfence.yaml`': large('ringfence.yaml', 65),
  'too large a CSV file': csv((dir) => writeLarge(dir, 'staff.csv', 65)),
  'too long a CSV line': csv((dir) =>
    writeFileSync(join(dir, 'staff.csv'), `alias\n${'a,'.repeat(2 ** 24)}`),
  ),
  'too large a `caFile`': large('ca.pem', 5, 'plan', live),
  'too large a state file': large('.ringfence/state/site.json', 401, 'plan'),
  'too large a snapshot': large('.ringfence/snapshots/site.json', 401, 'plan --snapshot', live),
  'too large a saved plan': large('plan.json', 401, 'apply plan.json'),
};
