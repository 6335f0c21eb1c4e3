import { logMark } from '../audit/recent.js';
import type { ReadScope } from '../model/backend.js';
import { caseless, listed, sortedSet } from '../model/names.js';
import { RingfenceError, type Diagnostic } from '../model/problems.js';
import { objectsOf, type State } from '../model/state.js';
import { lockPath } from '../store/locks.js';
import type { View } from '../store/store.js';
import { givenWrites } from '../project/given.js';
import { encodeState, loadState, snapshotPath } from '../store/state-file.js';
import { liveConfig, withBackend } from '../project/backend.js';
import { readManifests, scopeOf } from '../project/manifests.js';
import { forEachTarget, type Project, type Target } from '../project/project.js';

/** The log's end, unless a run is at work. While it stays the same, what a server lacks was removed by hand. */
async function quietMark(view: View, target: string): Promise<string | undefined> {
  if ((await view.read(lockPath(target))) !== undefined) return undefined;
  return logMark(view).catch(() => undefined);
}

/** Saves a live target's state in the store. Returns whether it differs from the last snapshot. */
export async function takeSnapshot(project: Project, target: Target): Promise<boolean> {
  const { name, system } = target;
  // A site that is being adopted has no manifests yet.
  const loaded = await readManifests(project, target).catch((error: unknown) => {
    if (error instanceof RingfenceError) return { manifests: [] };
    throw error;
  });
  const store = await project.store.view();
  const mark = await quietMark(store, name);
  const previous = await loadState(store, snapshotPath(name), system);
  const { state, fingerprint } = await withBackend(project, target, {}, (backend) =>
    backend.read(scopeOf(target, loaded)),
  );
  if (fingerprint === previous?.fingerprint) return false;
  const text = encodeState(system, state);
  await project.store.update(`Snapshot ${name}`, async (view) => {
    const isUndisturbed = mark !== undefined && mark === (await quietMark(view, name));
    return new Map([
      [snapshotPath(name), text],
      ...(isUndisturbed ? await givenWrites(view, target, { state }) : []),
    ]);
  });
  return true;
}

export interface SnapshotResult {
  readonly name: string;
  /** A `stored` target needs none. */
  readonly result: 'saved' | 'unchanged' | 'stored';
}

export function takeSnapshots(project: Project): Promise<SnapshotResult[]> {
  return forEachTarget(project.targets, async (target): Promise<SnapshotResult> => {
    if (!liveConfig(target)) return { name: target.name, result: 'stored' };
    return { name: target.name, result: (await takeSnapshot(project, target)) ? 'saved' : 'unchanged' };
  });
}

/** What a snapshot cannot tell a plan, and the scope in which the server reads as the snapshot does. */
export function snapshotLimits(
  target: Target,
  state: State,
  wanted: ReadScope,
): { scope: ReadScope; warnings: Diagnostic[] } {
  const warnings: Diagnostic[] = [];
  const url = liveConfig(target)?.url;
  if (state.url !== undefined && state.url !== url) {
    const message = `The server's address changes from ${state.url} to ${url}, and the password will be sent there. This plan is against the old server's snapshot.`;
    warnings.push({ severity: 'warning', message, position: target.locate(['backend', 'url']) });
  }
  const scope: Record<string, readonly string[]> = {};
  for (const { name: kind, onDemand } of target.system.kinds) {
    if (onDemand === undefined) continue;
    const asked = new Set(wanted[kind]?.map(caseless));
    const [read, unread]: [string[], string[]] = [[], []];
    for (const { name, spec } of objectsOf(state, kind).values()) {
      if (onDemand.some((field) => spec[field] !== undefined)) read.push(name);
      else if (asked.has(caseless(name))) unread.push(name);
    }
    const names = sortedSet([...read, ...(wanted[kind] ?? [])]);
    if (names.length > 0) scope[kind] = names;
    if (unread.length > 0) {
      const message = `The snapshot lacks the present ${onDemand.join(' and ')} of ${listed(unread)}, so a saved copy of this plan cannot be applied. A new snapshot with these manifests has it.`;
      warnings.push({ severity: 'warning', message, position: target.locate([]) });
    }
  }
  return { scope, warnings };
}
