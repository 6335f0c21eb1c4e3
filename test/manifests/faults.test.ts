import { existsSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { limits } from '../../src/manifests/limits.js';
import { project, site } from '../support/project.js';

const head = (kind, system = 'cucm') =>
  `apiVersion: ${system}/v1\nkind: ${kind}\nmetadata: { name: x }\nspec:\n`;
const group = head('UserGroup');

/** Requires exactly these errors, each as its line and column and a part of its message. */
async function refuses(lab, ...expected) {
  for (const command of [['validate'], ['plan'], ['apply', '--auto-approve']]) {
    const { code, stderr } = await lab.run(...command);
    const errors = stderr.split('\n').filter((line) => line.includes('error: '));
    expect(
      errors.map((line) => /^\S+:(\d+:\d+): error: /.exec(line)?.[1]),
      stderr,
    ).toEqual(expected.map(([place]) => place));
    for (const [index, [, message]] of expected.entries()) expect(errors[index]).toContain(message);
    expect(code).toBe(1);
  }
  expect(existsSync(join(lab.dir, '.ringfence'))).toBe(false);
}

describe('what YAML would misread', () => {
  test.each([
    ['a marker of the common ancestor', `${group}|||||||\n`, '5:1', 'merge-conflict marker'],
    ['a tab', `${group}\tmembers: [ana]\n`, '5:1', 'indented with a tab'],
    ['a duplicate key', `${group}  members: [ana]\n  members: [bo]\n`, '6:3', 'also on line 5'],
    [
      'a conflict',
      `${group}<<<<<<< HEAD\n  members: [ana]\n=======\n>>>>>>> b\n`,
      '5:1',
      'merge-conflict marker',
    ],
    ['an unquoted *72', `${group}  members: [*72]\n`, '5:13', 'quote it: "*72"'],
    ['an unquoted #31', `${group}  members:\n    - #31\n`, '6:7', 'Quote the value: "#31"'],
    ['#31 between brackets', `${group}  members: [ana, #31\n    bo]\n`, '5:12', 'Quote the value: "#31"'],
    [
      'two merge keys',
      `${group}  <<: { members: [a] }\n  <<: { members: [b] }\n`,
      '6:3',
      'duplicate key "<<"',
    ],
    ['a Markdown fence', `\`\`\`yaml\n${group}`, '1:1', 'from Markdown'],
    ['a name that ends in #2', `${group}  members:\n    - desk #2\n`, '6:7', '"desk #2"'],
    ['names without brackets', `${group}  members: ana, bo\n`, '5:3', '[ana, bo]'],
    ['a key with nothing after it', `${group}  members:\n`, '5:3', 'Write []'],
    ['a missing dash', `${group}  members:\n    - ana\n      bo\n`, '6:7', 'missing dash'],
    ['a dash without its space', `${group}  members:\n    -ana\n`, '5:3', 'must be a list'],
    [
      'a later dash without its space',
      `${group}  members:\n    - ana\n    -bo\n`,
      '7:1',
      'needs a space after it',
    ],
    ['an item out of line', `${group}  members:\n    - ana\n   - bo\n  roles: []\n`, '7:1', 'out of line'],
    [
      'a colon without its space',
      `${group}  members: [{ name: bo, until:2030-01-31 }]\n`,
      '5:25',
      'Write "until: 2030-01-31"',
    ],
    [
      'a comma in a reason',
      `${group}  members: [{ name: bo, reason: Cover, for Ana }]\n`,
      '5:40',
      'quote that value',
    ],
    ['typographic quotes', `${group}  members: [“ana”]\n`, '5:13', 'typographic quotes'],
    ['an indent of non-breaking spaces', `${group}\u00a0\u00a0members: [ana]\n`, '5:1', 'non-breaking space'],
    ['a backslash', `${group}  members: ["CORP\\mia"]\n`, '5:18', 'single quotes'],
    ['a tag', `${group}  members: [!ana]\n`, '5:17', 'as a tag'],
    ['an alias of itself', `${group}  members: &a [*a]\n`, '5:16', 'no anchor &a above it'],
    ['a control character', `${group}  members: ["a\\e[2J"]\n`, '5:13', 'control character'],
    ['__proto__ as a key', `${group}  __proto__: { members: [ana] }\n`, '5:3', 'cannot be a key'],
    ['Windows-1252', Buffer.from(`${group}  members: [josé]\n`, 'latin1'), '5:16', 'legacy code page'],
    ['a binary file', Buffer.from([0x50, 0x4b, 3, 4, 0, 0, 8, 0]), '1:1', 'not text'],
    ['a list of documents', '- kind: Role\n', '1:1', 'must be a mapping'],
  ])('%s', (_, text, ...error) => refuses(site('cucm', text), error));

  test('a privilege with a colon, unquoted in a list', () =>
    refuses(
      site('unity', `${head('Role', 'unity')}  privileges:\n    - Tools: Task Management - Full Access\n`),
      ['6:7', 'Quote it: "Tools: Task Management - Full Access"'],
    ));

  test('two documents with no separator', async () => {
    const { stderr } = await site('cucm', `${group}  members: []\n${group}  members: []\n`).run('validate');
    expect(stderr).toMatch(/site.yaml:6:1: error: .*Separate documents with a line of three dashes/);
  });
});

describe('suggestions', () => {
  test.each([
    ['cucm', `${group}  memebrs: [ana]\n`, '5:3', 'Did you mean "members"?'],
    ['cucm', `${head('UserGrup')}  members: []\n`, '2:1', 'Did you mean "UserGroup"?'],
    [
      'cucm',
      `${group}  roles: [Standard CCM Admn Users]\n`,
      '5:11',
      'Did you mean "Standard CCM Admin Users"?',
    ],
    ['cucm', `${group}  minimumRank: 11\n`, '5:3', 'from 1 to 10'],
    ['cucm', `${group}  roles: []\nmembers: [ana]\n`, '6:1', 'under spec'],
    ['cucm', `${head('Role', 'unity')}  members: []\n`, '1:1', 'this is a cucm target'],
    [
      'unity',
      `${head('Role', 'unity')}  privileges: [Reset User Pasword]\n`,
      '5:16',
      'Did you mean "Reset User Passwords"?',
    ],
    ['unity', `${head('ClassOfService', 'unity')}  liveReply: user\n`, '5:3', 'Did you mean "users"?'],
    [
      'ucware',
      `${head('Group', 'ucware')}  type: user\n  grants: { spy_call: [users] }\n`,
      '6:13',
      'Did you mean "spy_calls"?',
    ],
  ])('%s: %j', (system, text, ...error) => refuses(site(system, text), error));
});

test('one run reports every error, in every file, and none that only follows from another', () => {
  const role = `${head('Role')}  application: [\n`;
  const lab = site('cucm', `${group}  roles: [x, Nope]\n  minimumRank: high\n  extra: 1\n`).write(
    'manifests/role.yaml',
    role,
  );
  return refuses(
    lab,
    ['6:1', 'not valid YAML'],
    ['5:14', 'no Role "Nope"'],
    ['6:3', 'whole number'],
    ['7:3', 'unknown field'],
  );
});

test('an object declared twice is shown in both places', () => {
  const lab = site('cucm', `${group}  members: []\n`).write(
    'manifests/z.yaml',
    `\n${group.replace('x }', 'X }')}  members: []\n`,
  );
  return refuses(lab, ['3:13', 'here and at z.yaml:4'], ['4:13', 'here and at site.yaml:3']);
});

describe('limits', () => {
  const laughs = Array.from(
    { length: 12 },
    (_, n) => `  k${n}: &k${n} [${Array(9).fill(n ? `*k${n - 1}` : 'a')}]\n`,
  );
  test.each([
    ['size', () => group + '#'.repeat(limits.fileBytes), 'larger than the limit'],
    ['nesting', () => `${group}  members: ${'['.repeat(100_000)}`, 'nested deeper than the limit'],
    [
      'block nesting',
      () => `${group}  members:\n    ${'- '.repeat(100_000)}a\n`,
      'nested deeper than the limit',
    ],
    [
      'document length',
      () => `${group}  members: [${'a,'.repeat(limits.documentTokens)}]`,
      'longer than the limit',
    ],
    [
      'aliases of long text',
      () => `${group}  roles: [&t ${'x'.repeat(2 ** 20)}]\n  members: [${'*t,'.repeat(99)}]`,
      'expand to more than the limit',
    ],
    ['alias expansion', () => group + laughs.join(''), 'expand to more than the limit'],
  ])('a file past the one on %s is refused', async (_, text, message) => {
    const { code, stderr } = await site('cucm', text()).run('validate');
    expect(stderr).toMatch(new RegExp(`^manifests/site.yaml:\\d+:\\d+: error: .*${message}`));
    expect(code).toBe(1);
  });

  test('a file of errors is not read to its end', async () => {
    const { stderr } = await site('cucm', 'a: 1\n---\n'.repeat(5000)).run('validate');
    expect(stderr).toContain('the limit of 1,000 errors');
    expect(stderr.trim().split('\n')).toHaveLength(1001);
  });

  test('files that are too large together are not read', async () => {
    const lab = site('cucm', group);
    for (const name of 'abcde') {
      lab.write(`manifests/${name}.yaml`, '');
      truncateSync(join(lab.dir, `manifests/${name}.yaml`), limits.fileBytes);
    }
    const { code, stderr } = await lab.run('validate');
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/e\.yaml, the manifests pass the limit of 256 MiB/),
    ]);
  });

  test('a group of 100,000 members is within them', async () => {
    const members = Array.from({ length: 100_000 }, (_, index) => `    - user${index}\n`);
    await site('cucm', `${group}  members:\n${members.join('')}`).ok('validate');
  });
});

