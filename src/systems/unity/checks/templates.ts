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
import { leastPrivilege, sources } from './sources.js';
import { dialledIn } from './tables.js';

type Template = Resource<UserTemplateSpec>;

/** A setting at fault, and the value that mends it. */
interface Fault extends Pick<Hit, 'example' | 'inferred'> {
  readonly path: readonly string[];
  readonly mend: Json;
}

const copiedOnce = 'Users who were made from it keep their own copy, so review those too.';

/** One finding for each template with faults. `message` is given their paths. */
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
          message: message(
            listed(
              faults.map(({ path }) => path.join('.')),
              3,
            ),
            template,
          ),
          fix: `${fix} ${copiedOnce}`,
          remedies: [{ kind: 'UserTemplate', name, spec: mended }],
        },
      ];
    });
}

function systemTransfers(settings: JsonObject, at: readonly string[] = []): Fault[] {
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

function blockedNumbers({ name, spec }: Template, { state, access }: Site): Fault[] {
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

function keptCredentials({ spec }: Template): Fault[] {
  return Object.entries(spec.passwordSettings ?? {}).flatMap(([which, { mustChange, cannotChange }]) => [
    ...(mustChange === false ? [{ path: ['passwordSettings', which, 'mustChange'], mend: true }] : []),
    ...(cannotChange === true ? [{ path: ['passwordSettings', which, 'cannotChange'], mend: false }] : []),
  ]);
}

const beyondGreetings = ({ spec }: Template): string[] =>
  spec.roles?.filter((role) => role !== greetingAdministrator) ?? [];

function givenRoles(template: Template): Fault[] {
  if (installedName(template) === administratorTemplate || beyondGreetings(template).length === 0) return [];
  return [
    { path: ['roles'], mend: template.spec.roles?.filter((role) => role === greetingAdministrator) ?? [] },
  ];
}

function relays({ spec }: Template): Fault[] {
  return Object.entries(spec.messageActions ?? {})
    .filter(
      ([field, action]) => field !== 'relayAddress' && (action === 'relay' || action === 'acceptAndRelay'),
    )
    .map(([field]) => ({ path: ['messageActions', field], mend: 'accept' }));
}

const controls = [leastPrivilege];

export const templateChecks: readonly Check[] = [
  {
    ...{
      id: 'template-system-transfer',
      severity: 'medium',
      title: 'A template lets callers choose a number',
      controls,
    },
    description:
      'A greeting has `allowOtherTransfers`, or an action is `callerSystemTransfer`. Only the system transfer table then stands between a caller and an outside line.',
    source: sources.technotes,
    find: inTemplates(
      ({ spec }) => systemTransfers(spec),
      (fields) => `Callers to each new mailbox can enter a number to be transferred to (${fields}).`,
      'Turn it off.',
    ),
  },
  {
    ...{
      id: 'template-blocked-number',
      severity: 'medium',
      title: 'A template dials a number that its class blocks',
      controls,
    },
    description:
      "A transfer rule, a key or an active notification device has a number that the table of the template's class of service blocks. Tables are not applied to numbers that an administrator enters, so the call is made.",
    source: sources.technotes,
    find: inTemplates(
      blockedNumbers,
      (fields, { spec }) =>
        `Each new mailbox dials a number that the class ${spec.classOfService} blocks (${fields}).`,
      'Stop using the number.',
    ),
  },
  {
    ...{
      id: 'pin-skipped',
      severity: 'high',
      title: 'Caller ID replaces the PIN',
      controls: ['NIST 800-53 IA-2'],
    },
    description:
      'A template has `skipPinFromKnownExtension`. Caller ID can be forged, so anyone can open such a mailbox.',
    source: sources.common,
    find: inTemplates(
      ({ spec }) =>
        spec.skipPinFromKnownExtension === true ? [{ path: ['skipPinFromKnownExtension'], mend: false }] : [],
      () =>
        'Each new mailbox opens without a PIN for a call that shows its extension, and caller ID can be forged.',
      'Always ask for the PIN.',
    ),
  },
  {
    ...{
      id: 'first-credential-kept',
      severity: 'high',
      title: 'New users keep a shared first PIN or password',
    },
    controls: ['NIST 800-53 IA-5', 'PCI DSS 8.3.5'],
    description:
      'A template has `mustChange: false` or `cannotChange`. All its users start with one secret, and nothing makes them choose their own.',
    source: `${sources.administration}, "System Settings"`,
    find: inTemplates(
      keptCredentials,
      (fields) => `Its users all start with one secret, and are not made to change it (${fields}).`,
      'Force a change at the first sign-in.',
    ),
  },
  {
    ...{ id: 'template-gives-role', severity: 'high', title: 'A template makes administrators', controls },
    description:
      'A template other than the administrator template has a role beyond Greeting Administrator. Every user who is made from it gets that role, whoever makes them.',
    source: sources.accounts,
    find: inTemplates(
      givenRoles,
      (_, template) => `Every user who is made from it gets ${listed(beyondGreetings(template))}.`,
      "Take the role out of the template, and list those who need it in the role's members.",
    ),
  },
  {
    ...{
      id: 'message-relay',
      severity: 'low',
      title: 'Messages are relayed by email',
      controls: ['NIST 800-53 AC-4'],
    },
    description:
      'A message action of a template is `relay` or `acceptAndRelay`. Private messages leave the server too.',
    source: sources.messages,
    find: inTemplates(
      relays,
      (fields, { spec }) =>
        `Each new mailbox sends its messages on to ${spec.messageActions?.relayAddress || 'another address'} (${fields}).`,
      'Keep messages on the server.',
    ),
  },
];
