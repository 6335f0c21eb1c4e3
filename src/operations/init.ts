import { isUtf8 } from 'node:buffer';
import { existsSync, lstatSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { ForgeName } from '../forges/pipelines.js';
import { readBytes } from '../manifests/decode.js';
import { RingfenceError } from '../model/problems.js';
import type { System } from '../model/system.js';
import { findConfig } from '../project/config.js';
import { writeNewFiles } from '../project/files.js';
import { loadProject } from '../project/project.js';
import { systems as allSystems } from '../systems/index.js';
import { withIgnoredStore, withSchemaSettings } from './starting/additions.js';
import { ciFiles, forgeIn, projectName, under, type File } from './starting/ci-files.js';
import { configEditorSchema, manifestEditorSchema } from './starting/editor-schemas.js';
import { passwordVariable, schemaPath, starterFiles } from './starting/starter.js';

export type SystemName = keyof typeof allSystems;

export interface UpdateOptions {
  /** The forge to write jobs for. Default: the one that the repository has them for, or else GitHub. */
  readonly ci?: ForgeName | 'none';
  readonly force?: boolean;
}

export interface InitOptions extends UpdateOptions {
  /** Default: all of them. */
  readonly systems?: readonly SystemName[];
  /** True stands for a branch named after the project's folder. */
  readonly storeBranch?: string | true;
}

export interface Initialised {
  readonly written: readonly string[];
  /** What was left for the user to add, because a file of theirs could not be added to safely. */
  readonly notes: readonly string[];
}

/** The folders or files of manifests that each system has. Those of people belong to none. */
type Layout = ReadonlyMap<System | undefined, readonly string[]>;

const schemaOf = (system: System | undefined): string => schemaPath(system?.name ?? 'people');

/** They come with a release of ringfence, and nobody is meant to edit them. */
function schemaFiles(root: string, layout: Layout): File[] {
  const json = (schema: object): string => `${JSON.stringify(schema, undefined, 2)}\n`;
  return under(root, [
    [schemaPath('config'), json(configEditorSchema())],
    ...[...layout.keys()].map((system): File => [schemaOf(system), json(manifestEditorSchema(system))]),
  ]);
}

const isMissing = ([path]: File): boolean => !existsSync(path);

/** Adds to the two files that a project shares with other tools. */
function addSettings(root: string, config: string, layout: Layout): Initialised {
  const globs = (path: string): string[] =>
    /\.ya?ml$/i.test(path) ? [path] : ['yaml', 'yml'].map((extension) => `${path}/**/*.${extension}`);
  const schemas = Object.fromEntries([
    [`./${schemaPath('config')}`, [basename(config)]] as [string, string[]],
    ...[...layout].map(([system, paths]): [string, string[]] => [
      `./${schemaOf(system)}`,
      paths.flatMap(globs),
    ]),
  ]);
  const additions = [
    { path: '.gitignore', add: withIgnoredStore, wanted: '.ringfence/' },
    {
      path: '.vscode/settings.json',
      add: (text: string) => withSchemaSettings(text, schemas),
      wanted: `"yaml.schemas": ${JSON.stringify(schemas)}`,
    },
  ];
  const written: string[] = [];
  const notes: string[] = [];
  for (const { path, add, wanted } of additions) {
    const file = join(root, path);
    const stats = lstatSync(file, { throwIfNoEntry: false });
    const bytes = stats === undefined ? Buffer.alloc(0) : stats.isFile() ? readBytes(file) : undefined;
    const before = bytes && isUtf8(bytes) ? bytes.toString() : undefined;
    const after = before === undefined ? undefined : add(before);
    if (after === undefined) notes.push(`${path} was left as it is. Add this to it: ${wanted}`);
    else if (after !== before) {
      writeFileSync(file, after);
      written.push(file);
    }
  }
  return { written, notes };
}

function finish(root: string, config: string, layout: Layout, files: File[], force: boolean): Initialised {
  writeNewFiles(new Map(files), force);
  const { written, notes } = addSettings(root, config, layout);
  return { written: [...files.map(([file]) => file), ...written], notes };
}

export async function startProject(root: string, options: InitOptions = {}): Promise<Initialised> {
  const { systems: names = Object.keys(allSystems) as SystemName[], storeBranch, force = false } = options;
  const config = findConfig(root, root);
  if (existsSync(config) && !force) {
    throw new RingfenceError(
      `nothing was written, because ${config} exists. Add --update to renew that project's editor schemas and the jobs' copy of ringfence, or --force to overwrite it.`,
    );
  }
  const layout = new Map<System | undefined, string[]>([[undefined, ['people']]]);
  for (const name of names) layout.set(await allSystems[name](), [name]);
  const branch = typeof storeBranch === 'string' ? storeBranch : `${projectName(root)}-state`;
  const ci = ciFiles(root, options.ci ?? forgeIn(root), {
    servers: names.map(passwordVariable),
    directories: [],
  });
  const files = [
    ...under(root, starterFiles(names, { branch, used: storeBranch !== undefined })),
    ...ci.jobs,
    // Another project of the repository may already depend on these as they are.
    ...[...ci.shared, ...ci.packed].filter((file) => force || isMissing(file)),
    ...schemaFiles(root, layout),
  ];
  const { written, notes } = finish(root, 'ringfence.yaml', layout, files, force);
  return { written, notes: [...notes, ...ci.notes] };
}

const folderStore =
  'the CI jobs refuse a store that is a folder. Before you push, move it to a branch, as "Move to a branch" in docs/store.md shows.';

/** Brings an existing project up to this release. What a person may have edited stays. */
export async function updateProject(folder: string, options: UpdateOptions = {}): Promise<Initialised> {
  const { root, file, targets, config } = await loadProject({ cwd: folder });
  const layout = new Map<System | undefined, string[]>(config.people ? [[undefined, config.people]] : []);
  for (const { system, config } of targets)
    layout.set(system, [...new Set([...(layout.get(system) ?? []), ...config.manifests])]);
  const servers = targets.map(({ config }) => config.backend?.passwordEnv ?? passwordVariable(config.system));
  const directories = Object.values(config.directories ?? {}).map(({ passwordEnv }) => passwordEnv);
  const ci = ciFiles(root, options.ci ?? forgeIn(root), { servers, directories });
  const renewed = [...ci.jobs, ...ci.shared].filter((entry) => options.force || isMissing(entry));
  const files = [...renewed, ...ci.packed, ...schemaFiles(root, layout)];
  const { written, notes } = finish(root, file, layout, files, true);
  const needed = [...targets.flatMap(({ config }) => config.backend?.passwordEnv ?? []), ...directories];
  const wroteJobs = ci.jobs.length > 0 && ci.jobs.every((job) => renewed.includes(job));
  const store = wroteJobs && config.store?.branch === undefined ? [folderStore] : [];
  return { written, notes: [...notes, ...ci.notes, ...ci.lacking(needed), ...store] };
}
