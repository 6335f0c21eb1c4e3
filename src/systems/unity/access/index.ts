import type { TargetConfig } from '../../../generated/config.js';
import type { UserTemplateSpec } from '../../../generated/unity/UserTemplate.js';
import {
  anyCaller,
  type Evaluation,
  type Group,
  type Lifelines,
  type Source,
} from '../../../model/evaluation.js';
import { whole } from '../../../model/extent.js';
import { entryOf, lazy, remembered } from '../../../model/memo.js';
import { caseless } from '../../../model/names.js';
import type { Resource, State } from '../../../model/state.js';
import { inactiveReason } from '../accounts.js';
import { systemAdministrator } from '../catalogue.js';
import { classesOf, rolesOf, templatesOf } from '../objects.js';
import { callerSource, classSource } from './classes.js';
import { dialling } from './dialling.js';
import { openers } from './escalation.js';
import { privileges } from './grants.js';
import { numbersOf } from './numbers/number-set.js';
import { peopleIn } from './people.js';
import { holdingRole, read, type Site } from './questions.js';
import { remarksOn } from './remarks.js';
import { roles } from './roles.js';

/** A template can give these to its users whatever their class says. */
function broadcasting({ name, spec }: Resource<UserTemplateSpec>): Source {
  const holdings = (['sendBroadcasts', 'updateBroadcasts'] as const)
    .filter((permission) => spec.sendMessage?.[permission] === true)
    .map((permission) => ({ permission, extent: whole }));
  return { through: [`template ${name}`], holdings };
}

function groupsOf({ state, people, sourcesFor }: Site): Group[] {
  const { names, defaultClass } = people();
  const unlisted = names.filter((person) => people().classOf(person) === defaultClass);
  return [
    ...Array.from(rolesOf(state).values(), ({ name, spec: { members = [] } }) => ({
      ...{ kind: 'Role', name, members },
      sources: () => sourcesFor([name]),
    })),
    ...Array.from(classesOf(state).values(), ({ name, spec: { members = [] } }) => ({
      ...{ kind: 'ClassOfService', name, members: name === defaultClass ? unlisted : members },
      sources: () => sourcesFor([], name),
    })),
    ...Array.from(templatesOf(state).values(), (template) => ({
      ...{ kind: 'UserTemplate', name: template.name, members: [], template: true },
      sources: lazy(() => [
        ...sourcesFor(template.spec.roles ?? [], template.spec.classOfService),
        broadcasting(template),
      ]),
    })),
  ];
}

/** Any privilege of ringfence's own account may be one that the next apply needs. */
function lifelinesOf({ state, people, sourcesFor }: Site): Lifelines {
  const repair = { ...holdingRole(systemAdministrator), label: `has the role ${systemAdministrator}` };
  const subject = state.account === undefined ? undefined : people().find(state.account);
  if (subject === undefined) return { repair };
  const held = sourcesFor(people().rolesOf(subject)).flatMap(({ holdings }) => holdings);
  const told = held.filter(({ tacit, includedIn }) => !tacit && !includedIn);
  const needs = told.map(({ permission, extent }) => {
    const label = [permission, extent.words().object ?? []].flat().join(' ');
    return [label, { label, wants: [{ permission, extent }] }] as const;
  });
  return { repair, account: { subject, needs: [...new Map(needs).values()] } };
}

function siteOf(
  state: State,
  config: TargetConfig,
  other: State | undefined,
): Site & { caller: () => Source[] } {
  const space = numbersOf(config);
  const dial = dialling(state, space);
  const given = privileges(state);
  const ofClass = remembered((name: string): Source[] => {
    const found = classesOf(state).get(name);
    return found ? [classSource(state, found, dial)] : [];
  });
  const ofRoles = lazy(() => roles(state, given, openers(site)));
  const positions = new Map<string, readonly Source[]>();

  function sourcesFor(held: readonly string[], className = ''): readonly Source[] {
    if (held.length === 0) return ofClass(className);
    return entryOf(positions, [className, ...held].join('\n'), () =>
      className === '' ? ofRoles().sourcesOf(held) : [...sourcesFor(held), ...ofClass(className)],
    );
  }

  const people = lazy(() => peopleIn(state, other));
  const site: Site = { state, space, people, privileges: given, spell: given.spell, sourcesFor };
  return { ...site, caller: lazy(() => [callerSource(dial)]) };
}

export function evaluate(state: State, config: TargetConfig, other?: State): Evaluation {
  const site = siteOf(state, config, other);
  const { people, sourcesFor, caller } = site;
  const accountOf = (name: string): readonly Source[] =>
    sourcesFor(people().rolesOf(name), people().classOf(name));
  // An alias may have a space, so an account could be called this too.
  const anyone = lazy(() => [
    ...caller(),
    ...(people().names.includes(anyCaller) ? accountOf(anyCaller) : []),
  ]);
  return {
    people: () => people().names,
    others: [anyCaller],
    subjectsNamed: (name) =>
      caseless(name) === anyCaller ? [anyCaller] : [people().find(name) ?? []].flat(),
    sourcesOf: (subject) => (subject === anyCaller ? anyone() : accountOf(subject)),
    inactive: (subject) => inactiveReason(state, subject),
    groups: lazy(() => groupsOf(site)),
    read: (permission, object) => read(site, permission, object),
    administrator: () => holdingRole(systemAdministrator),
    lifelines: () => lifelinesOf(site),
    remarks: () => remarksOn(state),
  };
}
