import file from '../../../../schemas/unity/User.json' with { type: 'json' };
import listFile from '../../../../schemas/unity/UserList.json' with { type: 'json' };
import type { UserSpec } from '../../../generated/unity/User.js';
import type { UserTemplateSpec } from '../../../generated/unity/UserTemplate.js';
import type { Kind, Manifest, Preparation, Table } from '../../../model/kind.js';
import { caseless } from '../../../model/names.js';
import { loadSchema } from '../../../model/schema.js';
import { administratorTemplate, templatesOf, voicemailTemplate } from '../objects.js';
import { describedBy } from '../wire.js';

const mailboxFields = ['extension', 'partition', 'mailboxStore', 'schedule', 'pinEnv'] as const;

/** `withheldRoles` are the template's roles whose exact member lists leave the user out. */
export type NewUser = UserSpec & { withheldRoles?: string[] };

function displayNameOf(alias: string, { firstName, lastName }: UserSpec, template: UserTemplateSpec): string {
  const names = [firstName, lastName].filter(Boolean);
  const joined = template.displayNameOrder === 'lastFirst' ? names.reverse().join(', ') : names.join(' ');
  return [...(joined || alias)].slice(0, 64).join('');
}

const exactLists = new WeakMap<Manifest, ReadonlySet<string>>();

function leavesOut(role: Manifest | undefined, alias: string): boolean {
  if (role === undefined || role.additive.includes('members')) return false;
  const members = exactLists.get(role) ?? new Set(role.spec.members as string[]);
  exactLists.set(role, members);
  return !members.has(alias);
}

function newUser(alias: string, spec: UserSpec, { state, spell, declared }: Preparation<NewUser>): NewUser {
  const { template = spec.mailbox ? voicemailTemplate : administratorTemplate } = spec;
  const source = templatesOf(state).get(spell('UserTemplate', template) ?? '')?.spec ?? {};
  const withheldRoles = source.roles?.filter((role) => leavesOut(declared('Role', role), alias)) ?? [];
  const displayName = spec.displayName ?? displayNameOf(alias, spec, source);
  return { ...spec, template, displayName, ...(withheldRoles.length > 0 && { withheldRoles }) };
}

export const user: Kind<NewUser> = {
  name: 'User',
  ...describedBy(file),
  maxNameLength: 64,
  people: true,
  inputs: ['template', 'fromDirectory', 'classOfService', 'withheldRoles'],
  secrets: ['pinEnv', 'passwordEnv'],
  onDemand: ['schedule'],
  prepare({ name, spec }, context) {
    const { existing, error, missing } = context;
    const byTemplate =
      spec.template === undefined ? undefined : caseless(spec.template) !== administratorTemplate;
    const mailbox = spec.mailbox ?? byTemplate ?? existing?.spec.mailbox ?? true;
    if (byTemplate !== undefined && byTemplate !== mailbox) {
      const fact = byTemplate ? 'gives a mailbox' : 'gives no mailbox';
      error(
        ['mailbox'],
        `the template "${spec.template}" ${fact}. Remove mailbox, or choose another template.`,
      );
    } else if (existing && existing.spec.mailbox !== mailbox) {
      const fact = mailbox ? 'has no mailbox and cannot be given one' : 'has a mailbox and cannot lose it';
      const field = spec.mailbox === undefined ? 'template' : 'mailbox';
      error(
        [field],
        `"${name}" ${fact}. Declare a second account under another alias, or delete this one first.`,
      );
    } else if (!mailbox) {
      for (const field of mailboxFields) {
        if (spec[field] !== undefined)
          error([field], `an account without a mailbox has no ${field}. Remove it.`);
      }
    } else if (!existing && spec.extension === undefined) {
      missing(
        [],
        `the new user "${name}" needs an extension. Add one, or "mailbox: false" for an administrator.`,
      );
    }
    return existing ? spec : newUser(name, { ...spec, mailbox }, context);
  },
  initial({ mailbox, template = '' }, state) {
    const names = { firstName: '', lastName: '' };
    if (!mailbox) return names;
    const { partition, schedule, mailbox: page } = templatesOf(state).get(template)?.spec ?? {};
    return { ...names, partition, schedule, mailboxStore: page?.store };
  },
  exported({ spec: { mailbox, ...rest }, builtIn }) {
    if (builtIn) return undefined;
    return mailbox ? rest : { mailbox, ...rest };
  },
};

export const userList: Table = {
  name: 'UserList',
  schema: loadSchema(listFile),
  kind: 'User',
  nameHeadings: ['alias', 'name', 'user', 'username', 'user id'],
  headings: {
    DtmfAccessId: 'extension',
    TemplateAlias: 'template',
    'user template': 'template',
    'given name': 'firstName',
    surname: 'lastName',
  },
};
