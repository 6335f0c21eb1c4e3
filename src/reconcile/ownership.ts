import type { TargetConfig } from '../generated/config.js';
import type { Kind } from '../model/kind.js';
import { caseless, loose } from '../model/names.js';
import { objectsOf, type Resource, type Spec, type State } from '../model/state.js';

/** `*` matches any text. Searching for each piece in turn avoids a regular expression's backtracking. */
function matches(pieces: readonly string[], text: string): boolean {
  const [first = '', ...rest] = pieces;
  const last = rest.pop();
  if (last === undefined) return text === first;
  if (!text.startsWith(first)) return false;
  let from = first.length;
  for (const piece of rest) {
    const at = text.indexOf(piece, from);
    if (at === -1) return false;
    from = at + piece.length;
  }
  return text.length - last.length >= from && text.endsWith(last);
}

export type Ignored = (kind: string, name: string) => boolean;

export function ignoredBy({ ignore = [] }: Pick<TargetConfig, 'ignore'>): Ignored {
  const patterns = ignore.map((pattern) => {
    const slash = pattern.indexOf('/');
    return { kind: loose(pattern.slice(0, slash)), pieces: caseless(pattern.slice(slash + 1)).split('*') };
  });
  return (kind, name) =>
    patterns.some(
      (pattern) =>
        (pattern.kind === '*' || pattern.kind === kind.toLowerCase()) &&
        matches(pattern.pieces, caseless(name)),
    );
}

/** Whether a manifest could create or delete it. */
export function isCustom(kind: Kind, resource: Resource): boolean {
  return !resource.builtIn && !kind.editOnly;
}

export function isUnread(kind: Kind, state: State): boolean {
  return kind.unread !== undefined && objectsOf(state, kind.name).size === 0;
}

/** What `import` writes of an object. A manifest's name is one line of text, which a server's need not be. */
export function exportedSpec(kind: Kind, resource: Resource, state: State): Spec | undefined {
  if (/[\n\t]/.test(resource.name) || resource.name.trim() === '') return undefined;
  return kind.exported ? kind.exported(resource, state) : resource.spec;
}

/** Whether a manifest could declare it. One that none can is not pruned for lack of one. */
export function isExpressible(kind: Kind, resource: Resource, state: State): boolean {
  return exportedSpec(kind, resource, state) !== undefined;
}

export function prunes({ prune = false }: TargetConfig, kind: Kind): boolean {
  return typeof prune === 'boolean'
    ? prune && !kind.people && !kind.prunedByName
    : prune.some((name) => loose(name) === loose(kind.name));
}
