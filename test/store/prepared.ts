import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { project } from '../support/project.js';

/** Builds a project the first time that it is asked for, and gives every test a copy of its own. */
export function prepared(build) {
  let files;
  return async () => {
    if (files === undefined) {
      const { dir } = await build();
      const paths = readdirSync(dir, { recursive: true }).filter((path) =>
        statSync(join(dir, path)).isFile(),
      );
      files = Object.fromEntries(paths.map((path) => [path, readFileSync(join(dir, path))]));
    }
    return project(files);
  };
}
