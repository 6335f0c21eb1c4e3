import fc from 'fast-check';

export const oneOf = (...values) => fc.constantFrom(...values);
export const some = (values, maxLength = values.length) => fc.subarray(values, { maxLength });

/** `slotsOf('role', [1, 2], { name })` gives the slots `role.1.name` and `role.2.name`. */
export const slotsOf = (kind, ids, fields) =>
  Object.fromEntries(
    ids.flatMap((id) =>
      Object.entries(typeof fields === 'function' ? fields(id) : fields).map(([field, values]) => [
        `${kind}.${id}.${field}`,
        values,
      ]),
    ),
  );

/** Mostly the first name, so that a redraw creates, deletes or renames, at times in letter case only. */
export const nameSlot = (name) => oneOf(null, name, name, name, name.toUpperCase(), `${name} new`);

export const credentialSlots = {
  minLength: oneOf(6, 3, 10),
  maxFailedSignIns: oneOf(3, 0, 7),
  lockoutMinutes: oneOf(30, 0, 5),
  expiryDays: oneOf(180, 0, 30),
};

function nested(flat) {
  const kinds = {};
  for (const [path, value] of Object.entries(flat)) {
    const [kind, id, field] = path.split('.');
    ((kinds[kind] ??= {})[id] ??= { id })[field] = value;
  }
  const existing = (objects) => Object.values(objects).filter(({ name }) => name !== null);
  return Object.fromEntries(Object.entries(kinds).map(([kind, objects]) => [kind, existing(objects)]));
}

/** Two draws: a value for every slot, and the same with a few slots, or with many, drawn again. */
export function historiesOf(slots) {
  const edit = fc.oneof(
    ...Object.entries(slots).map(([path, values]) => fc.tuple(fc.constant(path), values)),
  );
  const edits = (maxLength) => fc.array(edit, { minLength: 1, maxLength, size: 'max' });
  return fc.record({ first: fc.record(slots), edits: fc.oneof(edits(4), edits(40), edits(150)) });
}

export const drawsOf = ({ first, edits }) => [
  nested(first),
  nested({ ...first, ...Object.fromEntries(edits) }),
];

export const document = (system, kind, { name }, spec, earlier = undefined, metadata = {}) => ({
  apiVersion: `${system}/v1`,
  kind,
  metadata: {
    name,
    ...(earlier && earlier.name !== name && { previousNames: [earlier.name] }),
    ...metadata,
  },
  spec: JSON.parse(JSON.stringify(spec)),
});

export const someChanged = (before, after, field) =>
  after.some((now) =>
    before.some((was) => was.id === now.id && JSON.stringify(was[field]) !== JSON.stringify(now[field])),
  );

export const gone = (before, after) => before.filter(({ id }) => !after.some((now) => now.id === id));
