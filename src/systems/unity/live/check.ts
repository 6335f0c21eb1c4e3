import type { StepCheck } from '../../../model/backend.js';
import type { Step } from '../../../model/change.js';
import { rememberedFor } from '../../../model/memo.js';
import type { State } from '../../../model/state.js';
import { assignSystemRoles } from '../access/operations.js';
import { rightsOf, type Rights } from '../access/rights.js';
import { privilege } from '../catalogue.js';
import { rolesOf, usersOf } from '../objects.js';
import { cautions } from './cautions.js';
import { lacks } from './site.js';

/** The operation, in the words of `can`, that writing each kind needs. */
export const operationFor: Readonly<Record<string, string>> = {
  AuthenticationRule: 'Authentication Rules',
  MailboxStore: 'Mailbox Stores',
  Partition: 'Partitions',
  SearchSpace: 'Search Spaces',
  HolidaySchedule: 'Holiday Schedules',
  Schedule: 'Schedules',
  RestrictionTable: 'Restriction Table',
  ClassOfService: 'Class of Service',
  Role: 'Custom Roles',
  UserTemplate: 'User Templates',
  User: 'Users',
};

/** Worked out once for a state, as every step of a plan is checked against it. */
interface Survey {
  readonly may: Rights;
  readonly refusals: Map<string, string | undefined>;
  readonly systemRoleHolders: ReadonlySet<string>;
  readOnly?: boolean;
}

const surveyOf = rememberedFor((state: State): Survey => ({
  may: rightsOf(state),
  refusals: new Map(),
  systemRoleHolders: new Set(
    [...rolesOf(state).values()].flatMap(({ builtIn, spec }) => (builtIn && spec.members) || []),
  ),
}));

/** The entries that a step adds to or removes from a list. */
function touched(step: Step, list: string): string[] {
  const [had, has] = [
    new Set('before' in step ? (step.before[list] as string[]) : []),
    new Set('after' in step ? (step.after[list] as string[]) : []),
  ];
  return [...has, ...had].filter((name) => had.has(name) !== has.has(name));
}

function onlyMembers(step: Step): boolean {
  return step.action === 'update' && step.fields.every(({ path }) => path === 'members');
}

function lacksMailbox(step: Step, state: State): boolean {
  if (step.action === 'rename') return usersOf(state).get(step.previousName)?.spec.mailbox === false;
  return step.kind === 'User' && ('after' in step ? step.after : step.before).mailbox === false;
}

function operationsOf(step: Step, state: State): string[] {
  const assigning = (role: string): string =>
    rolesOf(state).get(role)?.builtIn ? assignSystemRoles : privilege.assignRoles;
  const needed = onlyMembers(step) ? [] : [operationFor[step.kind] ?? ''];
  if (touched(step, 'members').length > 0) needed.push(step.kind === 'Role' ? assigning(step.name) : 'Users');
  if (step.kind === 'User' && lacksMailbox(step, state)) needed.push('Administrator Accounts');
  if (step.action === 'delete') return needed;
  return [...needed, ...[...touched(step, 'roles'), ...touched(step, 'withheldRoles')].map(assigning)];
}

function refusedRight(step: Step, state: State, account: string): string | undefined {
  const { may, refusals, systemRoleHolders } = surveyOf(state);
  // An account that the server does not list cannot be judged; the server decides.
  if (!usersOf(state).has(account)) return undefined;
  for (const operation of operationsOf(step, state)) {
    if (!refusals.has(operation)) {
      const { verdict, reasons } = may(operation);
      const refusal = `the account "${account}" may not do this: ${reasons.join('; ')}. Give it that, or use a System Administrator.`;
      refusals.set(operation, verdict === 'no' ? refusal : undefined);
    }
    if (refusals.get(operation) !== undefined) return refusals.get(operation);
  }
  if (systemRoleHolders.has(account)) return undefined;
  const moved = step.kind === 'ClassOfService' && 'after' in step ? touched(step, 'members') : [];
  const users = step.kind === 'User' ? [step.action === 'rename' ? step.previousName : step.name] : moved;
  const senior = users.find((name) => systemRoleHolders.has(name));
  return (
    senior &&
    `"${senior}" has a system role, and an account with only custom roles may not change them. Use a System Administrator.`
  );
}

function refusedByRelease(step: Step, state: State): string | undefined {
  if (step.kind === 'Role' && !onlyMembers(step) && lacks(state, 'customroles'))
    return 'this server has no API for custom roles. Remove the role from the manifests, or upgrade.';
  if (step.kind === 'User' && lacksMailbox(step, state)) {
    if (lacks(state, 'adminusers'))
      return 'accounts without a mailbox need release 12.5 SU3 or later. Manage this one in the administration pages.';
    if (usersOf(state).get(step.name)?.builtIn)
      return "the server's own accounts are read-only. Remove this manifest.";
  }
  const stated =
    step.action === 'create'
      ? Object.keys(step.after)
      : step.action === 'update'
        ? step.fields.map(({ path }) => path)
        : [];
  if (lacks(state, 'template credentials') && stated.some((path) => path.startsWith('passwordSettings')))
    return "this server does not let a template's password settings be read, so they could never be confirmed. Remove passwordSettings.";
  return undefined;
}

export function check(step: Step, state: State): StepCheck {
  const account = state.account ?? '';
  const unsupported = refusedByRelease(step, state);
  if (unsupported !== undefined) return { refusal: unsupported };
  const refusal = refusedRight(step, state, account);
  if (refusal === undefined) return { notes: cautions(step, state) };
  const survey = surveyOf(state);
  survey.readOnly ??= [...Object.values(operationFor), privilege.assignRoles].every(
    (operation) => survey.may(operation).verdict === 'no',
  );
  return { refusal, readOnly: survey.readOnly };
}
