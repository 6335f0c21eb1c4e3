import type { Device } from '../../../generated/unity/UserTemplate.js';
import type { JsonObject } from '../../../model/json.js';
import { sortedSet } from '../../../model/names.js';
import { RingfenceError } from '../../../model/problems.js';
import type { Resource } from '../../../model/state.js';
import { administratorPart, isDialled, userTemplate, type Collection } from '../kinds/template.js';
import { administratorTemplate, voicemailTemplate } from '../objects.js';
import { withoutIdleTargets } from '../rules/templates.js';
import type { Row } from '../wire.js';
import { ifOffered } from './cupi.js';
import { renaming } from './factory-objects.js';
import { idOf, isTrue, type Site } from './site.js';
import { collectionPages, entrySchema, handlerLists, listEntries } from './template-pages.js';
import { decode, decodeRow } from './translate.js';

type Part = readonly [at: string, row: Row | undefined];

async function readCredential({ cupi, lacks }: Site, id: string, type: string): Promise<Part[]> {
  const row = await ifOffered(cupi.get(`usertemplates/${id}/credential/${type}`));
  if (row === undefined) lacks.add('template credentials');
  return [[`credential/${type}`, row]];
}

function readMailboxParts(site: Site, template: Row): Promise<Part[]>[] {
  const { cupi } = site;
  const handler = `callhandlerprimarytemplates/${template.CallHandlerObjectId}`;
  return [
    readCredential(site, idOf(template), 'pin'),
    // Cisco's samples do not show whether the template or its handler has the schedule.
    cupi
      .get(handler)
      .then((row) => [['handler', { ScheduleSetObjectId: template.ScheduleSetObjectId, ...row }]]),
    cupi
      .list(`usertemplates/${idOf(template)}/usertemplatemessageactions`)
      .then(([row]) => [['actions', row]]),
    ...Object.entries(handlerLists).map(async ([list, key]) =>
      (await cupi.list(`${handler}/${list}`)).map((row): Part => [`handler/${list}/${row[key]}`, row]),
    ),
  ];
}

function withOneAddress({ phoneNumber, phoneSystem, emailAddress, ...device }: Device): Device {
  return isDialled(device)
    ? { ...device, phoneNumber, ...(phoneSystem && { phoneSystem }) }
    : { ...device, emailAddress };
}

async function readCollection(site: Site, id: string, page: Collection): Promise<JsonObject> {
  const rows = await ifOffered(listEntries(site, id, page));
  const entries = rows?.map((row) => {
    const key = collectionPages[page].keyOf(row, site);
    const entry = decodeRow(entrySchema(page), row, site.ids);
    if (row.ConnectorFactoryObjectId) site.ids.add('video service', row.ConnectorFactoryObjectId, key);
    return [key, page === 'notificationDevices' ? withOneAddress(entry) : entry] as const;
  });
  return entries ? { [page]: Object.fromEntries(entries) } : {};
}

function roleOf({ ids }: Site, { RoleObjectId }: Row, template: string): string {
  const name = ids.nameOf('Role', RoleObjectId);
  if (name !== undefined) return name;
  throw new RingfenceError(
    `A role of the template "${template}" is not in the server's list. Run the command again.`,
  );
}

/** Any alias can be edited, so the administrator template is known by having no mailbox. */
const givesMailbox = (row: Row): boolean => Boolean(row.CallHandlerObjectId || row.CosObjectId);

/** A list row lacks a few fields. `main` says whether the main list has it. */
async function wholeRow({ cupi }: Site, listed: Row, main: boolean): Promise<Row> {
  const row =
    main || givesMailbox(listed) ? undefined : await cupi.get(`userdefaulttemplates/${idOf(listed)}`);
  return row && !givesMailbox(row) ? row : cupi.get(`usertemplates/${idOf(listed)}`);
}

async function readTemplate(site: Site, row: Row): Promise<Resource> {
  const { cupi, ids } = site;
  const id = idOf(row);
  const name = ids.nameOf('UserTemplate', id) ?? '';
  const mailbox = givesMailbox(row);
  const pages = mailbox ? (Object.keys(collectionPages) as Collection[]) : [];
  const [assignments, parts, collections] = await Promise.all([
    cupi.list(`usertemplates/${id}/usertemplateroles`),
    Promise.all([readCredential(site, id, 'password'), ...(mailbox ? readMailboxParts(site, row) : [])]),
    Promise.all(pages.map((page) => readCollection(site, id, page))),
  ]);
  const rows = new Map<string, Row | undefined>([['', row], ...parts.flat()]);
  const roles = sortedSet(assignments.map((assignment) => roleOf(site, assignment, name)));
  const settings = { ...decode(userTemplate.schema, (at) => rows.get(at), ids), roles };
  const spec = collections.reduce((all, page) => ({ ...all, ...page }), settings);
  return {
    name,
    spec: mailbox ? withoutIdleTargets(spec) : administratorPart(spec),
    ...(isTrue(row.Undeletable) && { builtIn: true, ...renaming(site, id, name) }),
  };
}

/** The main list may leave out the factory's templates, and always leaves out the administrator one. */
export async function readTemplates(site: Site): Promise<Resource[]> {
  const [custom, factory] = await Promise.all([
    site.cupi.list('usertemplates'),
    ifOffered(site.cupi.list('userdefaulttemplates')),
  ]);
  const main = new Set(custom.map(idOf));
  const listed = new Map(custom.map((row) => [idOf(row), row]));
  for (const row of factory ?? []) listed.set(idOf(row), { ...row, Undeletable: 'true' });
  for (const [id, { Alias = '' }] of listed) site.ids.add('UserTemplate', id, Alias);
  const rows = await Promise.all(
    Array.from(listed, async ([id, row]): Promise<Row> => ({
      ...(await wholeRow(site, row, main.has(id))),
      ObjectId: id,
      Undeletable: row.Undeletable,
    })),
  );
  for (const alias of [voicemailTemplate, administratorTemplate]) {
    const fitting = rows.filter(
      (row) => isTrue(row.Undeletable) && givesMailbox(row) === (alias === voicemailTemplate),
    );
    const [only, other] = fitting;
    const found = other ? fitting.find((row) => row.Alias === alias) : only;
    if (found) site.installed.set(idOf(found), alias);
  }
  return Promise.all(rows.map((row) => readTemplate(site, row)));
}
