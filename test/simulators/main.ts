import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startCucm } from './cucm/index.js';
import { startUcware } from './ucware/index.js';
import { startUnity } from './unity/index.js';

const PEOPLE = ['ana', 'bo', 'cy', 'dee', 'eli'];
const SYSTEMS = new Map(Object.entries({ cucm: startCucm, unity: startUnity, ucware: startUcware }));

const [system = '', ...flags] = process.argv.slice(2);
const livedIn = flags.includes('--lived-in');
const start = SYSTEMS.get(system);
if (!start || flags.length > Number(livedIn)) {
  console.error(`Usage: npm run simulate -- <${[...SYSTEMS.keys()].join('|')}> [--lived-in]`);
  process.exit(1);
}

const simulator = await start({ livedIn });
if (!livedIn) {
  simulator.addUsers(PEOPLE);
  if ('addApplicationUsers' in simulator) simulator.addApplicationUsers(['ticket-bot']);
}

const folder = await mkdtemp(join(tmpdir(), 'ringfence-simulator-'));
const caFile = join(folder, `${system}.pem`);
await writeFile(caFile, simulator.ca);

// Not `once`: npm passes on the Ctrl-C that the terminal has already sent.
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.on(signal, () => Promise.all([simulator.close(), rm(folder, { recursive: true, force: true })]));
}

const passwordEnv = `${system.toUpperCase()}_PASSWORD`;
const people = livedIn ? 'about 2,000 people' : `the users ${PEOPLE.join(', ')}`;
console.log(`A simulated ${system} is running with ${people}.

In ringfence.yaml, give a target with "system: ${system}" this backend:

    backend:
      type: live
      url: ${simulator.url}
      username: ${simulator.username}
      passwordEnv: ${passwordEnv}
      caFile: ${JSON.stringify(caFile)}

In the shell that runs ringfence:

    export ${passwordEnv}=${simulator.password}

Ctrl-C stops the simulator and discards its data.`);
