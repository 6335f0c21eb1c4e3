import type { TargetConfig } from '../generated/config.js';
import { equal } from '../model/json.js';
import type { Kind } from '../model/kind.js';
import { compare, listed } from '../model/names.js';
import { objectsOf, type Resource, type Spec, type State } from '../model/state.js';
import type { System } from '../model/system.js';
import { defaultSpec } from './merge.js';
import { exportedSpec, ignoredBy, isCustom, isExpressible, isUnread } from './ownership.js';

/**
 * By kind, the objects that `import` writes: everything that is not as the vendor installed it. A fresh
 * install gives its built-in objects instead, because a target with no manifests is an error.
 */
export function exportedObjects(system: System, config: TargetConfig, state: State): Map<string, Resource[]> {
  const factory = system.factory();
  const ignored = ignoredBy(config);
  const isUntouched = (kind: Kind, resource: Resource, spec: Spec): boolean => {
    if (resource.installedAs !== undefined) return false;
    const installed = resource.builtIn ? objectsOf(factory, kind.name).get(resource.name) : undefined;
    return installed
      ? equal(spec, exportedSpec(kind, installed, factory))
      : kind.editOnly === true && equal(resource.spec, defaultSpec(kind));
  };
  const select = (wanted: typeof isUntouched): Map<string, Resource[]> => {
    const entries = system.kinds.map((kind) => {
      const resources = [...objectsOf(state, kind.name).values()].flatMap((resource) => {
        const spec = ignored(kind.name, resource.name) ? undefined : exportedSpec(kind, resource, state);
        return spec !== undefined && wanted(kind, resource, spec) ? [{ name: resource.name, spec }] : [];
      });
      return [kind.name, resources.sort((a, b) => compare(a.name, b.name))] as const;
    });
    return new Map(entries.filter(([, resources]) => resources.length > 0));
  };
  const changed = select((...object) => !isUntouched(...object));
  return changed.size > 0 ? changed : select((_, { builtIn }) => builtIn === true);
}

/** What the backend has and `import` cannot write, in words. */
export function omissionsOf(system: System, config: TargetConfig, state: State): string[] {
  const ignored = ignoredBy(config);
  return system.kinds.flatMap((kind) => {
    if (isUnread(kind, state)) return [`no ${kind.name} is imported, because none was read. ${kind.unread}`];
    const resources = [...objectsOf(state, kind.name).values()].filter(
      ({ name }) => !ignored(kind.name, name),
    );
    return resources.flatMap((resource) => {
      const label = `${kind.name} "${resource.name}"`;
      if (isCustom(kind, resource) && !isExpressible(kind, resource, state))
        return `${label} is not imported, because no manifest can state it. Plans leave it as it is.`;
      const parts = kind.unexported?.(resource, state) ?? [];
      return parts.length > 0
        ? `${label} is imported without ${listed(parts, 20)}, which no manifest can state.`
        : [];
    });
  });
}
