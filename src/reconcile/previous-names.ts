// What `previousNames` asks for. A rename is made or refused, and never passed over in silence.
import type { Kind, Manifest } from '../model/kind.js';
import { objectsOf, type State } from '../model/state.js';
import type { Ignored } from './ownership.js';
import type { Rename } from './renames.js';
import type { Reporter } from './reporter.js';
import type { Namespace } from './spelling.js';

export interface Naming {
  readonly state: State;
  readonly namespace: Namespace;
  readonly ignored: Ignored;
  readonly reporter: Reporter;
}

/** A manifest with previous names, and what the backend calls the name that it was given. */
export interface Claim {
  /** Its name is as typed. */
  readonly manifest: Manifest;
  readonly known: string | undefined;
}

function obstacleTo(kind: Kind, previous: string, { state, ignored }: Naming): string | undefined {
  if (kind.fixedName !== undefined) return `: ${kind.fixedName}`;
  if (kind.editOnly) return ': ringfence only edits it. Remove previousNames.';
  if (objectsOf(state, kind.name).get(previous)?.builtIn && !kind.renamesBuiltIn)
    return ': it is built in. Remove previousNames.';
  if (ignored(kind.name, previous)) return ', because the target ignores it. Remove it from ignore first.';
  return undefined;
}

/** Whether following previous names from one object to the next leads back to `start`. */
function isSwapped(start: string, previousOf: ReadonlyMap<string, readonly string[]>): boolean {
  const reached = new Set(previousOf.get(start));
  for (const name of reached) for (const next of previousOf.get(name) ?? []) reached.add(next);
  return reached.has(start);
}

/** `declared` has the names that the kind's manifests take, in the backend's spelling. */
export function findRenames(
  kind: Kind,
  claims: readonly Claim[],
  declared: Iterable<string>,
  context: Naming,
): Rename[] {
  if (claims.length === 0) return [];
  const { state, namespace, ignored, reporter } = context;
  const objects = objectsOf(state, kind.name);
  const claimed = new Set(declared);
  const spelled = ({ previousNames }: Manifest): string[] =>
    [...new Set(previousNames.flatMap((name) => namespace.find(name) ?? []))].sort();
  const others = ({ manifest, known }: Claim): string[] =>
    spelled(manifest).filter((name) => name !== known && objects.has(name));
  const previousOf = new Map(claims.map((claim) => [claim.known ?? claim.manifest.name, others(claim)]));

  function previousNameOf(claim: Claim): string | undefined {
    const { manifest, known } = claim;
    const { name } = manifest;
    const found = others(claim);
    const exists = known !== undefined && objects.has(known);
    const respelled = exists && known !== name && spelled(manifest).includes(known) ? known : undefined;
    const previous = found[0] ?? respelled;
    const label = `${kind.name} "${previous}"`;
    const place = (): ReturnType<Manifest['locate']> => manifest.locate(['metadata', 'previousNames']);
    const refuse = (message: string): undefined => void reporter.error(place(), message);

    if (previous === undefined) {
      const listed =
        namespace.open && !exists ? spelled(manifest).find((one) => !claimed.has(one)) : undefined;
      if (listed !== undefined)
        reporter.warn(
          place(),
          `"${listed}" is not renamed to "${name}": lists name them, but the backend has no such ${kind.name}. Change the name in those lists.`,
        );
      return undefined;
    }
    if (exists && found.length > 0) {
      // Once made, a swap would look the same, and every later plan would swap back.
      if (isSwapped(known, previousOf))
        return refuse(
          `${label} cannot be renamed to "${name}", because previousNames swaps names that are all in use. Rename one to a spare name and apply, then rename the others. If the swap is done, drop previousNames.`,
        );
      const fix = claimed.has(previous)
        ? `If "${known}" is the one that was renamed, drop previousNames. Otherwise rename it to a spare name first.`
        : 'Remove one of the two, or drop previousNames.';
      reporter.warn(place(), `${label} is not renamed, because "${known}" exists too. ${fix}`);
      return undefined;
    }
    if (found.length > 1)
      return refuse(`more than one previous name exists: ${found.join(', ')}. Keep the one to rename.`);
    const obstacle = obstacleTo(kind, previous, context);
    if (obstacle !== undefined) return refuse(`${label} cannot be renamed${obstacle}`);
    if (ignored(kind.name, name))
      return refuse(
        `${label} cannot be renamed to "${name}", which the target ignores. Choose another name.`,
      );
    if (previous === respelled) return previous;
    // It goes on as a rename, so that a second account with the same details is not reported too.
    if (known !== undefined)
      refuse(
        `${label} cannot be renamed to "${name}": lists already name someone called that, whose access the account would take over. Choose another name, or take "${known}" out of them and apply first.`,
      );
    if (claimed.has(previous))
      return refuse(
        `${label} cannot be renamed while another manifest claims that name. Apply the rename first, then use the name again.`,
      );
    return previous;
  }

  const renames: Rename[] = [];
  for (const claim of claims) {
    const previousName = previousNameOf(claim);
    if (previousName === undefined) continue;
    claimed.add(previousName);
    renames.push({ kind: kind.name, name: claim.manifest.name, previousName });
  }
  return renames;
}
