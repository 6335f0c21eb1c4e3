import type { Remedy, Site } from '../model/check.js';
import { objectOf, type Finding } from '../model/finding.js';
import { equal, isList, isObject, own, type Json } from '../model/json.js';
import type { Kind } from '../model/kind.js';
import { entryOf } from '../model/memo.js';
import { objectsOf, type Spec } from '../model/state.js';

/** An access list, less the entries of `present` that `other` takes away. */
function lessened(list: Json, present: Json | undefined, other: Json | undefined): Json | undefined {
  if (isList(list)) {
    const [had, kept] = [new Set(isList(present) ? present : []), new Set(isList(other) ? other : [])];
    return list.filter((entry) => kept.has(entry) || !had.has(entry));
  }
  if (!isObject(list)) return equal(list, present) ? other : list;
  const at = (side: Json | undefined, key: string): Json | undefined =>
    isObject(side) ? own(side, key) : undefined;
  return Object.fromEntries(
    Object.entries(list).flatMap(([key, entry]) => {
      const left = entry === undefined ? undefined : lessened(entry, at(present, key), at(other, key));
      return left === undefined || equal(left, []) ? [] : [[key, left]];
    }),
  );
}

/** A list that a manifest leaves out is emptied, and a setting that it leaves out is left alone. */
function beside({ lists = {} }: Kind, present: Spec, spec: Spec, other: Spec): Spec {
  return Object.fromEntries(
    Object.entries(spec).flatMap(([field, value]) => {
      const [now, theirs] = [own(present, field), own(other, field)];
      if (value !== undefined && field in lists) return [[field, lessened(value, now, theirs)]];
      return equal(value, now) && theirs !== undefined && !equal(theirs, now) ? [] : [[field, value]];
    }),
  );
}

/** Each remedy restates its object's lists. Pasted after another, it must not bring back what that one took away. */
export function inAnyOrder(
  findings: readonly Finding[],
  kinds: readonly Kind[],
  { state, waived }: Site,
): Finding[] {
  // Every group that has a faulty role brings the same remedy for it, so each is kept once.
  const byObject = new Map<string, Map<string, Spec>>();
  for (const finding of findings)
    for (const remedy of waived?.(finding) ? [] : (finding.remedies ?? []))
      entryOf(byObject, objectOf(remedy), () => new Map<string, Spec>()).set(
        JSON.stringify(remedy.spec),
        remedy.spec,
      );
  function reconciled(remedy: Remedy): Remedy {
    const kind = kinds.find(({ name }) => name === remedy.kind);
    const present = objectsOf(state, remedy.kind).get(remedy.name)?.spec;
    if (!kind || !present) return remedy;
    const stated = JSON.stringify(remedy.spec);
    const others = [...(byObject.get(objectOf(remedy)) ?? [])].filter(([text]) => text !== stated);
    return {
      ...remedy,
      spec: others.reduce((spec, [, other]) => beside(kind, present, spec, other), remedy.spec),
    };
  }
  return findings.map((finding) =>
    finding.remedies ? { ...finding, remedies: finding.remedies.map(reconciled) } : finding,
  );
}
