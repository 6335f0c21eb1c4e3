import { reaches } from '../checks/findings.js';
import { manifestText } from '../manifests/write.js';
import type { Check, Severity } from '../model/check.js';
import type { Finding } from '../model/finding.js';
import type { Manifest } from '../model/kind.js';
import { RingfenceError, type Diagnostic, type Position } from '../model/problems.js';
import { kindNamed } from '../model/system.js';
import { forEachTarget, type Project, type Target } from '../project/project.js';
import { placeIn } from '../project/places.js';
import { statePath } from '../store/state-file.js';
import { inspect, type Origin } from './asking/inspect.js';
import type { AccessOptions } from './asking/targets.js';
import { soundManifests } from './plan.js';

export interface PlacedFinding extends Finding {
  /** The manifest's line, or else the target's. The file is relative to the project, with forward slashes. */
  readonly position: Position;
  /** Whether a manifest declares the object. */
  readonly declared: boolean;
  /** `remedies`, as manifests to paste. */
  readonly yaml?: string;
}

export interface TargetScan extends Origin {
  /** Worst first, and the waived last. */
  readonly findings: readonly PlacedFinding[];
  readonly checks: readonly Omit<Check, 'find'>[];
  /** What the scan could not see, and what it assumed. */
  readonly unseen: readonly string[];
  readonly warnings: readonly string[];
}

export interface Scan {
  readonly targets: readonly TargetScan[];
  /** Why other targets could not be read. With any of these, the scan is no clean result. */
  readonly errors: readonly Diagnostic[];
}

export const scanFails = ({ targets }: Scan, threshold: Severity): boolean =>
  targets.some(({ findings }) => findings.some((finding) => reaches(finding, threshold)));

/** Until its first apply, a stored target is a fresh install, and a clean result says nothing about its manifests. */
async function unapplied(project: Project, { name, source, planned }: Origin): Promise<string[]> {
  if (source !== 'stored' || planned) return [];
  if ((await (await project.store.view()).read(statePath(name))) !== undefined) return [];
  return [
    'The manifests: nothing has been applied, so this is a scan of a fresh install. Add --planned to scan them.',
  ];
}

async function scanTarget(project: Project, target: Target, options: AccessOptions): Promise<TargetScan> {
  const { system } = target;
  const loaded = await soundManifests(project, target, { optional: !options.planned, asOf: options.asOf });
  const { origin, findings, unseen, warnings } = await inspect(project, target, loaded, options);

  const keyOf = (kind: string, name: string): string => `${kind}/${system.key(name, kind)}`;
  const kinds = new Set(findings.map(({ kind }) => kind));
  const manifests = new Map<string, Manifest>();
  for (const manifest of loaded.manifests.filter(({ kind }) => kinds.has(kind))) {
    for (const name of manifest.previousNames) manifests.set(keyOf(manifest.kind, name), manifest);
    manifests.set(keyOf(manifest.kind, manifest.name), manifest);
  }
  const placed = findings.map((finding): PlacedFinding => {
    const manifest = manifests.get(keyOf(finding.kind, finding.name));
    const path = finding.field?.split('.').map((step) => (/^\d+$/.test(step) ? Number(step) : step));
    const position = manifest?.locate(path ? ['spec', ...path] : ['metadata', 'name']) ?? target.locate([]);
    const texts = finding.remedies?.map((remedy) =>
      manifestText(system.name, kindNamed(system, remedy.kind), remedy, true),
    );
    return {
      ...finding,
      position: placeIn(project, position),
      declared: manifest !== undefined,
      yaml: texts?.join('---\n') || undefined,
    };
  });
  return {
    ...origin,
    findings: placed,
    checks: (system.checks?.rows ?? []).map(({ id, severity, title, description, source, controls }) => ({
      ...{ id, severity, title, description, source, controls },
    })),
    unseen: [...(loaded.manifests.length > 0 ? await unapplied(project, origin) : []), ...unseen],
    warnings: warnings.map(({ message }) => message),
  };
}

/** Runs the built-in checks on each target. It only reads. One that cannot be read does not hide the others. */
export async function scanProject(project: Project, options: AccessOptions = {}): Promise<Scan> {
  const targets: TargetScan[] = [];
  try {
    await forEachTarget(project.targets, async (target) =>
      targets.push(await scanTarget(project, target, options)),
    );
    return { targets, errors: [] };
  } catch (error) {
    if (!(error instanceof RingfenceError)) throw error;
    return { targets, errors: error.diagnostics };
  }
}
