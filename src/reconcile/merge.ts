import { equal, overlay, withValueAt, type Json } from '../model/json.js';
import type { Kind, Manifest, Preparation } from '../model/kind.js';
import { remembered } from '../model/memo.js';
import type { Path } from '../model/problems.js';
import { defaultsOf } from '../model/schema.js';
import { objectsOf, type Draft, type Spec } from '../model/state.js';
import { listsOf, union } from './lists.js';
import type { Ignored } from './ownership.js';
import { mapReferences, withTidyLists } from './references.js';
import type { Reporter } from './reporter.js';
import type { Namespaces } from './spelling.js';

export interface MergeContext {
  readonly next: Draft;
  readonly namespaces: Namespaces;
  readonly reporter: Reporter;
  readonly declared: Preparation['declared'];
  readonly ignored: Ignored;
  /** People whom the target ignores keep their places in exact lists. Undefined when it ignores nothing. */
  readonly spared: Ignored | undefined;
  readonly unknown: (manifest: Manifest, path: Path, namespace: string, name: string) => void;
}

export const defaultSpec = remembered((kind: Kind): Spec => withTidyLists(kind, defaultsOf(kind.schema)));

export function withoutSecrets(kind: Kind, spec: Spec): Spec {
  return (kind.secrets ?? []).reduce((rest, path) => {
    const steps = path.split('.');
    let result = withValueAt(rest, steps, undefined);
    // A page that held nothing but the secret is no setting either.
    for (steps.pop(); steps.length > 0 && equal(withValueAt(result, steps, {}), result); steps.pop()) {
      result = withValueAt(result, steps, undefined);
    }
    return result;
  }, spec);
}

/** The part of a manifest's spec that a backend stores and gives back. */
export function storedPart(kind: Kind, spec: Spec): Spec {
  const open = kind.secrets ? withoutSecrets(kind, spec) : spec;
  if (!kind.inputs?.some((field) => field in open)) return open;
  return Object.fromEntries(Object.entries(open).filter(([field]) => !kind.inputs?.includes(field)));
}

/** Lays one manifest over its object in `next`. Returns the manifest as prepared and respelled. */
export function merge(kind: Kind, manifest: Manifest, context: MergeContext): Manifest {
  const { next, namespaces, reporter, declared, spared } = context;
  const existing = objectsOf(next, kind.name).get(manifest.name);
  const inSpec = (report: Reporter['error']) => (path: Path, message: string) =>
    report(manifest.locate(['spec', ...path]), message);
  const error = inSpec(reporter.error);
  const prepared =
    kind.prepare?.(manifest, {
      existing,
      state: next,
      spell: (namespace, name) => namespaces(namespace).spell(name),
      declared,
      ignored: context.ignored,
      error,
      warn: inSpec(reporter.warn),
      missing: inSpec(reporter.missing),
    }) ?? manifest.spec;

  const respell = (name: string, to: string, field: Path): string => {
    const namespace = namespaces(to);
    if (namespace.names.has(name)) return name;
    if (namespace.open && /[,;]/.test(name)) {
      reporter.warn(
        manifest.locate(['spec', ...field, name]),
        `"${name}" is taken as one name. If it is several, give each its own list item.`,
      );
    }
    const spelled = namespace.spell(name);
    const unused = existing !== undefined && kind.inputs?.includes(String(field[0]));
    if (spelled === undefined && !unused) context.unknown(manifest, [...field, name], to, name);
    return spelled ?? name;
  };
  const tidied = withTidyLists(kind, prepared);
  const dependsOnSpec = kind.references?.some(({ to }) => typeof to !== 'string');
  const stated = mapReferences(
    kind,
    tidied,
    respell,
    dependsOnSpec ? { ...existing?.spec, ...prepared } : tidied,
  );

  const base = existing?.spec ?? kind.initial?.(stated, next, declared) ?? defaultSpec(kind);
  const spec: Record<string, Json | undefined> = overlay(base, storedPart(kind, stated));
  const kept =
    existing && spared && mapReferences(kind, base, (name, to) => (spared(to, name) ? name : undefined));
  for (const [field, rule] of listsOf(kind)) {
    if (rule.moves || manifest.additive.includes(field))
      spec[field] = union(rule, base[field], stated[field]);
    else if (kept && rule.shape === 'set' && kind.references?.some(({ path }) => path === field)) {
      spec[field] = union(rule, kept[field], stated[field]);
    } else spec[field] = stated[field];
  }
  for (const field of kind.immutable ?? []) {
    const was = existing?.spec[field];
    if (was === undefined || equal(was, spec[field])) continue;
    error(
      [field],
      `the ${field} of ${kind.name} "${manifest.name}" is fixed at creation, and is ${JSON.stringify(was)}. ringfence never replaces an object: keep that value, or declare a new ${kind.name} under another name.`,
    );
    spec[field] = was;
  }
  if (existing === undefined || !equal(existing.spec, spec))
    next.put(kind.name, { ...existing, name: manifest.name, spec });
  return stated === manifest.spec ? manifest : { ...manifest, spec: stated };
}
