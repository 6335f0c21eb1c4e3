import type { Change, Step } from '../../../model/change.js';
import type { Spec } from '../../../model/state.js';
import { user, type NewUser } from '../kinds/user.js';
import type { Row } from '../wire.js';
import { createAccount, sendSecrets } from './creation.js';
import { keepUser, type Site } from './site.js';
import { changedPart, encode } from './translate.js';
import { withoutRoles } from './write-roles.js';

export function userPath({ users }: Site, id: string): string {
  return `${users.get(id)?.CallHandlerObjectId ? 'users' : 'adminusers'}/${id}`;
}

async function putUser(site: Site, id: string, fields: Row): Promise<void> {
  await site.cupi.put(userPath(site, id), fields);
  keepUser(site, { ...site.users.get(id), ...fields });
}

/** A class has no list of members: each user points at theirs, so leaving one takes no write. */
export async function moveUsers(
  site: Site,
  CosObjectId: string,
  step: Step & { after: Spec },
): Promise<void> {
  const had = new Set(step.action === 'update' ? (step.before.members as string[] | undefined) : []);
  for (const member of (step.after.members ?? []) as string[]) {
    if (had.has(member)) continue;
    const id = site.ids.idOf('User', member);
    site.progress(`Moving users to ${step.name}: ${member}`);
    if (site.users.get(id)?.CosObjectId !== CosObjectId) await putUser(site, id, { CosObjectId });
  }
}

/**
 * The plan leaves each extension with one user, so whoever holds this one now is about to be deleted or
 * renumbered. They wait on a spare number, which lets two users swap, or a joiner replace a leaver.
 */
async function freeExtension(
  site: Site,
  taker: string | undefined,
  extension: string,
  partition: () => Promise<string | undefined>,
): Promise<void> {
  const holders = (site.extensions.get(extension) ?? []).filter(
    (id) => id !== taker && site.users.get(id)?.DtmfAccessId === extension,
  );
  const wanted = holders.length > 0 ? await partition() : undefined;
  const holder = holders.find((id) => site.users.get(id)?.PartitionObjectId === wanted);
  if (holder === undefined) return;
  let spare = 999_999_000;
  while (site.extensions.has(String(spare))) spare++;
  await putUser(site, holder, { DtmfAccessId: String(spare) });
}

async function createUser(site: Site, Alias: string, spec: NewUser, row: Row): Promise<string> {
  const { cupi, ids } = site;
  const { template = '', mailbox, fromDirectory, classOfService, withheldRoles = [] } = spec;
  const { MailboxStoreObjectId: store, ...fields } = row;
  const templatePartition = async (): Promise<string | undefined> =>
    (await cupi.get(`usertemplates/${ids.idOf('UserTemplate', template)}`)).PartitionObjectId;
  const partition = async (): Promise<string | undefined> =>
    (fromDirectory ? undefined : fields.PartitionObjectId) ?? templatePartition();
  if (fields.DtmfAccessId) await freeExtension(site, undefined, fields.DtmfAccessId, partition);

  const list = mailbox ? 'users' : 'adminusers';
  const query = `templateAlias=${encodeURIComponent(template)}`;
  const joins = classOfService && { CosObjectId: ids.idOf('ClassOfService', classOfService) };
  const local = (): Promise<string> =>
    cupi.post(`${list}?${query}${store ? `&MailboxStoreObjectId=${store}` : ''}`, {
      Alias,
      ...fields,
      ...joins,
    });
  const imported = async (): Promise<undefined> => {
    const person = { pkid: ids.idOf('directory user', Alias), dtmfAccessId: fields.DtmfAccessId };
    await cupi.submit(`import/users/ldap?${query}`, person);
  };
  return withoutRoles(site, template, withheldRoles, () =>
    createAccount(site, user, list, Alias, fromDirectory ? imported : local),
  );
}

/**
 * An import takes nothing but the extension, not even the alias's letter case, and a creation may ignore the
 * class. The rest follows at once.
 */
async function completeUser(
  site: Site,
  id: string,
  spec: NewUser,
  fields: Row & { Alias: string },
): Promise<void> {
  const made = await site.cupi.get(`users/${id}`);
  keepUser(site, made);
  const joins = spec.classOfService && { CosObjectId: site.ids.idOf('ClassOfService', spec.classOfService) };
  const wanted = Object.entries({ ...(spec.fromDirectory && fields), ...joins });
  const lacking = wanted.filter(([name, value]) => value !== (made[name] ?? ''));
  if (lacking.length > 0) await putUser(site, id, Object.fromEntries(lacking));
}

async function updateUser(site: Site, id: string, { extension }: NewUser, changed: Row): Promise<void> {
  const present = site.users.get(id) ?? {};
  const fields =
    extension === present.DtmfAccessId || !extension ? changed : { ...changed, DtmfAccessId: extension };
  const partition = fields.PartitionObjectId ?? present.PartitionObjectId;
  if (extension && (fields.DtmfAccessId ?? fields.PartitionObjectId))
    await freeExtension(site, id, extension, () => Promise.resolve(partition));
  if (Object.keys(fields).length > 0) await putUser(site, id, fields);
}

export async function writeUser(
  site: Site,
  name: string,
  before: Spec | undefined,
  after: NewUser,
  secrets: Change['secrets'],
): Promise<void> {
  const parts = encode(user.schema, changedPart(before ?? {}, after), site.ids);
  const fields = parts.get('') ?? {};
  const id = before ? site.ids.idOf('User', name) : await createUser(site, name, after, fields);
  if (before) await updateUser(site, id, after, fields);
  else if (after.mailbox) await completeUser(site, id, after, { ...fields, Alias: name });
  else keepUser(site, { ObjectId: id });
  await sendSecrets(site, `users/${id}`, secrets);
  const handler = parts.get('handler');
  if (handler)
    await site.cupi.put(`handlers/callhandlers/${site.users.get(id)?.CallHandlerObjectId}`, handler);
}
