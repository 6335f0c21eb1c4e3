import { parse } from 'yaml';
import { manifestText } from '../../manifests/write.js';
import { isListChange, type Change } from '../../model/change.js';
import { own, type JsonObject } from '../../model/json.js';
import type { Kind } from '../../model/kind.js';
import { remembered } from '../../model/memo.js';
import { counted } from '../../model/names.js';
import { objectsOf } from '../../model/state.js';
import { kindNamed } from '../../model/system.js';
import { isMassRemoval } from '../../reconcile/mass-removal.js';
import { namesIn, peopleLists } from '../../reconcile/people-lists.js';
import { listSteps } from './lists.js';
import { memberSteps } from './members.js';
import { settingSteps } from './settings.js';
import { labelOf, type Step, type View } from './view.js';

type Home = (kind: Kind, name: string) => string;

/** A manifest for an object that the backend has, as `import` writes it, with people under their own names. */
function declaring({ target, desired: { current, next }, loaded }: View, change: Change, home: Home): Step {
  const kind = kindNamed(target.system, change.kind);
  const resource = objectsOf(current, kind.name).get(change.name);
  const found = resource && (kind.exported ? kind.exported(resource, current) : resource.spec);
  const position: Step['position'] = () => target.locate(['manifests']);
  if (found === undefined)
    return { obstacle: `no manifest can state ${labelOf(change)}. Leave it out of --object.`, position };
  const spec = { ...found };
  for (const { field, rule } of peopleLists(kind, found).filter(({ field }) => field in found)) {
    // Nobody may be in two such lists. Those whom a manifest places elsewhere move here in the next round.
    const others = rule.moves ? [...objectsOf(next, kind.name).values()] : [];
    const placed = new Set(
      others.flatMap(({ name, spec }) => (name === change.name ? [] : namesIn(spec, field))),
    );
    spec[field] = namesIn(found, field)
      .filter((account) => !placed.has(account))
      .map(loaded.people.personOf);
  }
  const text = manifestText(target.system.name, kind, { name: change.name, spec });
  const edit = {
    action: 'addDocument',
    file: home(kind, change.name),
    value: parse(text) as JsonObject,
  } as const;
  return { edit, instruction: `declare ${labelOf(change)}`, key: text, position };
}

function undeclaring(view: View, change: Change): Step[] {
  const manifest = view.manifestOf(change.kind, change.name);
  if (manifest === undefined) return [];
  const { kind, name, locate } = manifest;
  const edit = { action: 'removeDocument', file: locate([]).file, document: { kind, name } } as const;
  const instruction = `delete ${labelOf(manifest)}`;
  return [{ edit, instruction, key: instruction, position: () => locate(['metadata', 'name']) }];
}

function updating(view: View, changes: readonly Change[]): Step[] {
  const { target, desired } = view;
  const holders = remembered((kind: string) =>
    remembered((field: string) => {
      const objects = [...objectsOf(desired.current, kind).values()];
      return new Map(
        objects.flatMap(({ name, spec }) => namesIn(spec, field).map((account) => [account, name])),
      );
    }),
  );
  return changes.flatMap((change): Step[] => {
    const kind = kindNamed(target.system, change.kind);
    const manifest = view.manifestOf(kind.name, change.name);
    if (manifest && change.previousName !== undefined) {
      const obstacle = `${labelOf(change)} is named "${change.previousName}" on ${target.name}. Apply the rename, or write that name here and wherever it is used.`;
      return [{ obstacle, position: () => manifest.locate(['metadata', 'name']) }];
    }
    return (change.fields ?? []).flatMap((field) => {
      const rule = own(kind.lists, field.path);
      if (!isListChange(field)) return manifest ? settingSteps(kind, manifest, change.before, field) : [];
      if (rule?.moves || (rule?.members && rule.ofPeople?.(change.before ?? {}) !== false))
        return memberSteps(view, change, rule, field, (account) =>
          holders(kind.name)(field.path).get(account),
        );
      return manifest && rule ? listSteps(view, kind, manifest, rule, field) : [];
    });
  });
}

/** What undoes a plan's changes. Whole objects come first, on their own: many other changes only follow from them. */
export function stepsFor(view: View, changes: readonly Change[], home: Home): Step[] {
  const { target, loaded } = view;
  const removals = changes.flatMap((change) => (change.action === 'create' ? undeclaring(view, change) : []));
  const additions = changes.flatMap((change) =>
    change.action === 'delete' ? declaring(view, change, home) : [],
  );
  const emptiesTarget = removals.length > 0 && removals.length === loaded.manifests.length + additions.length;
  if (emptiesTarget || isMassRemoval(removals.length, loaded.manifests.length)) {
    const obstacle = `${target.name} lacks ${removals.length} of ${counted(loaded.manifests.length, 'declared object')}, as if it were another server or had never been applied. If they were deleted, delete their manifests, or pull a few at a time with --object.`;
    return [{ obstacle, position: () => target.locate([]) }];
  }
  const whole = [...additions, ...removals];
  return whole.length > 0 ? whole : updating(view, changes);
}
