import type { Check } from '../../../model/check.js';
import { listed } from '../../../model/names.js';
import { leastPrivilege, sources } from './sources.js';
import {
  beyondGreetings,
  blockedNumbers,
  givenRoles,
  inTemplates,
  keptCredentials,
  relays,
  systemTransfers,
} from './template-faults.js';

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
      (fields) => `lets callers to each new mailbox enter a number to be transferred to (${fields}).`,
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
        `makes each new mailbox dial a number that the class ${spec.classOfService} blocks (${fields}).`,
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
        'lets each new mailbox open without a PIN for a call that shows its extension, and caller ID can be forged.',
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
      (fields) => `gives all its users one first secret, and does not make them change it (${fields}).`,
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
      (_, template) => `gives ${listed(beyondGreetings(template))} to every user who is made from it.`,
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
        `makes each new mailbox send its messages on to ${spec.messageActions?.relayAddress || 'another address'} (${fields}).`,
      'Keep messages on the server.',
    ),
  },
];
