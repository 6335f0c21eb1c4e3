import type { Key, UserTemplateSpec } from '../../../generated/unity/UserTemplate.js';
import { valueAt, withValueAt } from '../../../model/json.js';
import type { Projection } from '../../../model/system.js';
import { greetingAdministrator } from '../catalogue.js';
import { isDialled, trimmed } from '../kinds/template.js';
import { isAdministratorTemplate } from '../installed.js';
import { systemClass, templatesOf } from '../objects.js';

type Fault = readonly [path: readonly string[], message: string];

/** The actions that go to a `target`. */
function needsTarget(action: unknown): boolean {
  return ['transferToHandler', 'handlerGreeting', 'interviewHandler', 'directoryHandler'].includes(
    String(action),
  );
}

function actionPaths(spec: UserTemplateSpec): string[][] {
  return [
    ['messageSettings', 'afterMessage'],
    ['phoneMenu', 'exit'],
    ...Object.keys(spec.callerInput?.keys ?? {}).map((key) => ['callerInput', 'keys', key]),
    ...Object.keys(spec.greetings ?? {}).map((key) => ['greetings', key, 'afterGreeting']),
  ];
}

/** A server keeps the last target of an action that no longer has one, and it means nothing. */
export function withoutIdleTargets(spec: UserTemplateSpec): UserTemplateSpec {
  const idle = actionPaths(spec).filter((path) => !needsTarget(valueAt(spec, [...path, 'action'])));
  return idle.reduce((rest, path) => withValueAt(rest, [...path, 'target'], undefined), spec);
}

function* actionFaults(spec: UserTemplateSpec, stated: UserTemplateSpec): Generator<Fault> {
  for (const path of actionPaths(spec)) {
    const { action, target, number } = (valueAt(spec, path) ?? {}) as Key;
    if (needsTarget(action) && !target) yield [path, `${action} needs a target. Name the handler to go to.`];
    if (!needsTarget(action) && valueAt(stated, [...path, 'target']) !== undefined)
      yield [
        [...path, 'target'],
        'only an action that goes to a handler has a target. Remove it, or change action.',
      ];
    if (action === 'alternateNumber' && !number)
      yield [path, 'alternateNumber needs a number to ring. Add number.'];
  }
}

function* deviceFaults({ notificationDevices = {} }: UserTemplateSpec): Generator<Fault> {
  for (const [name, device] of Object.entries(notificationDevices)) {
    if (device?.type === undefined) continue;
    const path = ['notificationDevices', name];
    const address = isDialled(device) ? 'phoneNumber' : 'emailAddress';
    if (device.active && !device[address])
      yield [path, `the active device "${name}" needs its ${address}. Add it, or set "active: false".`];
    for (const field of isDialled(device) ? ['emailAddress'] : ['phoneNumber', 'phoneSystem']) {
      if (field in device)
        yield [[...path, field], `a device of type ${device.type} has no ${field}. Use ${address}.`];
    }
  }
}

function* pageFaults(administrator: boolean, spec: UserTemplateSpec): Generator<Fault> {
  const { relayAddress, ...actions } = spec.messageActions ?? {};
  const relayed = Object.entries(actions).find(
    ([, action]) => action === 'relay' || action === 'acceptAndRelay',
  );
  if (relayed && !relayAddress)
    yield [['messageActions', relayed[0]], `relaying ${relayed[0]} needs an address. Add relayAddress.`];

  if (spec.callerInput?.prependDigits && !spec.callerInput.digitsToPrepend)
    yield [['callerInput', 'prependDigits'], 'prependDigits needs the digits. Add digitsToPrepend.'];

  const { playTo = 'nobody', recording } = spec.postGreetingRecording ?? {};
  if (playTo !== 'nobody' && !recording)
    yield [['postGreetingRecording', 'playTo'], 'there is no recording to play. Name one in recording.'];

  const quotas = (['warningQuotaKB', 'sendQuotaKB', 'receiveQuotaKB'] as const)
    .map((field) => ({ field, size: spec.mailbox?.[field] }))
    .filter(({ size }) => typeof size === 'number');
  for (const [index, { field, size }] of quotas.entries()) {
    const next = quotas[index + 1];
    if (next && Number(size) > Number(next.size))
      yield [['mailbox', field], `${field} (${size}) must not be above ${next.field} (${next.size}).`];
  }

  for (const path of ['transferRules.standard', 'greetings.standard', 'greetings.error']) {
    const enabled = [...path.split('.'), 'enabled'];
    if ((valueAt(spec, enabled) ?? true) !== true) yield [enabled, `${path} is always on. Remove enabled.`];
  }

  if (spec.classOfService === systemClass)
    yield [['classOfService'], 'the System class of service is not for mailboxes. Choose another.'];
  if (administrator && spec.roles?.includes(greetingAdministrator))
    yield [
      ['roles', greetingAdministrator],
      `${greetingAdministrator} needs a mailbox, and this template gives none.`,
    ];
}

/** Applies each declared template's `without`, then checks the rules between its fields. */
export function settleTemplates({ current, next, declared, error, warn }: Projection): void {
  for (const template of [...templatesOf(next).values()]) {
    const { name } = template;
    const stated: UserTemplateSpec | undefined = declared('UserTemplate', name)?.spec;
    if (stated === undefined) continue;
    const spec = trimmed(template.spec, stated);
    for (const [path, message] of [
      ...actionFaults(spec, stated),
      ...deviceFaults(spec),
      ...pageFaults(isAdministratorTemplate(template), spec),
    ]) {
      // What a manifest leaves alone stays as the server has it, right or wrong.
      if (Object.hasOwn(stated, path[0] ?? '')) error({ kind: 'UserTemplate', name, path }, message);
    }
    const given = templatesOf(current).get(name)?.spec.roles ?? [];
    for (const role of spec.roles?.filter((role) => !given.includes(role)) ?? [])
      warn(
        { kind: 'UserTemplate', name, path: ['roles', role] },
        `Opens a path to more access: every user created from the template "${name}" will have the role ${role}.`,
      );
    next.put('UserTemplate', { ...template, spec: withoutIdleTargets(spec) });
  }
}
