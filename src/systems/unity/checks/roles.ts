import type { Check, Hit, Site } from '../../../model/check.js';
import type { Group, Holding, Source } from '../../../model/evaluation.js';
import { remembered } from '../../../model/memo.js';
import { counted, listed } from '../../../model/names.js';
import { greetingAdministrator, privilege, privilegeKey } from '../catalogue.js';
import { rolesOf, usersOf } from '../objects.js';
import { leastPrivilege, sources } from './sources.js';

const delegate = 'Mailbox Access Delegate Account';

const rolesIn = ({ access }: Site): Group[] =>
  access.evaluation.groups().filter(({ kind }) => kind === 'Role');

const told = (from: readonly Source[]): Holding[] =>
  from.flatMap(({ holdings }) => holdings.filter(({ tacit }) => !tacit));

function withMailboxes(site: Site): Hit[] {
  return rolesIn(site).flatMap(({ kind, name, members }): Hit[] => {
    // Someone whom the stored backend only takes to exist may have none.
    const people = members.filter((member) => usersOf(site.state).get(member)?.spec.mailbox === true);
    if (name === greetingAdministrator || people.length === 0) return [];
    return [
      {
        ...{ kind, name, path: ['members'], people: people.length },
        message: `${listed(people)} ${people.length === 1 ? 'has' : 'have'} the role ${name} on an everyday account, with a mailbox.`,
        fix: 'Give each a second account with "mailbox: false", and move the role to it.',
      },
    ];
  });
}

function delegates(site: Site): Hit[] {
  const members = rolesIn(site).find(({ name }) => name === delegate)?.members ?? [];
  if (members.length <= 1) return [];
  return [
    {
      ...{ kind: 'Role', name: delegate, path: ['members'], people: members.length },
      message: `${counted(members.length, 'account')} can open every mailbox: ${listed(members)}.`,
      fix: 'Leave this role to one service account.',
    },
  ];
}

const isAssigning = (name: string): boolean => privilegeKey(name) === privilegeKey(privilege.assignRoles);

function selfAssignment(site: Site): Hit[] {
  const { state, access } = site;
  const { evaluation } = access;
  const administrators = access.ask(evaluation.administrator());
  const climbers = access.ask(evaluation.administrator(), { reachable: true });
  const offered = rolesIn(site).filter(({ name }) => !rolesOf(state).get(name)?.builtIn);
  const prizeFor = remembered((held: readonly Source[]): string | undefined => {
    const has = new Set(told(held).map(({ permission }) => permission));
    for (const role of offered) {
      const more = told(role.sources()).find(
        ({ permission }) => permission !== 'role' && !has.has(permission),
      );
      if (more) return `the role ${role.name}, which has ${more.permission}`;
    }
    return undefined;
  });

  return rolesIn(site).flatMap((role): Hit[] => {
    const { kind, name, members } = role;
    const means =
      members.length > 0 && told(role.sources()).find(({ permission }) => isAssigning(permission));
    if (!means) return [];
    const people = members.filter(
      (member) => administrators.answer(member).verdict === 'no' && prizeFor(evaluation.sourcesOf(member)),
    );
    const [first] = people;
    if (first === undefined) return [];
    const { privileges = [], inherits } = rolesOf(state).get(name)?.spec ?? {};
    const rest = privileges.filter((held) => !isAssigning(held));
    const removable = rest.length < privileges.length;
    const steps = climbers.steps(first);
    return [
      {
        ...{
          kind,
          name,
          path: [removable ? 'privileges' : inherits ? 'inherits' : 'members'],
          people: people.length,
        },
        ...(steps.length > 0 && { steps }),
        message: `${listed(people)} can assign custom roles, and so take ${prizeFor(evaluation.sourcesOf(first))}.`,
        inferred: means.unconfirmed ?? means.opens?.openings()[0]?.unconfirmed,
        fix: removable
          ? `Remove "${privilege.assignRoles}", and leave assigning roles to a System Administrator.`
          : `Give them a custom role that does not have or inherit "${privilege.assignRoles}".`,
        ...(removable && { remedies: [{ kind, name, spec: { privileges: rest, members } }] }),
      },
    ];
  });
}

export const roleChecks: readonly Check[] = [
  {
    ...{ id: 'admin-with-mailbox', severity: 'medium', title: 'An administrator uses an everyday account' },
    controls: ['NIST 800-53 AC-6(2)'],
    description:
      'A role other than Greeting Administrator has a member with a mailbox. The password that opens their voicemail on the web then also opens the administration pages.',
    source: sources.accounts,
    find: withMailboxes,
  },
  {
    ...{ id: 'mailbox-delegates', severity: 'medium', title: 'Several accounts can open every mailbox' },
    controls: [leastPrivilege],
    description: `The role ${delegate} has more than one member. Cisco means it for a single service account.`,
    source: `${sources.administration}, "User Attributes"`,
    find: delegates,
  },
  {
    ...{ id: 'role-self-assignment', severity: 'high', title: 'Someone can give themselves more roles' },
    controls: ['NIST 800-53 AC-5'],
    description: `Someone who is no System Administrator holds "${privilege.assignRoles}", and a custom role has a privilege that they lack.`,
    source: `${sources.administration}, "User Attributes"`,
    find: selfAssignment,
  },
];
