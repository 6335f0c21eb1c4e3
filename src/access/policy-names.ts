import type { PolicySpec } from '../generated/ringfence/Policy.js';
import type { Evaluation, Group, Reading } from '../model/evaluation.js';
import { entryOf, lazy } from '../model/memo.js';
import { caseless, compare } from '../model/names.js';
import type { ResolvedPolicy } from '../model/people.js';
import { RingfenceError, type Path, type Position } from '../model/problems.js';
import { reportDuplicate } from '../reconcile/identify.js';
import type { Reporter } from '../reconcile/reporter.js';

/** A policy whose names have all been found. It must hold for every reading. */
export interface Policy {
  readonly manifest: ResolvedPolicy;
  readonly readings: readonly Reading[];
  readonly neverWith: readonly Reading[];
  readonly allows: ((subject: string) => boolean) | undefined;
}

/** Where a policy's names are looked up, and its faults reported. */
interface Lookup {
  readonly evaluation: Evaluation;
  readonly groups: () => ReadonlyMap<string, readonly Group[]>;
  readonly membersOf: (group: Group) => ReadonlySet<string>;
  readonly reporter: Reporter;
  readonly optional?: ResolvedPolicy['optional'];
  /** `onUnknown` is `fail`. */
  readonly strict?: boolean;
  readonly at: (...path: Path) => Position;
}

/** Tells how to write each meaning of a name that has several. */
export function ambiguity(typed: string, spellings: readonly string[]): string {
  return `"${typed}" could be more than one thing. Write ${spellings.map((text) => `"${text}"`).join(' or ')}.`;
}

export const spellingsOf = (readings: readonly Reading[]): string[] =>
  readings.map(({ spelling, label }) => spelling ?? label);

/** `path` leads to the mapping that has `permission` and `object`. */
function readingsAt(
  { evaluation, reporter, at, strict }: Lookup,
  path: Path,
  { permission, object }: { permission: string; object?: string },
): readonly Reading[] {
  let field = 'permission';
  try {
    let readings = evaluation.read(permission);
    if (object !== undefined) {
      field = 'object';
      readings = evaluation.read(permission, object);
    }
    for (const { doubt, nearMiss } of readings) {
      if (nearMiss !== undefined)
        throw new RingfenceError(`nothing is called "${object}". Did you mean "${nearMiss}"?`);
      if (doubt !== undefined && strict)
        reporter.missing(at(...path, field), `${doubt} The policy may guard nothing, and onUnknown is fail.`);
      else if (doubt !== undefined) reporter.warn(at(...path, field), doubt);
    }
    if (readings.length > 1) {
      const advice = ambiguity(object ?? permission, spellingsOf(readings));
      reporter.warn(at(...path, field), `${advice} Until then, the policy must hold for each.`);
    }
    return readings;
  } catch (error) {
    if (!(error instanceof RingfenceError)) throw error;
    // A permission can be missing from a state too: a role's name is one.
    reporter.missing(at(...path, field), error.message);
    return [];
  }
}

/** A name that could be two accounts allows neither: the policy must hold whichever is meant. */
function personAt(
  { evaluation, reporter, at, optional }: Lookup,
  path: Path,
  name: string,
): readonly string[] {
  const subjects = evaluation.subjectsNamed(name);
  if (subjects.length === 0 && !optional?.(name)) {
    const fix = reporter.suggest(name, evaluation.people(), 'Remove them from the list.');
    reporter.missing(at(...path), `there is no person "${name}". ${fix}`);
  }
  if (subjects.length <= 1) return subjects;
  const spelled = subjects.filter((subject) => caseless(subject) === caseless(name));
  if (spelled.length === 1) return spelled;
  reporter.warn(at(...path), `${ambiguity(name, subjects)} Until then, it allows none of them.`);
  return [];
}

const qualified = ({ kind, name }: Group): string => `${kind}/${name}`;

function groupAt({ groups, reporter, at }: Lookup, path: Path, name: string): Group[] {
  const alike = groups().get(caseless(name)) ?? [];
  const exact = alike.filter((group) => group.name === name);
  const [group, twin] = exact.length > 0 ? exact : alike;
  if (!group) {
    const names = [...groups().values()].flat().map((other) => other.name);
    reporter.missing(
      at(...path),
      `there is no group "${name}". ${reporter.suggest(name, names, 'Check the name.')}`,
    );
  } else if (twin) {
    reporter.error(
      at(...path),
      `"${name}" could be more than one group. Write "${qualified(group)}" or "${qualified(twin)}".`,
    );
  }
  return group ? [group] : [];
}

function allowedBy(lookup: Lookup, only: NonNullable<PolicySpec['only']>): Policy['allows'] {
  const named = new Set(
    only.flatMap((item, index) => (typeof item === 'string' ? personAt(lookup, ['only', index], item) : [])),
  );
  const groups = only.flatMap((item, index) =>
    typeof item === 'object' && 'group' in item ? groupAt(lookup, ['only', index], item.group) : [],
  );
  return (subject) => named.has(subject) || groups.some((group) => lookup.membersOf(group).has(subject));
}

function resolve(manifest: ResolvedPolicy, shared: Omit<Lookup, 'at'>): Policy {
  const { spec } = manifest;
  const at: Lookup['at'] = (...path) => manifest.locate(['spec', ...path]);
  const lookup = { ...shared, at, optional: manifest.optional, strict: spec.onUnknown === 'fail' };
  const { error } = shared.reporter;
  if ([spec.only, spec.atLeast, spec.atMost, spec.neverWith].every((rule) => rule === undefined))
    error(at(), 'this policy has no rule, so it could never fail. Add only, atLeast, atMost or neverWith.');
  if ((spec.atLeast ?? 0) > (spec.atMost ?? Infinity))
    error(at('atLeast'), 'atLeast is more than atMost, so this policy could never pass. Change one.');

  const other = typeof spec.neverWith === 'string' ? { permission: spec.neverWith } : spec.neverWith;
  return {
    manifest,
    readings: readingsAt(lookup, [], spec),
    neverWith: other ? readingsAt(lookup, ['neverWith'], other) : [],
    allows: spec.only && allowedBy(lookup, spec.only),
  };
}

/** Reports every name in the policies that the state does not have. */
export function resolvePolicies(
  manifests: readonly ResolvedPolicy[],
  evaluation: Evaluation,
  reporter: Reporter,
): Policy[] {
  const groups = lazy(() => {
    const byName = new Map<string, Group[]>();
    for (const group of evaluation.groups().filter(({ template }) => !template))
      for (const name of [group.name, qualified(group)])
        entryOf(byName, caseless(name), () => []).push(group);
    return byName;
  });
  const members = new Map<Group, ReadonlySet<string>>();
  const membersOf: Lookup['membersOf'] = (group) => entryOf(members, group, () => new Set(group.members));
  const sorted = manifests.toSorted((a, b) => compare(caseless(a.name), caseless(b.name)));
  return sorted.map((manifest, index) => {
    const previous = sorted[index - 1];
    if (previous && caseless(previous.name) === caseless(manifest.name))
      reportDuplicate(previous, manifest, reporter);
    return resolve(manifest, { evaluation, groups, membersOf, reporter });
  });
}
