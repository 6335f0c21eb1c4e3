import { LostReply } from '../../../model/backend.js';
import type { Change } from '../../../model/change.js';
import { own } from '../../../model/json.js';
import type { Kind } from '../../../model/kind.js';
import { caseless } from '../../../model/names.js';
import { RingfenceError } from '../../../model/problems.js';
import type { Row } from '../wire.js';
import { Refusal } from './cupi.js';
import type { Site } from './site.js';

type Secrets = Change['secrets'];

async function findAccount({ cupi }: Site, list: string, alias: string): Promise<string | undefined> {
  const rows = await cupi.list(`${list}?query=${encodeURIComponent(`(Alias is ${alias})`)}`);
  return rows.find(({ Alias = '' }) => caseless(Alias) === caseless(alias))?.ObjectId;
}

/**
 * Creates a user or template, which then is in `list`. `request` gives its id if the reply has it. A lost reply
 * is settled here, by reading, because what must follow the creation includes secrets, and a later read could
 * not show that they are missing.
 */
export async function createAccount(
  site: Site,
  kind: Kind,
  list: string,
  alias: string,
  request: () => Promise<string | undefined>,
): Promise<string> {
  let failure = new RingfenceError(`the server accepted "${alias}", but does not list it.`);
  const replied = await request().catch((error: unknown) => {
    if (!(error instanceof LostReply)) throw error;
    failure = error;
  });
  const id = replied ?? (await findAccount(site, list, alias));
  if (id === undefined) throw failure;
  site.ids.add(kind.name, id, alias);
  return id;
}

/** Cisco notes that a credential takes edits only while it need not be changed at sign-in. */
export async function putCredential({ cupi }: Site, path: string, fields: Row): Promise<void> {
  try {
    await cupi.put(path, fields);
  } catch (error) {
    if (!(error instanceof Refusal) || error.status !== 400) throw error;
    const rule = 'Credentials' in fields ? ' The value must meet its authentication rule.' : '';
    throw new RingfenceError(
      `${error.message}${rule} Some servers allow this only with "mustChange: false" in the template.`,
    );
  }
}

/** `account` is the path of a user or template. */
export async function sendSecrets(site: Site, account: string, secrets: Secrets): Promise<void> {
  for (const [field, variable] of Object.entries(secrets ?? {})) {
    const Credentials = own(site.env, variable);
    if (!Credentials)
      throw new RingfenceError(`the environment variable ${variable}, which ${field} names, is not set.`);
    await putCredential(site, `${account}/credential/${field.endsWith('pinEnv') ? 'pin' : 'password'}`, {
      Credentials,
    });
  }
}
