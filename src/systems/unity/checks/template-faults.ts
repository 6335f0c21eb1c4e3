import type { UserTemplateSpec } from '../../../generated/unity/UserTemplate.js';
import type { Check, Hit, Site } from '../../../model/check.js';
import { isObject, withValueAt, type Json, type JsonObject } from '../../../model/json.js';
import { listed } from '../../../model/names.js';
import type { Resource } from '../../../model/state.js';
import { tableFor } from '../access/classes.js';
import type { Use } from '../access/dialling.js';
import { greetingAdministrator } from '../catalogue.js';
import { installedName } from '../installed.js';
import { administratorTemplate, classesOf, templatesOf } from '../objects.js';
import { dialledIn } from './tables.js';

type Template = Resource<UserTemplateSpec>;

/** A setting at fault, and the value that mends it. */
interface Fault extends Pick<Hit, 'example' | 'inferred'> {
  readonly path: readonly string[];
  readonly mend: Json;
}

const copiedOnce = 'Users who were made from it keep their own copy, so review those too.';

/** One finding for each template with faults. `message` is given their paths, and follows the template's name. */
export function inTemplates(
  faultsOf: (template: Template, site: Site) => Fault[],
  message: (fields: string, template: Template) => string,
  fix: string,
): Check['find'] {
  return (site) =>
    [...templatesOf(site.state).values()].flatMap((template): Hit[] => {
      const faults = faultsOf(template, site);
      const [first] = faults;
      if (!first) return [];
      const { name, spec } = template;
      const fields = faults.map(({ path }) => path.join('.'));
      // A manifest that leaves out `roles` takes them away.
      const kept: JsonObject = spec.roles?.length ? { roles: spec.roles } : {};
      const mended = faults.reduce((all, { path, mend }) => withValueAt(all, path, mend), kept);
      return [
        {
          ...{
            kind: 'UserTemplate',
            name,
            path: first.path,
            people: 0,
            example: first.example,
            inferred: first.inferred,
          },
          message: `"${name}" ${message(listed(fields, 3), template)}`,
          fix: `${fix} ${copiedOnce}`,
          remedies: [{ kind: 'UserTemplate', name, spec: mended }],
        },
      ];
    });
}

export function systemTransfers(settings: JsonObject, at: readonly string[] = []): Fault[] {
  return Object.entries(settings).flatMap(([field, value]): Fault[] => {
    const path = [...at, field];
    if (isObject(value)) return systemTransfers(value, path);
    if (field === 'allowOtherTransfers' && value === true) return [{ path, mend: false }];
    if (field !== 'action' || value !== 'callerSystemTransfer') return [];
    return [
      { path, mend: at[0] === 'callerInput' ? 'ignore' : at[0] === 'greetings' ? 'takeMessage' : 'hangUp' },
    ];
  });
}

function numbersInUse(spec: UserTemplateSpec): (Fault & { use: Use; number: string | undefined })[] {
  const { transferRules = {}, callerInput, notificationDevices = {} } = spec;
  return [
    ...Object.entries(transferRules)
      .filter(
        ([, { enabled, sendTo, extension }]) =>
          enabled !== false && sendTo !== 'greeting' && extension !== 'primary',
      )
      .map(([rule, { extension: number }]) => ({
        use: 'transfer' as const,
        number,
        path: ['transferRules', rule, 'extension'],
        mend: 'primary',
      })),
    ...Object.entries(callerInput?.keys ?? {})
      .filter(([, { action }]) => action === 'alternateNumber')
      .map(([key, { number }]) => ({
        use: 'transfer' as const,
        number,
        path: ['callerInput', 'keys', key, 'action'],
        mend: 'ignore',
      })),
    ...Object.entries(notificationDevices)
      .filter(([, { active }]) => active)
      .map(([device, { phoneNumber: number }]) => ({
        use: 'outcall' as const,
        number,
        path: ['notificationDevices', device, 'active'],
        mend: false,
      })),
  ];
}

export function blockedNumbers({ name, spec }: Template, { state, access }: Site): Fault[] {
  const settings = classesOf(state).get(spec.classOfService ?? '')?.spec;
  return numbersInUse(spec).flatMap(({ use, number = '', path, mend }): Fault[] => {
    // Commas and semicolons are pauses.
    const example = number.replace(/[,;]/g, '');
    if (!/^[0-9*#+]+$/.test(example) || !settings || !tableFor(state, settings, use)) return [];
    const group = access.evaluation.groups().find((other) => other.template && other.name === name);
    const holdings = dialledIn(group?.sources() ?? [], use);
    if (holdings.some(({ extent }) => extent.has(example))) return [];
    return [{ path, mend, example, inferred: holdings[0]?.unconfirmed }];
  });
}

export function keptCredentials({ spec }: Template): Fault[] {
  return Object.entries(spec.passwordSettings ?? {}).flatMap(([which, { mustChange, cannotChange }]) => [
    ...(mustChange === false ? [{ path: ['passwordSettings', which, 'mustChange'], mend: true }] : []),
    ...(cannotChange === true ? [{ path: ['passwordSettings', which, 'cannotChange'], mend: false }] : []),
  ]);
}

export const beyondGreetings = ({ spec }: Template): string[] =>
  spec.roles?.filter((role) => role !== greetingAdministrator) ?? [];

export function givenRoles(template: Template): Fault[] {
  if (installedName(template) === administratorTemplate || beyondGreetings(template).length === 0) return [];
  return [
    { path: ['roles'], mend: template.spec.roles?.filter((role) => role === greetingAdministrator) ?? [] },
  ];
}

export function relays({ spec }: Template): Fault[] {
  return Object.entries(spec.messageActions ?? {})
    .filter(
      ([field, action]) => field !== 'relayAddress' && (action === 'relay' || action === 'acceptAndRelay'),
    )
    .map(([field]) => ({ path: ['messageActions', field], mend: 'accept' }));
}
