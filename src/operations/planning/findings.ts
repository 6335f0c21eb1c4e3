import { findingsBeyond, findingsIn } from '../../checks/findings.js';
import { coveredBy, waivedBy, waiverOf, withWaivers, type WaiverManifest } from '../../checks/waivers.js';
import type { Site } from '../../model/check.js';
import type { Day } from '../../model/days.js';
import { objectOf, type Waiver } from '../../model/finding.js';
import { lazy } from '../../model/memo.js';
import type { TargetPlan } from '../../model/plan.js';
import type { System } from '../../model/system.js';

export interface Waivers {
  readonly declared: readonly WaiverManifest[];
  readonly applied: readonly Waiver[];
  readonly day: Day;
}

const textOf = ({ name, check, object, reason, until }: Waiver): string =>
  JSON.stringify([name, check, object, reason, until]);

/** The findings that a plan adds and resolves, and the waivers that come and go. Without changes there is no `before`. */
export function findingsOfPlan(
  system: System,
  before: Site | undefined,
  after: () => Site,
  { declared = [], applied = [], day = '' }: Partial<Waivers> = {},
): Pick<TargetPlan, 'findings' | 'waivers'> {
  const had = before ? findingsIn(system, before) : [];
  const has = lazy(() => findingsIn(system, { ...after(), waived: waivedBy(declared, day) }));
  const findings = {
    added: before ? withWaivers(findingsBeyond(has(), had), declared, day) : [],
    resolved: before ? findingsBeyond(had, has()) : [],
  };

  const waivers = declared.map(waiverOf);
  const [known, names] = [new Set(applied.map(textOf)), new Set(waivers.map(({ name }) => name))];
  const added = waivers
    .filter((waiver) => !known.has(textOf(waiver)))
    .map((waiver) => ({ ...waiver, covers: has().filter(coveredBy(waiver)).map(objectOf) }));
  const removed = applied.filter(({ name }) => !names.has(name));
  return { findings, ...(added.length + removed.length > 0 && { waivers: { added, removed } }) };
}
