// What a user gets at creation: from the template, from the lists that name them, and from the directory.
import type { UserSpec } from '../../../generated/unity/User.js';
import type { UserTemplateSpec } from '../../../generated/unity/UserTemplate.js';
import type { Manifest, Preparation } from '../../../model/kind.js';
import { rememberedFor } from '../../../model/memo.js';
import { listed } from '../../../model/names.js';
import { waitsInDirectory } from '../accounts.js';
import { classesOf, isLive, templatesOf } from '../objects.js';

/** `withheldRoles` are the template's roles that the user must not get. */
export type NewUser = UserSpec & { withheldRoles?: string[] };

type Context = Preparation<NewUser>;

function displayNameOf(alias: string, { firstName, lastName }: UserSpec, template: UserTemplateSpec): string {
  const names = [firstName, lastName].filter(Boolean);
  const joined = template.displayNameOrder === 'lastFirst' ? names.reverse().join(', ') : names.join(' ');
  return [...(joined || alias)].slice(0, 64).join('');
}

const membersOf = rememberedFor((group: Manifest) => new Set(group.spec.members as string[]));

const lists = (group: Manifest | undefined, alias: string): boolean =>
  group !== undefined && membersOf(group).has(alias);

function leavesOut(role: Manifest | undefined, alias: string): boolean {
  return role !== undefined && !role.additive.includes('members') && !lists(role, alias);
}

function isImported(alias: string, { fromDirectory, mailbox }: UserSpec, context: Context): boolean {
  const { state, error, warn } = context;
  const waits = waitsInDirectory(state, alias);
  if (!mailbox) {
    if (fromDirectory)
      error(
        ['fromDirectory'],
        'only a user with a mailbox can be imported. Import this one in the administration pages.',
      );
    else if (waits && fromDirectory === undefined)
      warn(
        [],
        `the directory offers "${alias}", but an account without a mailbox is made as a local one. To confirm that, add "fromDirectory: false".`,
      );
    return false;
  }
  if (fromDirectory && !waits && isLive(state))
    error(
      ['fromDirectory'],
      `the server's directory does not offer "${alias}" for import. Synchronise the directory on the server, or remove fromDirectory to make a local account.`,
    );
  return fromDirectory ?? waits;
}

/** `spec` has its `template` and `mailbox`. */
export function newUser(alias: string, spec: UserSpec, context: Context): NewUser {
  const { state, declared, ignored, error } = context;
  const source = templatesOf(state).get(spec.template ?? '')?.spec ?? {};
  const withheldRoles =
    source.roles?.filter((role) => ignored('Role', role) || leavesOut(declared('Role', role), alias)) ?? [];
  if (withheldRoles.length > 0 && isLive(state) && ignored('UserTemplate', spec.template ?? ''))
    error(
      ['template'],
      `"${alias}" must not get ${listed(withheldRoles)}, which takes editing the template "${spec.template}" for a moment, and the target ignores that. Use another template, or remove it from ignore.`,
    );
  // They are made in their own class, so that they never have what the template's class gives.
  const listing = [...classesOf(state).keys()].find((name) => lists(declared('ClassOfService', name), alias));
  const classOfService = spec.classOfService ?? (listing === source.classOfService ? undefined : listing);
  const imported = isImported(alias, spec, context);
  return {
    ...spec,
    ...(imported && { fromDirectory: true }),
    ...(!(imported && isLive(state)) && {
      displayName: spec.displayName ?? displayNameOf(alias, spec, source),
    }),
    ...(spec.mailbox && classOfService !== undefined && { classOfService }),
    ...(withheldRoles.length > 0 && { withheldRoles }),
  };
}
