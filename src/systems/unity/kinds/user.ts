import file from '../../../../schemas/unity/User.json' with { type: 'json' };
import type { UserSpec } from '../../../generated/unity/User.js';
import { equal } from '../../../model/json.js';
import type { Kind, Preparation } from '../../../model/kind.js';
import { didYouMean, listed } from '../../../model/names.js';
import { isDirectoryUser } from '../accounts.js';
import { factoryObject, isAdministratorTemplate, templateNamed } from '../installed.js';
import { administratorTemplate, classesOf, isLive, templatesOf, voicemailTemplate } from '../objects.js';
import { describedBy } from '../wire.js';
import { newUser, type NewUser } from './new-user.js';

export type { NewUser };

type Context = Preparation<NewUser>;

const mailboxFields = [
  'extension',
  'classOfService',
  'partition',
  'mailboxStore',
  'schedule',
  'pinEnv',
] as const;
export const directoryFields = ['firstName', 'lastName', 'displayName'] as const;

/** Whether the user has a mailbox, by the manifest, its template or the backend. */
function checkMailbox(name: string, spec: UserSpec, { existing, state, error, missing }: Context): boolean {
  const byTemplate =
    spec.template === undefined ? undefined : !isAdministratorTemplate(templatesOf(state).get(spec.template));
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
  return mailbox;
}

function checkDirectory(name: string, spec: NewUser, { existing, state, warn }: Context): void {
  if (!existing || !isLive(state)) return;
  const linked = isDirectoryUser(state, name);
  const edited = directoryFields.filter(
    (field) => spec[field] !== undefined && !equal(spec[field], existing.spec[field]),
  );
  if (linked && edited.length > 0)
    warn(
      edited.slice(0, 1),
      `"${name}" is a directory user, so the next synchronisation overwrites ${listed(edited)}. Make the change in the directory.`,
    );
  if (spec.fromDirectory && !linked)
    warn(
      ['fromDirectory'],
      `"${name}" is a local account, and stays one. Link it in the administration pages.`,
    );
}

export const user: Kind<NewUser> = {
  name: 'User',
  ...describedBy(file),
  maxNameLength: 64,
  people: true,
  inputs: ['template', 'fromDirectory', 'classOfService', 'withheldRoles'],
  secrets: ['pinEnv', 'passwordEnv'],
  onDemand: ['schedule'],
  prepare({ name, spec: stated }, context) {
    const { existing, state, spell, missing, warn } = context;
    let spec: NewUser =
      stated.template === undefined
        ? stated
        : { ...stated, template: templateNamed(stated.template, context) };
    const mailbox = checkMailbox(name, spec, context);
    if (existing === undefined) {
      const { template = templateNamed(mailbox ? voicemailTemplate : administratorTemplate, context) } = spec;
      spec = newUser(name, { ...spec, template, mailbox }, context);
    } else if (spec.classOfService && spell('ClassOfService', spec.classOfService) === undefined) {
      // Unlike other inputs, it still counts once the user exists.
      const renamed = factoryObject(state, 'ClassOfService', spec.classOfService);
      const fix = renamed
        ? `It has been renamed: write "${renamed.name}".`
        : didYouMean(spec.classOfService, classesOf(state).keys(), 'Declare it, or check the name.');
      missing(['classOfService'], `there is no ClassOfService "${spec.classOfService}". ${fix}`);
    }
    const had = existing?.spec.extension;
    if (had !== spec.extension && had?.replace(/^0+/, '') === spec.extension && spec.extension !== undefined)
      warn(
        ['extension'],
        `"${name}" has the extension ${had}, and this renumbers them to ${spec.extension}. If a spreadsheet dropped the zero, open the column as text and save it again.`,
      );
    checkDirectory(name, spec, context);
    return spec;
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
