/** All of a table of slow cases in CI, and otherwise the rows at these places. */
export const sample = (rows, ...places) => (process.env.CI ? rows : places.map((place) => rows[place]));
