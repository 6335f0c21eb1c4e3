import { documentKinds, envelopeSchema } from '../../manifests/document.js';
import type { Schema } from '../../model/schema.js';
import type { System } from '../../model/system.js';
import { configSchema } from '../../project/config.js';

const $schema = 'http://json-schema.org/draft-07/schema#';
const ownKeywords = [
  '$id',
  '$schema',
  'title',
  'patternHint',
  'refused',
  'onlyFor',
  'wire',
  'class',
  'stronger',
  'weakest',
  'strongest',
  'format',
];

/** The schema in standard keywords only, so that any validator takes it. */
function standard(schema: Schema): Schema {
  const { properties, additionalProperties, items, anyOf } = schema;
  const fields = Object.entries(properties ?? {}).map(([name, field]) => [name, standard(field)] as const);
  return {
    ...Object.fromEntries(Object.entries(schema).filter(([keyword]) => !ownKeywords.includes(keyword))),
    ...('format' in schema && schema.format === 'date' && { pattern: '^\\d{4}-\\d\\d-\\d\\d$' }),
    ...(properties && { properties: Object.fromEntries(fields) }),
    ...(additionalProperties && { additionalProperties: standard(additionalProperties) }),
    ...(items && { items: standard(items) }),
    ...(anyOf && { anyOf: anyOf.map(standard) }),
  };
}

/** One self-contained JSON Schema for every document of a system's manifests, or else of people's. */
export function manifestEditorSchema(system?: System): object {
  const kinds = documentKinds(system);
  const { properties = {}, ...envelope } = standard(envelopeSchema);
  return {
    $schema,
    title: `ringfence manifest (${system?.name ?? 'people'})`,
    ...envelope,
    properties: {
      ...properties,
      apiVersion: { ...properties.apiVersion, enum: [...new Set(kinds.map(({ apiVersion }) => apiVersion))] },
      kind: { ...properties.kind, enum: kinds.map(({ kind }) => kind.name) },
    },
    allOf: kinds.map(({ apiVersion, kind }) => ({
      if: { properties: { kind: { const: kind.name } }, required: ['kind'] },
      then: { properties: { apiVersion: { const: apiVersion }, spec: standard(kind.schema) } },
    })),
  };
}

export function configEditorSchema(): object {
  return { $schema, title: 'ringfence.yaml', ...standard(configSchema) };
}
