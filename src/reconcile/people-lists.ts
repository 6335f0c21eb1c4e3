import type { AccessList, Kind } from '../model/kind.js';
import type { Spec } from '../model/state.js';

/** The kind or directory namespace that the entries of a list name, if they name anything. */
export function namespaceOf(kind: Kind, field: string, spec: Spec): string | undefined {
  const to = kind.references?.find(({ path }) => path === field || path === `${field}.*`)?.to;
  return typeof to === 'function' ? to(spec) : to;
}

export interface PeopleList {
  readonly field: string;
  readonly rule: AccessList;
  readonly namespace: string;
}

/** The lists of one object that name people. */
export function peopleLists(kind: Kind, spec: Spec): PeopleList[] {
  const lists: PeopleList[] = [];
  for (const [field, rule] of Object.entries(kind.lists ?? {})) {
    if (!(rule.members || rule.moves) || rule.ofPeople?.(spec) === false) continue;
    const namespace = namespaceOf(kind, field, spec);
    if (namespace !== undefined) lists.push({ field, rule, namespace });
  }
  return lists;
}

export const namesIn = (spec: Spec | undefined, field: string): readonly string[] =>
  (spec?.[field] ?? []) as readonly string[];
