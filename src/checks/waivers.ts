import type { WaiverSpec } from '../generated/ringfence/Waiver.js';
import type { Site } from '../model/check.js';
import type { Day } from '../model/days.js';
import type { Finding, Waiver } from '../model/finding.js';
import type { Manifest } from '../model/kind.js';
import { caseless, didYouMean, loose } from '../model/names.js';
import type { Diagnostic } from '../model/problems.js';
import type { System } from '../model/system.js';
import { reportDuplicate } from '../reconcile/identify.js';
import { ignoredBy } from '../reconcile/ownership.js';
import { createReporter } from '../reconcile/reporter.js';
import { worstFirst } from './findings.js';

export type WaiverManifest = Manifest<WaiverSpec>;

export const waiverOf = ({ name, spec: { check, object, reason, until } }: WaiverManifest): Waiver => ({
  ...{ name, check, object, reason: reason.trim(), until },
});

const hasEnded = ({ until }: Waiver, day: Day): boolean => until !== undefined && until < day;

/** Whether a waiver is about a finding, whatever its date. */
export function coveredBy({ check, object }: Waiver): NonNullable<Site['waived']> {
  const matches = ignoredBy({ ignore: [object === '*' ? '*/*' : object] });
  return (finding) => finding.check === check && matches(finding.kind, finding.name);
}

/** What is wrong with waivers in any state, and which have ended. */
export function waiverFaults(system: System, manifests: readonly WaiverManifest[], day: Day): Diagnostic[] {
  const reporter = createReporter(false);
  const ids = system.checks?.rows.map(({ id }) => id) ?? [];
  const kinds = system.kinds.map(({ name }) => name);
  const seen = new Map<string, WaiverManifest>();
  for (const manifest of manifests) {
    const { name, check, object, until } = waiverOf(manifest);
    const twin = seen.get(caseless(name));
    if (twin) reportDuplicate(twin, manifest, reporter);
    seen.set(caseless(name), manifest);
    if (!ids.includes(check)) {
      const fix = didYouMean(check, ids, 'docs/reference/checks.md lists them.');
      reporter.error(manifest.locate(['spec', 'check']), `${system.name} has no check "${check}". ${fix}`);
    }
    const kind = object.slice(0, Math.max(0, object.indexOf('/')));
    if (object !== '*' && kind !== '*' && !kinds.some((known) => loose(known) === loose(kind))) {
      const fix = didYouMean(kind, kinds, `The kinds are ${kinds.join(', ')}.`);
      reporter.error(
        manifest.locate(['spec', 'object']),
        `write the object as Kind/NAME, as scan prints it. ${fix}`,
      );
    }
    if (hasEnded(waiverOf(manifest), day))
      reporter.warn(
        manifest.locate(['spec', 'until']),
        `Waiver "${name}" ended on ${until}, so it accepts nothing. Renew it or delete it.`,
      );
  }
  return reporter.diagnostics;
}

function inForceOn(
  manifests: readonly WaiverManifest[],
  day: Day,
): { waiver: Waiver; covers: NonNullable<Site['waived']> }[] {
  return manifests
    .map(waiverOf)
    .flatMap((waiver) => (hasEnded(waiver, day) ? [] : { waiver, covers: coveredBy(waiver) }));
}

export function waivedBy(manifests: readonly WaiverManifest[], day: Day): Site['waived'] {
  const inForce = inForceOn(manifests, day);
  return (finding) => inForce.some(({ covers }) => covers(finding));
}

/** A waived finding has no manifest to paste. */
export function withWaivers(
  findings: readonly Finding[],
  manifests: readonly WaiverManifest[],
  day: Day,
): Finding[] {
  const inForce = inForceOn(manifests, day);
  return findings
    .map((finding): Finding => {
      const { waiver } = inForce.find(({ covers }) => covers(finding)) ?? {};
      if (!waiver) return finding;
      return {
        ...finding,
        remedies: undefined,
        waived: true,
        waiver: { name: waiver.name, reason: waiver.reason, until: waiver.until },
      };
    })
    .sort(worstFirst);
}

export function idleWaivers(
  findings: readonly Finding[],
  manifests: readonly WaiverManifest[],
  day: Day,
): Diagnostic[] {
  return manifests.flatMap((manifest): Diagnostic[] => {
    const waiver = waiverOf(manifest);
    if (hasEnded(waiver, day) || findings.some(coveredBy(waiver))) return [];
    const message = `Waiver "${waiver.name}" matches no finding. Delete it, or it will accept one that comes later.`;
    return [{ severity: 'warning', message, position: manifest.locate(['spec', 'object']) }];
  });
}
