import { lstatSync } from 'node:fs';
import { sep } from 'node:path';
import { isScalar, visit, type Document } from 'yaml';
import { readText } from '../../manifests/decode.js';
import { entryOf } from '../../model/memo.js';
import { listed } from '../../model/names.js';
import { RingfenceError, hasErrors, type Diagnostic } from '../../model/problems.js';
import { objectsOf, type State } from '../../model/state.js';
import { kindNamed } from '../../model/system.js';
import { readManifests } from '../../project/manifests.js';
import type { Project, Target } from '../../project/project.js';
import { diffStates } from '../../reconcile/diff.js';
import { address } from '../../reconcile/renames.js';
import { namespacesOf } from '../../reconcile/spelling.js';
import { desiredFor } from '../validate.js';
import { filesOf, type Export } from './layout.js';
import { documentsIn, refresh, textOf } from './refresh.js';

/** An object that the target's own manifests declare inside the folder. */
interface Declared {
  readonly file: string;
  /** The top-level fields that a plan would change. Undefined when the manifests cannot be planned. */
  readonly differing: ReadonlySet<string> | undefined;
}

function orNothing(error: unknown): undefined {
  if (!(error instanceof RingfenceError)) throw error;
}

async function declaredIn(
  project: Project,
  target: Target,
  state: State,
  folder: string,
): Promise<Map<string, Declared>> {
  const found = new Map<string, Declared>();
  const loaded = await readManifests(project, target).catch(orNothing);
  if (loaded === undefined) return found;
  const desired = desiredFor(target, { ...loaded, state });
  const isSound = !hasErrors(loaded.diagnostics);
  const changes = new Map(
    diffStates(target.system, desired.current, desired.next, desired).map((one) => [
      address(one.kind, one.name),
      one,
    ]),
  );
  for (const [kind, manifests] of desired.declared) {
    for (const [name, { locate }] of manifests) {
      const { file } = locate([]);
      const { fields = [], previousName = name } = changes.get(address(kind, name)) ?? {};
      const differing = isSound ? new Set(fields.map(({ path }) => path.split('.')[0] ?? '')) : undefined;
      if (file.startsWith(folder + sep)) found.set(address(kind, previousName), { file, differing });
    }
  }
  return found;
}

function textIn(file: string): string | undefined {
  try {
    return lstatSync(file).isFile() ? readText(file) : undefined;
  } catch {
    // Writing reports what is in the way.
    return undefined;
  }
}

/** An edit to an anchored value would show wherever it is used. */
function hasAlias(document: Document): boolean {
  let found = false;
  visit(document, { Alias: () => void (found = true) });
  return found;
}

/**
 * The files that `--force` writes. An object that the folder declares already is brought up to date where it is,
 * and its metadata, its comments and the policies and teams beside it stay. The warnings name what does not.
 * The files in `leaving` are about to be removed.
 */
export async function overwriting(
  project: Project,
  target: Target,
  state: State,
  folder: string,
  exports: readonly Export[],
  leaving: readonly string[],
): Promise<{ files: Map<string, string>; warnings: Diagnostic[] }> {
  const { system } = target;
  const namespaces = namespacesOf(system, state);
  const fresh = filesOf(exports);
  const declared = await declaredIn(project, target, state, folder);
  for (const [key, { file }] of declared) if (leaving.includes(file)) declared.delete(key);
  const unplaced = new Map(exports.map((one) => [address(one.kind, one.name), one]));
  const edited = new Map<string, { text: string; documents: Document[]; isChanged: boolean }>();
  const losses = new Map<string, string[]>();
  const lose = (file: string, what: string): void => void entryOf(losses, file, () => []).push(what);

  /** Returns whether the document changed, or undefined when it goes. */
  function update(file: string, document: Document): boolean | undefined {
    const [version, kind, typed] = [['apiVersion'], ['kind'], ['metadata', 'name']].map((path) =>
      document.getIn(path),
    );
    const isObject = version === `${system.name}/v1` && system.kinds.some(({ name }) => name === kind);
    if (!isObject || typeof kind !== 'string' || typeof typed !== 'string') {
      const isEmpty = isScalar(document.contents) && !document.contents.value;
      if (typeof version === 'string' || isEmpty || !fresh.has(file)) return false;
      return void lose(file, 'a document that is no manifest');
    }
    const name = namespaces(kind).find(typed) ?? typed;
    const key = address(kind, name);
    const [wanted] = documentsIn(unplaced.get(key)?.text ?? '') ?? [];
    if (wanted === undefined) {
      const stays = !fresh.has(file) || objectsOf(state, kind).has(name);
      return stays ? false : void lose(file, `${kind} "${typed}", which the backend does not have`);
    }
    unplaced.delete(key);
    if (hasAlias(document)) return false;
    const here = declared.get(key)?.file === file ? declared.get(key) : undefined;
    const { isChanged, lost } = refresh(kindNamed(system, kind), document, wanted, here?.differing);
    for (const what of lost) lose(file, `${what} of ${kind} "${name}"`);
    return isChanged;
  }

  const yamlFiles = [...declared.values()].map(({ file }) => file).filter((file) => /\.ya?ml$/i.test(file));
  for (const file of new Set([...yamlFiles, ...fresh.keys()])) {
    const text = textIn(file);
    if (text === undefined) continue;
    const all = documentsIn(text);
    if (all === undefined || all.length === 0) {
      if (fresh.has(file) && text.trim() !== '')
        lose(file, all ? 'its comments' : 'its text, which is not sound YAML');
      continue;
    }
    const results = all.map((document) => update(file, document));
    const documents = all.filter((_, index) => results[index] !== undefined);
    edited.set(file, { text, documents, isChanged: results.some((result) => result !== false) });
  }

  // What is declared and still unplaced is a row of a CSV file, or is about to be renamed.
  const files = filesOf([...unplaced].flatMap(([key, one]) => (declared.has(key) ? [] : one)));
  for (const [file, { text, documents, isChanged }] of edited) {
    const added = files.get(file);
    if (!isChanged && added === undefined) continue;
    const kept = isChanged ? textOf(documents) : text.replace(/\n?$/, '\n');
    files.set(file, [kept, added].filter(Boolean).join('---\n'));
  }
  const warnings = [...losses].map(([file, lost]): Diagnostic => ({
    severity: 'warning',
    message: `--force did not keep ${listed(lost, 20)}. Write back what you still need.`,
    position: { file, line: 1, column: 1 },
  }));
  return { files, warnings };
}
