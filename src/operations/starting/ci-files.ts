import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import { pipelineWriters, type ForgeName } from '../../forges/pipelines.js';
import { readBytes } from '../../manifests/decode.js';
import { pathWithin, repositoryRoot } from '../../project/folders.js';
import { packagePath, packedCommand } from './package.js';

export type File = readonly [path: string, content: string | Buffer];

export const under = (root: string, files: readonly File[]): File[] =>
  files.map(([path, content]) => [join(root, path), content]);

export interface CiFiles {
  readonly jobs: readonly File[];
  readonly shared: readonly File[];
  /** ringfence itself, which comes with each release. */
  readonly packed: readonly File[];
  readonly notes: readonly string[];
  /** What the jobs on disk lack to get these passwords. */
  lacking(secrets: readonly string[]): string[];
}

/** Starts the names of a project's jobs and store branch, so that a repository can hold several. */
export function projectName(root: string): string {
  return ['ringfence', ...(pathWithin(repositoryRoot(root), root).match(/[\p{L}\p{N}_]+/gu) ?? [])].join('-');
}

/** The forge that the repository already has jobs for. */
export function forgeIn(root: string): ForgeName {
  const names = Object.keys(pipelineWriters) as ForgeName[];
  return (
    names.find((name) => existsSync(join(repositoryRoot(root), pipelineWriters[name].packedPath))) ?? 'github'
  );
}

const textOf = (file: string): string | undefined =>
  existsSync(file) && statSync(file).isFile() ? readBytes(file).toString() : undefined;

export function ciFiles(
  root: string,
  forge: ForgeName | 'none',
  { servers, directories }: Record<'servers' | 'directories', readonly string[]>,
): CiFiles {
  if (forge === 'none') return { jobs: [], shared: [], packed: [], notes: [], lacking: () => [] };
  const repository = repositoryRoot(root);
  const writer = pipelineWriters[forge];
  const { jobs, shared, notes } = writer.pipelinesOf({
    name: projectName(root),
    folder: pathWithin(repository, root),
    secrets: [...new Set(servers)],
    directorySecrets: directories.length > 0 ? [...new Set(directories)] : ['LDAP_PASSWORD'],
    template: (name) => readFileSync(packagePath('templates', forge, name), 'utf8'),
    existing: (path) => textOf(join(repository, path)),
  });
  // Many repositories ignore *.tgz.
  const kept: File = [`${posix.dirname(writer.packedPath)}/.gitignore`, '!ringfence.tgz\n'];
  return {
    jobs: under(repository, jobs),
    shared: under(repository, [...shared, kept]),
    packed: under(repository, [[writer.packedPath, packedCommand()]]),
    notes,
    lacking: (secrets) =>
      jobs.flatMap(([path, wanted]) =>
        [...new Set(secrets)].flatMap((secret) => {
          const fix = writer.lackingIn?.(textOf(join(repository, path)) ?? '', wanted, secret);
          return fix === undefined ? [] : `${basename(path)} was left as it is. ${fix}`;
        }),
      ),
  };
}
