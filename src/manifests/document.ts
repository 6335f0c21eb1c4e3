import envelopeFile from '../../schemas/manifest.json' with { type: 'json' };
import type { Envelope } from '../generated/manifest.js';
import type { Kind, Manifest } from '../model/kind.js';
import { didYouMean, loose } from '../model/names.js';
import type { Locate } from '../model/problems.js';
import { loadSchema } from '../model/schema.js';
import type { Spec } from '../model/state.js';
import type { System } from '../model/system.js';
import { checked } from './check.js';
import type { Report } from './convert.js';
import { ownKinds, ownVersion, peopleKinds } from './own-kinds.js';
import type { Raw } from './values.js';

export const envelopeSchema = loadSchema(envelopeFile);

const none: readonly string[] = [];

/** Everything that a target's documents may be, with the `apiVersion` of each. No system means the `people` folders. */
export function documentKinds(system?: System): { apiVersion: string; kind: Kind }[] {
  const own = (kind: Kind): { apiVersion: string; kind: Kind } => ({ apiVersion: ownVersion, kind });
  if (system === undefined) return peopleKinds.map(own);
  const tables = (system.tables ?? []).map(({ name, schema }) => ({ name, schema }));
  return [
    ...[...system.kinds, ...tables].map((kind) => ({ apiVersion: `${system.name}/v1`, kind })),
    ...Object.values(ownKinds).map(own),
  ];
}

function checkMetadata({ name, additive = [] }: Envelope['metadata'], kind: Kind, report: Report): void {
  if (kind.maxNameLength !== undefined && [...name].length > kind.maxNameLength) {
    report(['metadata', 'name'], `the name is too long. Use at most ${kind.maxNameLength} characters.`);
  }
  const lists = Object.keys(kind.lists ?? {});
  for (const field of additive.filter((field) => !lists.includes(field))) {
    const otherwise = lists.length > 0 ? `Its lists are: ${lists.join(', ')}.` : 'Remove additive.';
    report(
      ['metadata', 'additive', field],
      `${kind.name} has no list "${field}". ${didYouMean(field, lists, otherwise)}`,
    );
  }
}

/** Returns a function that turns a parsed document into a manifest, or reports why it cannot. */
export function manifestReader(
  system: System | undefined,
): (raw: Raw, locate: Locate, report: Report) => Manifest | undefined {
  const kinds = documentKinds(system);
  const names = kinds.map(({ kind }) => kind.name);
  const versions = kinds.map(({ apiVersion }) => apiVersion);
  return (raw, locate, report) => {
    const envelope = checked<Envelope>(raw, envelopeSchema, report);
    if (envelope === undefined) return undefined;
    const version = envelope.apiVersion.toLowerCase();
    const found =
      kinds[names.indexOf(envelope.kind)] ??
      kinds.find(({ kind }) => loose(kind.name) === loose(envelope.kind));
    if (found?.apiVersion === ownVersion && version !== ownVersion) {
      report(['apiVersion'], `a ${found.kind.name} belongs to no phone system. Write "${ownVersion}".`);
      return undefined;
    }
    if (system === undefined && found === undefined) {
      const fix = didYouMean(envelope.kind, names, "Move this document to a target's manifests.");
      report(['kind'], `the people folders hold only ${names.join(' and ')}, not "${envelope.kind}". ${fix}`);
      return undefined;
    }
    if (system && (found ? found.apiVersion !== version : !versions.includes(version))) {
      const wanted = found?.apiVersion ?? `${system.name}/v1`;
      report(
        ['apiVersion'],
        `apiVersion "${envelope.apiVersion}" does not fit here: this is a ${system.name} target. Write "${wanted}", or move the document to another target's folder.`,
      );
      return undefined;
    }
    if (found === undefined) {
      report(
        ['kind'],
        `unknown kind "${envelope.kind}". ${didYouMean(envelope.kind, names, `The kinds are: ${names.join(', ')}.`)}`,
      );
      return undefined;
    }
    const { kind } = found;
    checkMetadata(envelope.metadata, kind, report);
    const spec = checked<Spec>((envelope.spec ?? {}) as Raw, kind.schema, report, ['spec']);
    const { name, previousNames = none, additive = none } = envelope.metadata;
    return spec && { kind: kind.name, name, previousNames, additive, spec, locate };
  };
}
