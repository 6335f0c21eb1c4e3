// A model says what a subject holds as a list of facts, such as "update Phone web pages". Where the vendor leaves a
// rule open, the model has one world for each reading. A fact is sure if every world has it, and possible if one does.

export const factOf = (subject, fact) => `${subject}: ${fact}`;
export const subjectOf = (line) => line.slice(0, line.indexOf(': '));

/** For each world, everything that everyone holds. */
export const holdings = (model, state) =>
  model.worlds.map(
    (world) =>
      new Set(
        model
          .subjects(state)
          .flatMap((subject) => model.held(state, subject, world).map((fact) => factOf(subject, fact))),
      ),
  );

export const minus = (lines, ...others) => [...lines].filter((line) => !others.some((set) => set.has(line)));

export function certainty(worlds) {
  const possible = new Set(worlds.flatMap((lines) => [...lines]));
  return { possible, sure: new Set([...possible].filter((line) => worlds.every((set) => set.has(line)))) };
}

/** What `after` has and `before` lacks. */
export const added = (before, after) =>
  certainty(after.map((lines, world) => new Set(minus(lines, before[world]))));

/** Every combination of the given values. */
export const combinations = (choices) =>
  Object.entries(choices).reduce(
    (worlds, [key, values]) => worlds.flatMap((world) => values.map((value) => ({ ...world, [key]: value }))),
    [{}],
  );

/** The fields in which `after` protects less than `before`. `strength` has a function for each field. */
export const weaker = (kind, before, after, strength) =>
  Object.entries(strength)
    .filter(([field, of]) => before && after && of(after[field]) < of(before[field]))
    .map(([field]) => `${kind} ${after.name} ${field} ${before[field]} to ${after[field]}`);

/** Both Cisco systems have these. Zero means no limit on failures or age, and a lock that never lifts by itself. */
export const CREDENTIAL_STRENGTH = {
  minLength: (length) => length,
  maxFailedSignIns: (count) => -(count || Infinity),
  lockoutMinutes: (minutes) => minutes || Infinity,
  expiryDays: (days) => -(days || Infinity),
};

export const byId = (objects, id) => objects.find((object) => object.id === id);
