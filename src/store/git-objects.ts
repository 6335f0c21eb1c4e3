// The local repository's objects, through plumbing alone.
import type { Environment } from '../model/backend.js';
import type { RingfenceError } from '../model/problems.js';
import type { Git } from './git-command.js';
import type { Writes } from './store.js';
import { storedText } from './versioned.js';

export interface Blob {
  readonly id: string;
  readonly size: number;
}

export interface GitObjects {
  /** By path. */
  list(commit: string): Promise<Map<string, Blob>>;
  /** In order, and with one process however many they are. */
  read(blobs: readonly Blob[]): Promise<string[]>;
  commit(parent: string | undefined, writes: Writes, message: string): Promise<string>;
}

const data = (text: string): string => `data ${Buffer.byteLength(text)}\n${text}\n`;

/** The `author` and `committer` of a commit, each found as Git finds it, but never guessed from the host's name. */
async function identitiesOf(git: Git, env: Environment): Promise<string[]> {
  const { output } = await git([
    'config',
    '-z',
    '--get-regexp',
    String.raw`^(user|author|committer)\.(name|email)$`,
  ]);
  const settings = new Map(output.split('\0').map((entry) => [entry.split('\n')[0], entry.split('\n')[1]]));
  const find = (role: string, part: string, otherwise?: string): string | undefined =>
    [
      env[`GIT_${role}_${part}`.toUpperCase()],
      settings.get(`${role}.${part}`),
      settings.get(`user.${part}`),
      otherwise,
    ]
      .map((value) => value?.replace(/[<>\p{Cc}]/gu, '').trim())
      .find(Boolean);
  return ['author', 'committer'].map((role) => {
    const name = find(role, 'name') ?? find('committer', 'name') ?? 'ringfence';
    const email = find(role, 'email', env.EMAIL) ?? find('committer', 'email') ?? 'ringfence@localhost';
    return `${role} ${name} <${email}>`;
  });
}

/** For `git fast-import`, which needs no index, and neither converts line ends nor signs. */
function commitScript(
  identities: readonly string[],
  parent: string | undefined,
  writes: Writes,
  message: string,
): string {
  const ref = 'refs/ringfence/unsaved';
  return [
    `commit ${ref}\nmark :1\n`,
    ...identities.map((identity) => `${identity} ${Math.floor(Date.now() / 1000)} +0000\n`),
    data(message),
    parent === undefined ? '' : `from ${parent}\n`,
    ...[...writes].map(([path, text]) =>
      text === undefined ? `D ${path}\n` : `M 100644 inline ${path}\n${data(text)}`,
    ),
    // Resetting the ref leaves the commit and nothing else.
    `\nget-mark :1\nreset ${ref}\n\ndone\n`,
  ].join('');
}

export function gitObjects(
  git: Git,
  env: Environment,
  failure: (complaint: string) => RingfenceError,
): GitObjects {
  let identities: string[] | undefined;
  async function run(args: readonly string[], input?: string): Promise<Buffer> {
    const { ok, bytes, complaint } = await git(args, input);
    if (!ok) throw failure(complaint);
    return bytes;
  }
  return {
    async list(commit) {
      const listing = String(await run(['ls-tree', '-r', '-z', '--long', '--full-tree', commit]));
      const rows = listing.matchAll(/\d+ \w+ (\w+) +(\S+)\t([^\0]*)\0/g);
      return new Map([...rows].map(([, id = '', size, path = '']) => [path, { id, size: Number(size) }]));
    },
    async read(blobs) {
      const bytes = await run(['cat-file', '--batch'], blobs.map(({ id }) => `${id}\n`).join(''));
      let at = 0;
      return blobs.map(({ id, size }) => {
        const header = `${id} blob ${size}\n`;
        const start = at + header.length;
        if (bytes.toString('latin1', at, start) !== header) throw failure(`the object ${id} cannot be read`);
        at = start + size + 1;
        return storedText(bytes.subarray(start, start + size));
      });
    },
    async commit(parent, writes, message) {
      identities ??= await identitiesOf(git, env);
      return String(
        await run(['fast-import', '--quiet', '--done'], commitScript(identities, parent, writes, message)),
      ).trim();
    },
  };
}
