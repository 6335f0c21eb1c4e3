import { diffArrays } from 'diff';
import { inline } from '../../manifests/edit/render.js';
import type { SettingChange } from '../../model/change.js';
import { equal, isList, isObject, valueAt, type Json } from '../../model/json.js';
import type { Kind, Manifest } from '../../model/kind.js';
import { defaultsOf, fieldSchema, type Schema } from '../../model/schema.js';
import { stepIn, type Step } from './view.js';

/** Fields in the schema's order, which is the order that people write them in. */
const inOrder = (item: Json, { properties = {} }: Schema): Json =>
  isObject(item)
    ? { ...Object.fromEntries(Object.keys(properties).map((key) => [key, undefined])), ...item }
    : item;

/** An ordered list keeps the lines of the items that stay. Its end is edited first, so that indexes hold. */
function itemSteps(
  manifest: Manifest,
  path: string[],
  written: readonly Json[],
  found: readonly Json[],
  schema: Schema,
): Step[] {
  const defaults = defaultsOf(schema);
  const whole = (item: Json): Json => (isObject(item) ? { ...defaults, ...item } : item);
  const [label, steps] = [path.join('.'), [] as Step[]];
  let index = 0;
  for (const { added, removed, value } of diffArrays([...written], [...found], {
    comparator: (a, b) => equal(whole(a), whole(b)),
  })) {
    const items = value.map((item) => inOrder(item, schema));
    if (added) {
      steps.push(
        stepIn(manifest, { action: 'add', path, items, at: index }, `add ${inline(items)} to ${label}`),
      );
      continue;
    }
    for (const item of items) {
      if (removed)
        steps.push(
          stepIn(
            manifest,
            { action: 'delete', path: [...path, index] },
            `remove ${inline(item)} from ${label}`,
          ),
        );
      index++;
    }
  }
  return steps.reverse();
}

/** A setting that the manifest leaves out differs only as a result of another, and follows that one. */
export function settingSteps(
  kind: Kind,
  manifest: Manifest,
  found: Json | undefined,
  { path: label, before, after }: SettingChange,
): Step[] {
  const path = label.split('.');
  const written = valueAt(manifest.spec, path);
  if (written === undefined) return [];
  if (before === undefined) {
    // What is gone may be a whole entry of a mapping, such as a device, of which this is one field.
    const depth = path.findIndex((_, index) => valueAt(found, path.slice(0, index + 1)) === undefined);
    const gone = path.slice(0, depth + 1);
    return [stepIn(manifest, { action: 'delete', path: gone }, `delete ${gone.join('.')}`)];
  }
  if (!isList(written) || !isList(before) || !isList(after))
    return [stepIn(manifest, { action: 'set', path, value: before }, `set ${label} to ${inline(before)}`)];
  // A last item that the vendor adds by itself stays unwritten.
  const isImplied = after.length === written.length + 1 && equal(after.at(-1), before.at(-1));
  const schema = path.reduce((outer: Schema, key) => fieldSchema(outer, key) ?? {}, kind.schema);
  return itemSteps(manifest, path, written, isImplied ? before.slice(0, -1) : before, schema.items ?? {});
}
