import { test } from 'vitest';

/** All of a table of slow cases in CI, and otherwise the rows at these places. */
export const sample = (rows, ...places) => (process.env.CI ? rows : places.map((place) => rows[place]));

/** Takes seconds, mostly to start processes, and has a quicker neighbour. It runs where `CI` is set. */
export const slowTest = test.runIf(process.env.CI);
