import { existsSync } from 'node:fs';
import { findManifestFiles } from '../manifests/discover.js';
import { loadManifests, type LoadedManifests } from '../manifests/load.js';
import type { ReadScope } from '../model/backend.js';
import { checkedDay, type Day } from '../model/days.js';
import { sortedSet } from '../model/names.js';
import type { People } from '../model/people.js';
import { RingfenceError, hasErrors, type Diagnostic } from '../model/problems.js';
import { resolvePeople, type Resolution } from '../people/resolve.js';
import { readPeople, type SharedPeople } from './people.js';
import { projectPath, todayIn, type Project, type Target } from './project.js';

/** A target's manifests with teams and dates resolved. Spread it into the input of `desiredFor`. */
export interface TargetManifests extends Omit<LoadedManifests, 'policies'>, Resolution {}

export interface ReadOptions {
  /** Resolve end dates for this day, not for today. */
  readonly asOf?: Day;
  /** For commands that only read a backend, such as `scan`: the target need not declare anything. */
  readonly optional?: boolean;
}

/** A missing folder or an empty target is an error: with `prune` it would mean "delete everything". */
async function loadTarget(
  project: Project,
  { name, config, system, locate }: Target,
  shared: SharedPeople,
  { optional }: ReadOptions,
): Promise<LoadedManifests> {
  const roots = config.manifests.map((path) => projectPath(project.root, path));
  const missing = config.manifests.flatMap((path, index): Diagnostic[] => {
    const message = `there is no file or folder "${path}" next to ringfence.yaml. Correct the path, or fill it with "ringfence import --target ${name} --out ${/^[\w/-]+$/.test(path) ? path : 'DIR'}".`;
    return existsSync(projectPath(project.root, path))
      ? []
      : [{ severity: 'error', message, position: locate(['manifests', index]) }];
  });
  if (missing.length > 0 && !optional) throw new RingfenceError(missing);
  project.onWarnings(missing.map((fault) => ({ ...fault, severity: 'warning' })));

  const loaded = await loadManifests(
    findManifestFiles(roots.filter(existsSync), [project.file, ...shared.files]),
    system,
  );
  const onlyPolicies = loaded.policies.length > 0 && !config.prune;
  if (loaded.manifests.length === 0 && !onlyPolicies && !optional && !hasErrors(loaded.diagnostics)) {
    const fix =
      roots.length > 0
        ? 'Add a .yaml file that declares an object, or remove the target.'
        : `Write some with "ringfence import --target ${name} --out DIR", and add "manifests: [DIR]" here.`;
    throw new RingfenceError(`target "${name}" has no manifests. ${fix}`, locate(['manifests']));
  }
  return loaded;
}

/** Reads a target's files. The function that it returns resolves them for a day, and may add people. */
export async function manifestResolver(
  project: Project,
  target: Target,
  options: ReadOptions = {},
): Promise<(day: Day, persons?: LoadedManifests['persons']) => TargetManifests> {
  const shared = await readPeople(project);
  const own = await loadTarget(project, target, shared, options);
  const place = {
    target: target.name,
    targets: Object.keys(project.config.targets),
    kinds: target.system.kinds,
  };
  return (day, persons = shared.persons) => {
    const resolved = resolvePeople({ ...place, day, shared: { ...shared, persons }, own });
    return {
      ...own,
      ...resolved,
      teams: [...shared.teams, ...own.teams],
      persons: [...persons, ...own.persons],
      diagnostics: [...shared.diagnostics, ...own.diagnostics, ...resolved.diagnostics],
    };
  };
}

export async function readManifests(
  project: Project,
  target: Target,
  options: ReadOptions = {},
): Promise<TargetManifests> {
  const { asOf } = options;
  const day = asOf === undefined ? todayIn(project) : checkedDay(asOf, '--as-of');
  const loaded = (await manifestResolver(project, target, options))(day);
  return asOf === undefined ? loaded : { ...loaded, people: { ...loaded.people, asOf } };
}

/**
 * Today's teams and dates, for a question about a backend. Its answer does not depend on the manifests, so faulty
 * ones only leave it without their teams.
 */
export async function peopleToday(project: Project, target: Target): Promise<People | undefined> {
  try {
    const { people, diagnostics } = await readManifests({ ...project, onWarnings() {} }, target, {
      optional: true,
    });
    return hasErrors(diagnostics) ? undefined : people;
  } catch (error) {
    if (error instanceof RingfenceError) return undefined;
    throw error;
  }
}

/** The objects whose manifests set a field that is only read on demand. */
export function scopeOf({ system }: Target, { manifests }: Pick<LoadedManifests, 'manifests'>): ReadScope {
  const entries = system.kinds.flatMap(({ name, onDemand }) => {
    if (onDemand === undefined) return [];
    const wanted = manifests.filter(
      ({ kind, spec }) => kind === name && onDemand.some((field) => spec[field] !== undefined),
    );
    return wanted.length > 0
      ? [[name, sortedSet(wanted.flatMap((manifest) => [manifest.name, ...manifest.previousNames]))] as const]
      : [];
  });
  return Object.fromEntries(entries);
}

export function blameManifests({ file }: Project, diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(
    ({ severity, position }) => severity === 'error' && position && position.file !== file,
  );
}
