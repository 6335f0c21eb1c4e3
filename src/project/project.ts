import { dirname, resolve } from 'node:path';
import type { ProjectConfig, TargetConfig } from '../generated/config.js';
import type { Environment } from '../model/backend.js';
import { dayAt, type Day } from '../model/days.js';
import { didYouMean, loose } from '../model/names.js';
import { RingfenceError, type Diagnostic, type Locate } from '../model/problems.js';
import type { System } from '../model/system.js';
import { folderStore } from '../store/folder.js';
import type { Store } from '../store/store.js';
import { systems } from '../systems/index.js';
import { findConfig, readConfig } from './config.js';

export interface LoadOptions {
  /** Where the search for ringfence.yaml starts. Default: the working folder. */
  readonly cwd?: string;
  /** The path of ringfence.yaml. */
  readonly config?: string;
  /** Default: all of them. */
  readonly targets?: readonly string[];
  /** Passwords and proxy settings. Default: the process's environment. */
  readonly env?: Environment;
  /** The clock that `until` and `left` are compared with. Default: the system's. */
  readonly now?: () => Date;
  /** Hears of warnings as they arise. Errors are thrown. */
  readonly onWarnings?: (warnings: readonly Diagnostic[]) => void;
  readonly onProgress?: (message: string) => void;
  /** Hears of each request, without its secrets. */
  readonly onTrace?: (message: string) => void;
}

export interface Target {
  readonly name: string;
  /** `manifests` is empty where ringfence.yaml leaves it out. */
  readonly config: TargetConfig & { readonly manifests: string[] };
  readonly system: System;
  /** Paths start at the target in ringfence.yaml. */
  readonly locate: Locate;
}

export interface Project extends Required<
  Pick<LoadOptions, 'env' | 'now' | 'onWarnings' | 'onProgress' | 'onTrace'>
> {
  readonly file: string;
  /** The folder of ringfence.yaml, where its paths start. */
  readonly root: string;
  readonly config: ProjectConfig;
  /** The selected ones, in the file's order. */
  readonly targets: readonly Target[];
  readonly store: Store;
  /** Paths start at the top of ringfence.yaml. */
  readonly locate: Locate;
}

/** Today, in the project's time zone. */
export function todayIn({ now, config }: Project): Day {
  return dayAt(now(), config.timeZone);
}

/** A path from ringfence.yaml, which may have been written on Windows. */
export function projectPath(root: string, path: string): string {
  return resolve(root, path.replaceAll('\\', '/'));
}

function unknownKinds({ config, system, locate }: Target): Diagnostic[] {
  const kinds = system.kinds.map(({ name }) => name);
  const named = [
    ...(Array.isArray(config.prune) ? config.prune : []).map((kind, index) => ({
      kind,
      path: ['prune', index],
    })),
    ...(config.ignore ?? []).map((pattern, index) => ({
      kind: pattern.slice(0, pattern.indexOf('/')),
      path: ['ignore', index],
    })),
  ];
  return named
    .filter(
      ({ kind, path }) => !(kind === '*' && path[0] === 'ignore') && !kinds.map(loose).includes(loose(kind)),
    )
    .map(({ kind, path }) => ({
      severity: 'error',
      message: `${system.name} has no kind "${kind}". ${didYouMean(kind, kinds, `Its kinds are: ${kinds.join(', ')}.`)}`,
      position: locate(path),
    }));
}

/** Reads ringfence.yaml. Manifests and backends are read by the operations that need them. */
export async function loadProject(options: LoadOptions = {}): Promise<Project> {
  const file = findConfig(options.cwd ?? process.cwd(), options.config);
  const root = dirname(file);
  const { config, locate } = readConfig(file);
  const names = Object.keys(config.targets);
  const selected = options.targets?.length ? options.targets.map((name) => name.normalize()) : names;
  for (const name of selected) {
    if (!names.includes(name))
      throw new RingfenceError(
        `there is no target "${name}". ${didYouMean(name, names, `The targets are: ${names.join(', ')}.`)}`,
      );
  }

  const targets: Target[] = [];
  for (const [name, target] of Object.entries(config.targets)) {
    if (!selected.includes(name)) continue;
    targets.push({
      name,
      config: { manifests: [], ...target },
      system: await systems[target.system](),
      locate: (path) => locate(['targets', name, ...path]),
    });
  }
  const faults = targets.flatMap(unknownKinds);
  if (faults.length > 0) throw new RingfenceError(faults);

  const ignore = (): void => {};
  const { env = process.env, onWarnings = ignore, onProgress = ignore, onTrace = ignore } = options;
  const { path = '.ringfence', branch, remote = 'origin' } = config.store ?? {};
  const store =
    branch === undefined
      ? folderStore(projectPath(root, path))
      : (await import('../store/git.js')).gitStore({
          root,
          env,
          remote,
          branch,
          locate: (inner) => locate(['store', ...inner]),
        });
  const { now = () => new Date() } = options;
  return { file, root, config, locate, targets, store, env, now, onWarnings, onProgress, onTrace };
}

/** Runs `work` for each target, going on after a failure so that one run reports every target's errors. */
export async function forEachTarget<T, Named extends Pick<Target, 'name'> = Target>(
  targets: readonly Named[],
  work: (target: Named) => Promise<T>,
): Promise<T[]> {
  const results: T[] = [];
  const faults: (readonly Diagnostic[])[] = [];
  for (const target of targets) {
    try {
      results.push(await work(target));
    } catch (error) {
      if (!(error instanceof RingfenceError)) throw error;
      const named = (fault: Diagnostic): Diagnostic =>
        fault.position || targets.length === 1
          ? fault
          : { ...fault, message: `${target.name}: ${fault.message}` };
      faults.push(error.diagnostics.map(named));
    }
  }
  if (faults.length > 0) throw new RingfenceError(faults.flat());
  return results;
}
