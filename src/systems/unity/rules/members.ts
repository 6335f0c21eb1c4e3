import type { UserSpec } from '../../../generated/unity/User.js';
import type { UserTemplateSpec } from '../../../generated/unity/UserTemplate.js';
import type { Manifest } from '../../../model/kind.js';
import { entryOf } from '../../../model/memo.js';
import { caseless, counted, listed, sortedSet } from '../../../model/names.js';
import type { Projection } from '../../../model/system.js';
import { greetingAdministrator } from '../catalogue.js';
import { systemMailboxes } from '../installed.js';
import { directoryFields, type NewUser } from '../kinds/user.js';
import {
  classByMember,
  classesOf,
  hasMailbox,
  isLive,
  rolesOf,
  systemClass,
  templatesOf,
  usersOf,
} from '../objects.js';

interface Newcomer {
  readonly name: string;
  readonly templateName: string;
  readonly template: UserTemplateSpec;
  readonly withheldRoles: readonly string[];
}

function membersOf(manifest: Manifest | undefined): readonly string[] {
  return (manifest?.spec.members ?? []) as readonly string[];
}

/** The users that the plan creates, each with their template as the plan leaves it. */
function newcomersOf({ current, next, declared }: Projection): Newcomer[] {
  const newcomers: Newcomer[] = [];
  for (const name of usersOf(next).keys()) {
    if (usersOf(current).has(name)) continue;
    const { template: templateName = '', withheldRoles = [] }: NewUser = declared('User', name)?.spec ?? {};
    const template = templatesOf(next).get(templateName)?.spec;
    if (template) newcomers.push({ name, templateName, template, withheldRoles });
  }
  return newcomers.sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** The class that a manifest puts each person in. */
function listedClasses({ current, next, declared, error }: Projection): Map<string, string> {
  const chosen = new Map<string, string>();
  const inSystem = new Set(classesOf(current).get(systemClass)?.spec.members);
  // An export of all users has the server's own mailboxes too.
  const mayBeInSystem = (member: string): boolean =>
    inSystem.has(member) || (!isLive(current) && systemMailboxes.has(caseless(member)));
  for (const name of [...classesOf(next).keys()].sort()) {
    for (const member of membersOf(declared('ClassOfService', name))) {
      const place = { kind: 'ClassOfService', name, path: ['members', member] };
      const other = chosen.get(member) ?? name;
      if (!hasMailbox(next, member))
        error(place, `"${member}" has no mailbox, and so no class of service. Remove them from this list.`);
      else if (other !== name)
        error(
          place,
          `"${member}" is also listed in the class "${other}". A mailbox has exactly one: keep one entry.`,
        );
      else if (name === systemClass && !mayBeInSystem(member))
        error(place, `the System class of service is not for mailboxes. List "${member}" in another class.`);
      else chosen.set(member, name);
    }
  }
  for (const member of usersOf(next).keys()) {
    const { classOfService: name }: UserSpec = declared('User', member)?.spec ?? {};
    if (name === undefined || chosen.get(member) === name || !hasMailbox(next, member)) continue;
    const place = { kind: 'User', name: member, path: ['classOfService'] };
    if (chosen.has(member))
      error(
        place,
        `"${member}" is given the class "${name}" here, and is listed in the class "${chosen.get(member)}". A mailbox has exactly one: keep one of the two.`,
      );
    else if (name === systemClass && !mayBeInSystem(member))
      error(place, `the System class of service is not for mailboxes. Give "${member}" another class.`);
    else if (classesOf(next).has(name)) chosen.set(member, name);
  }
  return chosen;
}

function settleClasses(projection: Projection, newcomers: readonly Newcomer[]): void {
  const { current, next, declared, error, warn } = projection;
  const chosen = listedClasses(projection);
  const classes = classByMember(next);
  for (const [member, name] of chosen) classes.set(member, name);
  for (const { name, template } of newcomers) {
    if (!hasMailbox(next, name)) classes.delete(name);
    else if (!classes.has(name) && template.classOfService) classes.set(name, template.classOfService);
  }
  const members = new Map<string, string[]>();
  for (const [member, name] of classes) entryOf(members, name, () => []).push(member);

  const unlisted = new Map<string, string[]>();
  for (const name of [...classesOf(next).keys()].sort()) {
    const resource = classesOf(next).get(name);
    const list = sortedSet(members.get(name) ?? []);
    if (resource) next.put('ClassOfService', { ...resource, spec: { ...resource.spec, members: list } });
    const manifest = declared('ClassOfService', name);
    if (manifest === undefined || manifest.additive.includes('members')) continue;
    const staying = list.filter((member) => !chosen.has(member) && !usersOf(next).get(member)?.builtIn);
    if (staying.length > 0) unlisted.set(name, staying);
  }
  const [first] = unlisted.keys();
  if (first !== undefined) {
    const where = [...unlisted].map(([name, people]) => `${listed(people, 3)} in "${name}"`);
    const count = counted([...unlisted.values()].flat().length, 'user');
    warn(
      { kind: 'ClassOfService', name: first, path: ['members'] },
      `no class of service lists ${count}, and every mailbox needs one, so they are left as they are: ${listed(where)}. ` +
        'List them in a class, or set "additive: [members]" in its metadata.',
    );
  }

  for (const { name, spec } of classesOf(current).values()) {
    if (classesOf(next).has(name)) continue;
    const gone = (member: string): boolean => usersOf(current).has(member) && !usersOf(next).has(member);
    const stranded = (spec.members ?? []).filter((member) => !classes.has(member) && !gone(member));
    if (stranded.length > 0) {
      const fix = 'List them in another class, or keep this one.';
      error(
        { kind: 'ClassOfService', name },
        `ClassOfService "${name}" cannot be deleted while it has members: ${listed(stranded)}. ${fix}`,
      );
    }
  }
}

function settleRoles({ next, declared, error, warn }: Projection, newcomers: readonly Newcomer[]): void {
  const joining = new Map<string, Newcomer[]>();
  for (const newcomer of newcomers) {
    for (const role of newcomer.template.roles ?? []) entryOf(joining, role, () => []).push(newcomer);
  }
  for (const [name, people] of joining) {
    const role = rolesOf(next).get(name);
    if (role === undefined) continue;
    const members = new Set(role.spec.members);
    const missing = people.filter((person) => !members.has(person.name));
    const names = missing.map((person) => person.name);
    const manifest = declared('Role', name);
    if (manifest === undefined || manifest.additive.includes('members')) {
      const given = missing
        .filter(({ withheldRoles }) => !withheldRoles.includes(name))
        .map((person) => person.name);
      if (given.length > 0)
        next.put('Role', { ...role, spec: { ...role.spec, members: sortedSet([...members, ...given]) } });
      if (given.length < missing.length)
        warn(
          undefined,
          `the target ignores the role "${name}", so ${listed(names)} will not get it from their template.`,
        );
    } else if (missing.length > 0) {
      const templates = listed(sortedSet(missing.map(({ templateName }) => `"${templateName}"`)));
      warn(
        { kind: 'Role', name, path: ['members'] },
        `the template ${templates} gives new users the role "${name}", but its exact member list leaves out ${listed(names)}, ` +
          'so they will not get it. List them here, or set "additive: [members]" in its metadata.',
      );
    }
  }
  for (const member of membersOf(declared('Role', greetingAdministrator))) {
    if (hasMailbox(next, member)) continue;
    error(
      { kind: 'Role', name: greetingAdministrator, path: ['members', member] },
      `a ${greetingAdministrator} signs in by phone, and "${member}" has no mailbox. List an account that has one.`,
    );
  }
}

/** One warning for all, as an export of a whole site names each of them. */
function warnOfDirectoryNames({ current, declared, warn }: Projection, newcomers: readonly Newcomer[]): void {
  const named = newcomers
    .map(({ name }) => name)
    .filter((name) => {
      const spec: NewUser = declared('User', name)?.spec ?? {};
      return spec.fromDirectory && directoryFields.some((field) => spec[field] !== undefined);
    });
  const [first] = named;
  if (first !== undefined && isLive(current))
    warn(
      { kind: 'User', name: first },
      `the next synchronisation overwrites the names stated for ${counted(named.length, 'new directory user')}: ${listed(named)}. Check that the directory has the same.`,
    );
}

/** Gives every mailbox exactly one class of service, and each new user what their template gives. */
export function settleMembers(projection: Projection): void {
  const newcomers = newcomersOf(projection);
  settleClasses(projection, newcomers);
  settleRoles(projection, newcomers);
  warnOfDirectoryNames(projection, newcomers);
}
