import type { RoleSpec } from '../../../generated/unity/Role.js';
import {
  holdingLabel,
  type AccessGroup,
  type AccessModel,
  type Finding,
  type Holding,
  type Question,
} from '../../../model/legacy-access.js';
import { didYouMean, loose } from '../../../model/names.js';
import { RingfenceError } from '../../../model/problems.js';
import type { Resource, State } from '../../../model/state.js';
import { greetingAdministrator, privilege, privilegeKey } from '../catalogue.js';
import { classesOf, hasMailbox, rolesOf, templatesOf, voicemailClass } from '../objects.js';
import { administration } from './administration.js';
import { dialling } from './dialling.js';
import { classHoldings, classPermissions, classQuestion, prepositionOf } from './features.js';
import { assignSystemRoles, headings, operations, type Needs } from './operations.js';
import { peopleIn } from './people.js';

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

function findings(state: State): Finding[] {
  const found: Finding[] = [];
  const templates = [...templatesOf(state).values()].map(({ spec }) => spec);
  for (const { name, builtIn, spec } of rolesOf(state).values()) {
    if (!builtIn && !spec.members?.length && !templates.some(({ roles }) => roles?.includes(name)))
      found.push({ type: 'unused-role', name, message: 'No account or template has this role.' });
  }
  for (const { name, builtIn, spec } of classesOf(state).values()) {
    if (!builtIn && !spec.members?.length)
      found.push({ type: 'empty-group', name, message: 'This class of service has no members.' });
  }
  for (const name of rolesOf(state).get(greetingAdministrator)?.spec.members ?? []) {
    const message = `A ${greetingAdministrator} signs in by phone, and this account has no mailbox.`;
    if (!hasMailbox(state, name)) found.push({ type: 'cannot-log-in', name, message });
  }
  return found;
}

export function unityAccess(state: State, other?: State): AccessModel {
  const people = once(() => peopleIn(state, other));
  const admin = once(() => administration(state));
  const dial = dialling(state, other);
  const interned = new Map<string, Holding>();
  const byPosition = new Map<string, readonly Holding[]>();

  function holdingsOf(roles: readonly string[], className = ''): readonly Holding[] {
    const position = roles.length === 0 ? className : [className, ...roles].join('\n');
    const known = byPosition.get(position);
    if (known) return known;
    const settings = classesOf(state).get(className)?.spec;
    const held =
      roles.length > 0 && settings
        ? [...holdingsOf(roles), ...holdingsOf([], className)]
        : (settings ? classHoldings(settings, dial) : admin().holdings(roles)).map((holding) => {
            const key = JSON.stringify(holding);
            if (!interned.has(key)) interned.set(key, holding);
            return interned.get(key) ?? holding;
          });
    byPosition.set(position, held);
    return held;
  }

  function administering(label: string, needs: Needs): Question {
    return { label, answer: (subject) => admin().answer(subject, people().rolesOf(subject), needs) };
  }

  const roleNamed = (typed: string): Resource<RoleSpec> | undefined =>
    rolesOf(state).get(typed) ??
    [...rolesOf(state).values()].find(({ name }) => loose(name) === loose(typed));

  function assigning(object: string | undefined): Question {
    if (object === undefined) return administering('assign', [privilege.assignRoles]);
    const role = roleNamed(object);
    if (role)
      return administering(`assign on ${role.name}`, [
        role.builtIn ? assignSystemRoles : privilege.assignRoles,
      ]);
    throw new RingfenceError(
      `There is no role "${object}". ${didYouMean(object, rolesOf(state).keys())}`.trim(),
    );
  }

  function holdingRole(role: string): Question {
    return {
      label: `role ${role}`,
      answer(subject) {
        const reasons = people()
          .rolesOf(subject)
          .flatMap((held) => {
            if (held === role) return `${subject} → role ${role}`;
            return rolesOf(state).get(held)?.spec.inherits === role
              ? `${subject} → role ${held} → inherits ${role}`
              : [];
          });
        return reasons.length > 0
          ? { verdict: 'yes', reasons }
          : { verdict: 'no', reasons: [`${subject} does not hold the role ${role}`] };
      },
    };
  }

  function using(permission: string, object: string | undefined): Question {
    const question = classQuestion(permission, object, dial);
    return {
      label: holdingLabel({ permission, object, preposition: prepositionOf(permission) }),
      answer(subject) {
        const found = classesOf(state).get(people().classOf(subject) ?? '');
        if (found) return question(`${subject} → class of service ${found.name}`, found.spec);
        return { verdict: 'no', reasons: [`${subject} has no mailbox, and so no class of service`] };
      },
    };
  }

  return {
    subjects: () => people().names,
    findSubject: (name) => people().find(name),
    holdings: (subject) => holdingsOf(people().rolesOf(subject), people().classOf(subject)),
    ask(permission, object) {
      const key = privilegeKey(permission).replaceAll('_', '');
      if (key === 'assign') return assigning(object);
      const feature = classPermissions.find((name) => loose(name) === key);
      if (feature !== undefined) return using(feature, object);
      const words = new Map([
        ...admin().permissions.map((name): [string, Needs] => [name, [name]]),
        ...operations,
        ...headings,
      ]);
      const [name, needs] = [...words].find(([word]) => privilegeKey(word) === key) ?? [];
      if (name === undefined || needs === undefined) {
        const asked = key === 'role' ? object : object === undefined ? permission : undefined;
        const role = asked === undefined ? undefined : roleNamed(asked);
        if (role) return holdingRole(role.name);
        const otherwise =
          'Give a privilege, an operation, a role, "assign", or a setting of a class of service.';
        const fix = didYouMean(
          permission,
          [...words.keys(), ...classPermissions, 'assign', ...rolesOf(state).keys()],
          otherwise,
        );
        throw new RingfenceError(`Unity Connection has no permission "${permission}". ${fix}`);
      }
      if (object !== undefined) throw new RingfenceError(`"${name}" takes no object. Remove "${object}".`);
      return administering(name, needs);
    },
    groups: () => [
      ...Array.from(rolesOf(state).values(), ({ name, spec }): AccessGroup => {
        return { kind: 'Role', name, members: spec.members ?? [], holdings: holdingsOf([name]) };
      }),
      ...Array.from(classesOf(state).values(), ({ name, spec }): AccessGroup => {
        // The stored backend puts people whom no class lists in the default one.
        const members =
          name === voicemailClass
            ? people().names.filter((person) => people().classOf(person) === name)
            : (spec.members ?? []);
        return { kind: 'ClassOfService', name, members, holdings: holdingsOf([], name) };
      }),
    ],
    findings: () => findings(state),
  };
}
