// A new account gets some memberships from its template, although no list names it.
import type { Change } from '../model/change.js';
import { entryOf, remembered } from '../model/memo.js';
import type { Spec } from '../model/state.js';
import { kindNamed, type System } from '../model/system.js';
import { eachReference } from './references.js';
import { address } from './renames.js';

/** Whether the changes create a person from something that puts them in an object's list. */
export type Implied = (kind: string, name: string, person: string) => boolean;

/** `specOf` finds a template. One that is not found may have given anything. */
export function impliedBy(
  system: System,
  changes: readonly Change[],
  specOf: (kind: string, name: string) => Spec | undefined,
): Implied | undefined {
  const namedBy = remembered((kind: string) =>
    remembered((name: string): ReadonlySet<string> | undefined => {
      const spec = specOf(kind, name);
      const named = new Set<string>();
      if (spec) eachReference(kindNamed(system, kind), spec, (other, to) => named.add(address(to, other)));
      return spec && named;
    }),
  );
  const sources = new Map<string, (ReadonlySet<string> | undefined)[]>();
  for (const { kind: kindName, name, stated } of changes) {
    const kind = kindNamed(system, kindName);
    if (!kind.people || stated === undefined) continue;
    eachReference(kind, stated, (source, to, [field]) => {
      if (kind.inputs?.includes(String(field)) && system.kinds.some((other) => other.name === to))
        entryOf(sources, name, () => []).push(namedBy(to)(source));
    });
  }
  if (sources.size === 0) return undefined;
  return (kind, name, person) =>
    sources.get(person)?.some((named) => named?.has(address(kind, name)) ?? true) ?? false;
}
