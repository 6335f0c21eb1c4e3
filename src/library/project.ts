import { RingfenceError } from '../model/problems.js';
import { loadProject, type LoadOptions, type Project as Loaded } from '../project/project.js';

/** A ringfence.yaml that `load` has read. Manifests and backends are read afresh by each operation. */
export interface Project {
  readonly file: string;
  readonly targets: readonly string[];
}

// Kept out of `Project`, so that only what is meant to last is public.
const internals = new WeakMap<Project, Loaded>();

export async function load(options: LoadOptions = {}): Promise<Project> {
  const loaded = await loadProject(options);
  const project = { file: loaded.file, targets: loaded.targets.map(({ name }) => name) };
  internals.set(project, loaded);
  return project;
}

/** An operation, as a function of what `load` returns. */
export function onProject<Rest extends unknown[], Result>(
  operation: (project: Loaded, ...rest: Rest) => Promise<Result>,
): (project: Project, ...rest: Rest) => Promise<Result> {
  return async (project, ...rest) => {
    const loaded = internals.get(project);
    if (loaded === undefined) throw new RingfenceError('this is not a project. Pass what load() returned.');
    return operation(loaded, ...rest);
  };
}