describe('ringfence.yaml', () => {
  const target = 'targets:\n  lab:\n    system: cucm\n    manifests: [m]\n';
  const live = `${target}    backend:\n      type: live\n      url: https://cucm.example.com\n      username: u\n`;
  test.each([
    ['', '1:1', 'the file is empty'],
    [target.replace('cucm', 'cucn'), '3:5', 'Did you mean "cucm"?'],
    [target.replace('[m]', '[nowhere]'), '4:17', 'no file or folder "nowhere"'],
    [target.replace('[m]', '[empty]'), '4:5', 'has no manifests'],
    [target.replace('lab', '../lab'), '2:3', 'Rename it'],
    [`${target}    prune: [Rol]\n`, '5:13', 'Did you mean "Role"?'],
    [`${target}    ignore: [Group/x]\n`, '5:14', 'no kind "Group"'],
    [
      `${target}    backend: { type: stored, url: "https://cucm.example.com" }\n`,
      '5:30',
      'Write "type: live"',
    ],
    [live, '5:5', 'needs passwordEnv'],
    [`${live}      passwordEnv: P\n      password: hunter2\n`, '10:7', 'environment variable'],
    [`store: { path: a, branch: b }\n${target}`, '1:19', 'Keep path or branch'],
  ])('%j', (config, ...error) =>
    refuses(
      project({
        'ringfence.yaml': config,
        'm/a.yaml': `${group}  members: []\n`,
        'empty/a.yaml': '# soon\n',
      }),
      error,
    ),
  );

  test('a password typed in place of its variable is not repeated', async () => {
    const { code, stderr } = await project({
      'ringfence.yaml': `${live}      passwordEnv: "hunter 2!"\n`,
    }).run('validate');
    expect(stderr).toContain('ringfence.yaml:9:7: error: ');
    expect(stderr).not.toContain('hunter');
    expect(code).toBe(1);
  });
});
