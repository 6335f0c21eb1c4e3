import type { UserTemplateSpec } from '../../../generated/unity/UserTemplate.js';
import { either, probeConnection, probeOf, type Outcome } from '../../../http/probes.js';
import type { LiveBackendConfig, Probe } from '../../../model/backend.js';
import { counted } from '../../../model/names.js';
import { RingfenceError } from '../../../model/problems.js';
import { objectsOf, type State } from '../../../model/state.js';
import { rightsOf } from '../access/rights.js';
import { privilege, privilegeKey, privilegesIn } from '../catalogue.js';
import { factoryObject } from '../installed.js';
import { kinds } from '../kinds/index.js';
import { usersOf, voicemailTemplate } from '../objects.js';
import { licencesUsed } from '../rules/limits.js';
import { unwordedPaths } from '../rules/unworded.js';
import { operationFor } from './check.js';
import { ifOffered, Refusal, type Cupi } from './cupi.js';
import type { Reading } from './read.js';

/** An error's own message may hold names. */
function failure(error: unknown): Outcome {
  if (!(error instanceof RingfenceError)) throw error;
  if (!(error instanceof Refusal))
    return ['failed', 'A reply was incomplete or could not be read. Run plan to see which.'];
  return [
    'failed',
    `The server refused a read (HTTP ${error.status}).${error.status === 403 ? ' The account needs a role with read access.' : ''}`,
  ];
}

function rights(state: State): Outcome {
  const { account = '' } = state;
  if (!usersOf(state).has(account)) return ['untested', 'The server does not list the account.'];
  const may = rightsOf(state);
  const refused = Object.entries(operationFor).filter(([, operation]) => may(operation).verdict !== 'yes');
  return either(
    refused.length === 0,
    'It may.',
    `It may not change: ${refused.map(([kind]) => kind).join(', ')}.`,
  );
}

function catalogue(state: State): Outcome {
  if (Object.keys(state.facts.systemRoles ?? {}).length === 0)
    return ['warning', "The server lists none, so the guide's catalogue is used."];
  const offered = new Set(privilegesIn(state).map(privilegeKey));
  const missing = Object.values(privilege).filter((name) => !offered.has(privilegeKey(name)));
  return either(missing.length === 0, `It lists ${offered.size}.`, `It lacks: ${missing.join('; ')}.`);
}

function vocabulary(state: State): Outcome {
  // The keys of a page can be a site's own names, so only the top-level field is given.
  const fields = kinds.flatMap((kind) =>
    [...objectsOf(state, kind.name).values()].flatMap(({ spec }) =>
      unwordedPaths(kind, spec).map(([field]) => `${kind.name} ${field}`),
    ),
  );
  return either(
    fields.length === 0,
    'All do.',
    `Not so for ${counted(fields.length, 'value')}, in: ${[...new Set(fields)].join(', ')}. Import leaves them out.`,
  );
}

async function paging(cupi: Cupi): Promise<Outcome> {
  const [first, second] = await Promise.all([cupi.page('coses', 1, 1), cupi.page('coses', 1, 2)]);
  const distinct =
    first.rows.length === 1 &&
    second.rows.length === 1 &&
    first.rows[0]?.ObjectId !== second.rows[0]?.ObjectId;
  return either(distinct, 'Two pages of one row each differ.', 'The server ignores the page size or number.');
}

async function licences({ site, state }: Reading): Promise<Outcome> {
  const counts = await ifOffered(site.cupi.list('licensestatuscounts'));
  const used = counts?.find(({ TagName }) => TagName === 'LicSubscribersMax')?.Count;
  if (used === undefined) return ['untested', 'The server reports no licence use.'];
  const { mailbox } = licencesUsed(state);
  return either(
    Number(used) === mailbox,
    `Both count ${mailbox}.`,
    `The server counts ${used}, ringfence ${mailbox}.`,
  );
}

function assumptions(reading: Reading): Record<string, () => Outcome | Promise<Outcome>> {
  const { site, state } = reading;
  const template = factoryObject<UserTemplateSpec>(state, 'UserTemplate', voicemailTemplate)?.spec;
  return {
    'The account may change every kind': () => rights(state),
    'Lists come in pages': () => paging(site.cupi),
    "The server has the guide's privileges": () => catalogue(state),
    'Custom roles have an API': () =>
      either(!site.lacks.has('customroles'), 'They do.', 'They cannot be managed on this release.'),
    'One list has every role assignment': () => {
      if (site.assignments === 'each user')
        return ['warning', 'It does not, so every user is asked, which is slow.'];
      return site.assignments === 'policies'
        ? ['ok', 'It does.']
        : ['untested', 'It shows no holder of a custom role. Give this account any custom role to find out.'];
    },
    'Accounts without a mailbox have an API': () =>
      either(
        !site.lacks.has('adminusers'),
        'They do.',
        'That needs 12.5 SU3. Their roles can still be managed.',
      ),
    "A template's password settings can be read": () =>
      either(
        !site.lacks.has('template credentials'),
        'They can.',
        'They cannot, so passwordSettings is refused.',
      ),
    "A template's schedule can be read": () =>
      either(
        template?.schedule !== undefined,
        'It can.',
        'Neither the template nor its call handler has one.',
      ),
    'A template has the seven greetings': () =>
      either(Object.keys(template?.greetings ?? {}).length === 7, 'It does.', 'Some have other names.'),
    'Settings have values that a manifest can state': () => vocabulary(state),
    'Mailbox licences are counted as the server counts them': () => licences(reading),
    'Writes take effect as documented': () => [
      'untested',
      'Only a write can show this. Every apply is read back.',
    ],
  };
}

export async function diagnose(
  cupi: Cupi,
  config: LiveBackendConfig,
  read: () => Promise<Reading>,
): Promise<Probe[]> {
  const { probes, connected, value, error } = await probeConnection(
    config,
    async () => (await ifOffered(cupi.get('version/product'))) ?? cupi.get('version'),
  );
  const add = (assumption: string, outcome: Outcome): void => void probes.push(probeOf(assumption, outcome));
  if (!connected) return probes;
  const version = /^\d[\d.-]*/.exec(value?.version ?? '')?.[0];
  add(
    'The server reports its version',
    error ? failure(error) : either(version !== undefined, `It is ${version}.`, 'Its reply has none.'),
  );

  const reading = await read().catch(failure);
  add('Every kind can be read', 'site' in reading ? ['ok', 'Every list matched its total.'] : reading);
  for (const [assumption, test] of Object.entries('site' in reading ? assumptions(reading) : {}))
    add(assumption, await Promise.resolve().then(test).catch(failure));
  return probes;
}
