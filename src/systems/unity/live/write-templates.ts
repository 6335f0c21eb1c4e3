import type { Device, UserTemplateSpec } from '../../../generated/unity/UserTemplate.js';
import type { Change } from '../../../model/change.js';
import { equal, own, type JsonObject } from '../../../model/json.js';
import { isDialled, userTemplate, type Collection } from '../kinds/template.js';
import { administratorTemplate } from '../objects.js';
import type { Row } from '../wire.js';
import { createAccount, putCredential, sendSecrets } from './creation.js';
import { xmlOf } from './cupi.js';
import { idOf, type Site } from './site.js';
import { collectionPages, entrySchema, listEntries } from './template-pages.js';
import { changedPart, decodeRow, encode, encodeRow } from './translate.js';
import { writeAssignments } from './write-roles.js';

type Entries = Readonly<Record<string, JsonObject>>;

async function writeCollection(
  site: Site,
  template: Row,
  page: Collection,
  changed: Entries,
  removed: readonly string[],
): Promise<void> {
  if (Object.keys(changed).length + removed.length === 0) return;
  const { cupi, ids } = site;
  const layout = collectionPages[page];
  const rows = new Map(
    (await listEntries(site, idOf(template), page)).map((row) => [layout.keyOf(row, site), row]),
  );
  const body = (fields: Row): Row | string =>
    layout.element === undefined ? fields : xmlOf(layout.element, fields);
  // Devices are listed together, but written under their type.
  const pathOf = ({ type }: Device): string =>
    `usertemplates/${idOf(template)}/${layout.path}${type === undefined ? '' : `/usertemplate${type}devices`}`;
  const addressOf = (row: Row): string => `${pathOf(decodeRow(entrySchema(page), row, ids))}/${idOf(row)}`;

  for (const [key, { type, ...settings }] of Object.entries(changed)) {
    const [row, fields] = [rows.get(key), encodeRow(entrySchema(page), settings, ids)];
    const device = { type } as Device;
    if (row === undefined) {
      const phoneSystem = isDialled(device) && { MediaSwitchObjectId: template.MediaSwitchObjectId };
      await cupi.post(pathOf(device), body({ ...layout.identify(key, site), ...phoneSystem, ...fields }));
    } else if (Object.keys(fields).length > 0) await cupi.put(addressOf(row), body(fields));
  }
  for (const row of removed.map((key) => rows.get(key))) if (row) await cupi.remove(addressOf(row));
}

const isAdministrators = ({ installed }: Site, id: string): boolean =>
  installed.get(id) === administratorTemplate;

/** Where a template's own fields are written. */
export function templatePath(site: Site, id: string): string {
  return `${isAdministrators(site, id) ? 'userdefaulttemplates' : 'usertemplates'}/${id}`;
}

async function addressOfPart(site: Site, template: Row, at: string): Promise<string> {
  const own = `usertemplates/${idOf(template)}`;
  if (at === '') return templatePath(site, idOf(template));
  if (at === 'actions') {
    const [actions = {}] = await site.cupi.list(`${own}/usertemplatemessageactions`);
    return `${own}/usertemplatemessageactions/${idOf(actions)}`;
  }
  const below = at.split('/').slice(1).map(encodeURIComponent);
  return ['callhandlerprimarytemplates', template.CallHandlerObjectId, ...below].join('/');
}

async function writeParts(site: Site, template: Row, parts: Map<string, Row>): Promise<void> {
  const { ScheduleSetObjectId, ...handler } = parts.get('handler') ?? {};
  if (ScheduleSetObjectId !== undefined && template.ScheduleSetObjectId !== undefined)
    parts.set('', { ...parts.get(''), ScheduleSetObjectId }).set('handler', handler);
  for (const [at, fields] of parts) {
    if (at.startsWith('credential/') || Object.keys(fields).length === 0) continue;
    await site.cupi.put(await addressOfPart(site, template, at), fields);
  }
}

export async function writeTemplate(
  site: Site,
  Alias: string,
  before: UserTemplateSpec | undefined,
  after: UserTemplateSpec,
  secrets: Change['secrets'],
): Promise<void> {
  const { cupi, ids } = site;
  const changed = changedPart(before ?? {}, after);
  const parts = encode(userTemplate.schema, changed, ids);
  const source = `usertemplates?templateAlias=${encodeURIComponent(after.basedOn ?? '')}`;
  const id = before
    ? ids.idOf('UserTemplate', Alias)
    : await createAccount(site, userTemplate, 'usertemplates', Alias, () =>
        cupi.post(source, { Alias, DisplayName: after.displayName }),
      );
  const path = `usertemplates/${id}`;
  // Roles come first, so that a copy has its source's for as short a time as can be.
  if (!before || !equal(before.roles, after.roles)) {
    const roles = (after.roles ?? []).map((name) => ids.idOf('Role', name));
    await writeAssignments(site, `${path}/usertemplateroles`, roles, (role) => !roles.includes(role));
  }

  // A secret must meet the authentication rule that the plan leaves.
  for (const [at, fields] of parts)
    if (at.startsWith('credential/')) await putCredential(site, `${path}/${at}`, fields);
  await sendSecrets(site, path, secrets);
  const template = isAdministrators(site, id) ? { ObjectId: id } : await cupi.get(path);
  await writeParts(site, template, parts);
  for (const page of Object.keys(collectionPages) as Collection[]) {
    const dropped = Object.keys(before?.[page] ?? {}).filter(
      (key) => own<unknown>(after[page], key) === undefined,
    );
    await writeCollection(
      site,
      template,
      page,
      (changed[page] ?? {}) as Entries,
      after.without?.[page] ?? dropped,
    );
  }
}
