import { dirname } from 'node:path';
import { ldifExport } from '../../directories/ldif-export.js';
import { readGroup } from '../../directories/membership.js';
import type { Reading } from '../../directories/reading.js';
import type { Server } from '../../directories/server.js';
import { formOf } from '../../directories/sources.js';
import type { TeamSource } from '../../generated/ringfence/Team.js';
import { own } from '../../model/json.js';
import { entryOf } from '../../model/memo.js';
import { RingfenceError, type Diagnostic } from '../../model/problems.js';
import { projectPath, type Project } from '../../project/project.js';

export interface Readers {
  /** `manifest` is the file that names the source. */
  read(source: TeamSource, manifest: string): Promise<Reading>;
  close(): Promise<void>;
}

async function connect({ config, env, root, locate, onTrace }: Project, name: string): Promise<Server> {
  const directory = own(config.directories, name);
  const password = directory && own(env, directory.passwordEnv);
  if (!password)
    throw new RingfenceError(
      `the environment variable ${directory?.passwordEnv} is not set. Put the password of "${directory?.bindDn}" in it.`,
      locate(['directories', name, 'passwordEnv']),
    );
  const { openServer } = await import('../../directories/server.js');
  const caFile = directory.caFile && projectPath(root, directory.caFile);
  const trace = (message: string): void => onTrace(`${name}: ${message}`);
  return openServer({ config: { ...directory, caFile }, password, trace }).catch((error: unknown) => {
    if (!(error instanceof RingfenceError)) throw error;
    throw new RingfenceError(`directory "${name}": ${error.message}`, locate(['directories', name]));
  });
}

/** Each server is signed in to once, even when that fails: more tries could lock the account. */
export function readersFor(project: Project): Readers {
  const now = project.now();
  const servers = new Map<string, Promise<Server>>();
  const exports = new Map<string, ReturnType<typeof ldifExport>>();
  return {
    async read(source, manifest) {
      const { directory, group = '', column = '', userAttribute, encoding } = source;
      if (directory !== undefined)
        return readGroup(await entryOf(servers, directory, () => connect(project, directory)), group, now);
      const file = projectPath(dirname(manifest), source.file ?? '');
      const { decode } = await import('../../manifests/csv.js');
      const textOf = (): string => {
        const warnings: Diagnostic[] = [];
        const text = decode(file, encoding, warnings);
        project.onWarnings(warnings);
        return text;
      };
      if (formOf(source) === 'csv')
        return (await import('../../directories/csv-export.js')).readCsvExport(textOf(), file, column, now);
      const key = JSON.stringify([file, userAttribute, encoding]);
      return entryOf(exports, key, () => ldifExport(textOf(), file, userAttribute))(group, now);
    },
    async close() {
      for (const server of await Promise.allSettled(servers.values()))
        if (server.status === 'fulfilled') await server.value.close();
    },
  };
}
