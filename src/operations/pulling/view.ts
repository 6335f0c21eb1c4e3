import type { ValueEdit } from '../../manifests/edit/document.js';
import type { Edit } from '../../manifests/edit/index.js';
import type { Change } from '../../model/change.js';
import type { Manifest } from '../../model/kind.js';
import { RingfenceError, hasErrors, type Path, type Position } from '../../model/problems.js';
import type { State } from '../../model/state.js';
import { readManifests, type TargetManifests } from '../../project/manifests.js';
import type { Project, Target } from '../../project/project.js';
import type { Desired } from '../../reconcile/desired.js';
import { diffStates } from '../../reconcile/diff.js';
import type { Given } from '../../reconcile/reclaim.js';
import { namespacesOf, type Namespaces } from '../../reconcile/spelling.js';
import { desiredFor } from '../validate.js';

/** A target's manifests beside its backend. A change's `before` is the backend's side, which pull writes down. */
export interface View {
  readonly target: Target;
  readonly loaded: TargetManifests;
  readonly desired: Desired;
  readonly changes: readonly Change[];
  readonly namespaces: Namespaces;
  /** As it is written, by the backend's name for the object. */
  manifestOf(kind: string, name: string): Manifest | undefined;
}

/** One thing to change in the manifests: an edit, or why it cannot be made. */
export type Step = { readonly position: () => Position } & (
  | {
      readonly edit: Edit;
      /** What a person would do. */
      readonly instruction: string;
      /** The same for the same edit, whichever target asks for it. */
      readonly key: string;
    }
  | { readonly obstacle: string }
);

export const labelOf = ({ kind, name }: Pick<Change, 'kind' | 'name'>): string => `${kind} "${name}"`;

/** `about` tells edits apart where their function cannot. */
export function stepIn(
  { kind, name, locate }: Manifest,
  edit: ValueEdit,
  instruction: string,
  about?: readonly string[],
): Step {
  const path: Path = ['spec', ...edit.path];
  return {
    edit: { ...edit, path, file: locate([]).file, document: { kind, name } },
    instruction: `in ${labelOf({ kind, name })}, ${instruction}`,
    key: JSON.stringify([kind, name, edit, about]),
    position: () => locate(path),
  };
}

/** A manifest that names what the backend has lost is no error here: that is what pull mends. */
export async function viewOf(project: Project, target: Target, state: State, given: Given): Promise<View> {
  const loaded = await readManifests(project, target);
  if (hasErrors(loaded.diagnostics)) throw new RingfenceError(loaded.diagnostics);
  const desired = desiredFor(target, { ...loaded, state, given });
  const written = new Map(loaded.manifests.map((manifest) => [manifest.locate, manifest]));
  return {
    target,
    loaded,
    desired,
    changes: diffStates(target.system, desired.current, desired.next, desired),
    namespaces: namespacesOf(target.system, desired.next),
    manifestOf(kind, name) {
      const declared = desired.declared.get(kind)?.get(name);
      return declared && written.get(declared.locate);
    },
  };
}
