import type { Connection, ConnectionOptions, LiveBackend, ReadScope } from '../../../model/backend.js';
import { check } from './check.js';
import { openCupi } from './cupi.js';
import { diagnose } from './diagnose.js';
import { findObstacles } from './obstacles.js';
import { readSite, type Reading } from './read.js';
import { writeStep } from './write.js';

function connect(options: ConnectionOptions): Connection {
  const cupi = openCupi(options);
  const reassigned = new Set<string>();
  let latest: Reading | undefined;
  const read = async (scope: ReadScope = {}): Promise<Reading> =>
    (latest = await readSite(cupi, options, scope, reassigned));

  return {
    read: async (scope) => (await read(scope)).state,
    async write(step) {
      await writeStep((latest ?? (await read())).site, step);
      return 'done';
    },
    obstacles: async (changes) => findObstacles((latest ?? (await read())).site, changes),
    diagnose: () => diagnose(cupi, options.config, read),
    close: () => cupi.close(),
  };
}

export const unityBackend: LiveBackend = { check, connect };
