import type { UserSpec } from '../../../generated/unity/User.js';
import type { Step } from '../../../model/change.js';
import { rememberedFor } from '../../../model/memo.js';
import { listed } from '../../../model/names.js';
import { objectsOf, type State } from '../../../model/state.js';
import { hasDirectory } from '../accounts.js';
import type { NewUser } from '../kinds/user.js';
import { templatesOf, usersOf } from '../objects.js';
import { lacks } from './site.js';

const byExtension = rememberedFor(
  (state: State) => new Map([...usersOf(state).values()].map(({ name, spec }) => [spec.extension, name])),
);

function onExtension(step: Step & { action: 'create' | 'update' }, state: State): string[] {
  const { extension, partition }: UserSpec = step.after;
  if (extension === undefined || (step.action === 'update' && step.before.extension === extension)) return [];
  const holder = byExtension(state).get(extension);
  const held = usersOf(state).get(holder ?? '')?.spec;
  if (held === undefined || (partition ?? held.partition) !== held.partition) return [];
  return [
    `If "${holder}" still has the extension ${extension} in this partition, they first move to a spare number.`,
  ];
}

function onOrigin({ fromDirectory, classOfService, template = '' }: NewUser, state: State): string[] {
  if (fromDirectory) {
    const imported = 'The user is imported from the directory, and stays linked to it.';
    const first = templatesOf(state).get(template)?.spec.classOfService;
    if (classOfService === undefined || classOfService === first) return [imported];
    return [
      imported,
      `An import cannot name a class, so until the next write they have what the template's class gives. To avoid that, use a template whose class is "${classOfService}".`,
    ];
  }
  if (lacks(state, 'directory import'))
    return ['This is a local account. The server would not say whether its directory offers the alias.'];
  return hasDirectory(state) ? ['This is a local account, with no link to the directory.'] : [];
}

function onWithheldRoles({ template, withheldRoles }: NewUser): string[] {
  if (!withheldRoles?.length) return [];
  return [
    `So that the account never holds ${listed(withheldRoles)}, the template "${template}" is without that while it is copied, and then gets it back.`,
  ];
}

/** What a reviewer should know of how a server makes this step. */
export function cautions(step: Step, state: State): string[] {
  if (step.action === 'delete' && ['AuthenticationRule', 'SearchSpace', 'Schedule'].includes(step.kind))
    return [
      'No user may still have it. The server is asked by a live plan, and again before an apply writes.',
    ];
  if (step.kind === 'RestrictionTable' && objectsOf(state, step.kind).get(step.name)?.builtIn)
    return [
      "Cisco's guides disagree on whether the API can edit a factory restriction table. If the server refuses, use a table of your own.",
    ];
  if (step.kind !== 'User' || !('after' in step)) return [];
  const creation =
    step.action === 'create' ? [...onOrigin(step.after, state), ...onWithheldRoles(step.after)] : [];
  return [...creation, ...onExtension(step, state)];
}
