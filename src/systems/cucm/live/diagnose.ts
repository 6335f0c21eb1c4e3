import { HttpFailure } from '../../../http/failures.js';
import { either, probeConnection, probeOf, type Outcome } from '../../../http/probes.js';
import type { LiveBackendConfig, Probe } from '../../../model/backend.js';
import { caseless, counted, loose } from '../../../model/names.js';
import { RingfenceError } from '../../../model/problems.js';
import type { State } from '../../../model/state.js';
import { mayUse } from '../access/account.js';
import { documentedResources } from '../catalogue/applications.js';
import { factory } from '../catalogue/factory.js';
import { catalogueOf } from '../catalogue/resources.js';
import { factsOf, groupsOf, highestRank, ownAccount, rolesOf } from '../cluster.js';
import { axlRole, groupsOfUnknownRoles } from '../catalogue/standard.js';
import { bitOf } from '../privileges.js';
import { AxlFault, AxlUnusable, type Axl } from './axl.js';
import { overlapScreen } from './overlap.js';
import { readCluster, type Reading } from './read.js';
import { IncompleteRead, type Sql } from './sql.js';
import { stateOf } from './translate.js';

type Test = (state: State, reading: Reading, config: LiveBackendConfig) => Outcome;

/** Values from a server could hold anything, and the summary is for pasting in public. */
const shown = (value: string | undefined): string =>
  value !== undefined && /^\w{1,10}$/.test(value) ? value : 'not shown';

const tests: Readonly<Record<string, Test>> = {
  'The account may write': (state) =>
    either(
      mayUse(state, 'AXL'),
      'It is allowed the AXL Database API.',
      `It is not allowed the AXL Database API, so it can plan but not apply. Give it ${axlRole}.`,
    ),
  'The account has the highest rank': (state) => {
    const rank = ownAccount(state)?.rank ?? highestRank;
    return either(
      rank === highestRank,
      'It has rank 1.',
      `It has rank ${rank}, so it cannot set ranks or regroup users above it.`,
    );
  },
  'The cluster has user ranks': (state) => {
    const { ranks = [] } = factsOf(state);
    return either(
      ranks.length > 0,
      `It defines ${ranks.join(', ')}.`,
      'This release has none, so manifests cannot set any.',
    );
  },
  'Permission bits without a name are kept': (state) => {
    const custom = [...rolesOf(state).values()].filter(({ builtIn }) => !builtIn);
    const odd = custom.filter(({ spec }) => Object.keys(spec.privileges ?? {}).some(bitOf)).length;
    return ['ok', `They are set in ${counted(odd, 'custom role')}.`];
  },
  'The account may read credential policies': (_, { policies }) =>
    either(
      policies.length > 0,
      `It read ${counted(policies.length, 'policy', 'policies')}.`,
      'CUCM refused, so manifests cannot declare any and scan does not check them.',
    ),
  'The documented resources exist': (state) => {
    const { applications } = catalogueOf(state);
    const absent = Object.entries(documentedResources).flatMap(([id, names]) =>
      names.filter(
        // Release 9.0 dropped this page.
        (name) =>
          name !== 'User and Phone add' &&
          !applications.some((application) => application.id === id && application.resource(name)),
      ),
    );
    const size = counted(applications.flatMap(({ resources }) => resources).length, 'resource');
    return either(
      absent.length === 0,
      `The catalogue has ${size}.`,
      `Among ${size}, ringfence misses ${absent.length}, so it may not recognise every sensitive page.`,
    );
  },
  'The documented standard roles and groups exist': (state) => {
    const absent = [rolesOf, groupsOf].flatMap((of) => {
      const present = new Set([...of(state).keys()].map(loose));
      return [...of(factory()).keys()].filter(
        (name) => !present.has(loose(name)) && !groupsOfUnknownRoles.includes(name),
      );
    });
    return either(
      absent.length === 0,
      'All of them do.',
      `This release lacks ${absent.length}. Plans use the server's own.`,
    );
  },
  'User IDs differ by more than letter case': (_, { tables: { users } }) => {
    const twins = users.length - new Set(users.map(({ userid }) => caseless(userid))).size;
    return either(
      twins === 0,
      'They all do.',
      `Case alone tells ${counted(twins, 'user')} from another, so manifests must spell those IDs exactly.`,
    );
  },
  'The overlap parameter has a familiar value': (_, { overlap: { meaning, value, valueType } }) => {
    const stored = `Its value is ${shown(value)} (type: ${shown(valueType)})`;
    return either(
      meaning !== undefined,
      `${stored}.`,
      `${stored}, so answers that depend on it are unknown.`,
    );
  },
  'The overlap parameter means what ringfence infers': (_, { overlap: { meaning } }) => [
    'untested',
    `ringfence reads it as ${meaning ?? 'unknown'}. Compare that with ${overlapScreen}.`,
  ],
  'Writes take effect': (_, __, { sqlWrites }) => [
    'untested',
    `Only a write can show it, so every apply is read back. SQL writes are ${sqlWrites === false ? 'forbidden' : 'allowed'}.`,
  ],
};

function withoutNames(error: unknown): string {
  if (error instanceof AxlFault)
    return `CUCM refused with AXL code ${error.code.replace(/[^-\d]/g, '') || 'unknown'}. Run a plan to see its words.`;
  if (error instanceof HttpFailure) return `It failed: ${error.detail}`;
  if (error instanceof AxlUnusable || error instanceof IncompleteRead) return error.message;
  if (error instanceof RingfenceError) return 'The reply could not be used. Run a plan to see why.';
  throw error;
}

export async function diagnose(axl: Axl, sql: Sql, config: LiveBackendConfig): Promise<Probe[]> {
  const { probes, value: version, error } = await probeConnection(config, () => axl.version());
  const skipped: Outcome = ['untested', 'Another test failed first.'];
  const add = (assumption: string, outcome: Outcome): void => void probes.push(probeOf(assumption, outcome));

  const release =
    version && `CUCM ${version.build ?? 'of an unknown build'}, with AXL schema ${version.schema}`;
  const supported = either(
    !(parseFloat(version?.build ?? '') >= 16),
    `${release}.`,
    `${release}. It is newer than ringfence knows.`,
  );
  add(
    'The account may use AXL, on a supported release',
    version ? supported : error ? ['failed', withoutNames(error)] : skipped,
  );

  let reading: Reading | undefined;
  let read = skipped;
  try {
    reading = version && (await readCluster(axl, sql));
  } catch (failure) {
    read = ['failed', withoutNames(failure)];
  }
  if (reading) {
    const { roles, groups, users, groupUsers } = reading.tables;
    const sizes = [
      counted(roles.length, 'role'),
      counted(groups.length, 'group'),
      counted(users.length, 'end user'),
      counted(groupUsers.length, 'membership'),
    ];
    read = ['ok', `Read ${sizes.join(', ')}.`];
  }
  add('SQL gives the expected tables and columns, complete', read);

  const state = reading && stateOf(reading, config.username);
  for (const [assumption, test] of Object.entries(tests))
    add(assumption, state && reading ? test(state, reading, config) : skipped);
  return probes;
}
