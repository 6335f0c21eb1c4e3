import type { ClassOfServiceSpec } from '../../../generated/unity/ClassOfService.js';
import type { RestrictionTableSpec } from '../../../generated/unity/RestrictionTable.js';
import { anyCaller, type Reading } from '../../../model/evaluation.js';
import { labelOf, type Extent } from '../../../model/extent.js';
import type { JsonObject } from '../../../model/json.js';
import { remembered } from '../../../model/memo.js';
import { caseless } from '../../../model/names.js';
import { RingfenceError } from '../../../model/problems.js';
import { factoryObject, factoryTables } from '../installed.js';
import { classesOf } from '../objects.js';
import { offeredExtension, ownExtension, tableFor } from './classes.js';
import { isExplained, readNumbers, uses, verdictOn, type Table } from './dialling.js';
import type { Holders } from './escalation.js';
import {
  atLeast,
  features,
  isLimit,
  level,
  optionsOf,
  prepositionOf,
  repliesTo,
  stated,
  switchedOffBy,
} from './features.js';
import { isCostlyPrefix } from './numbers/dial-plan.js';

const numbered = [...uses, 'systemTransfer', ownExtension, offeredExtension];

/** The permissions that come with a mailbox, or with calling one. */
export const classWords: readonly string[] = [...features, ...numbered, 'mailbox'];

const ending: Reading['ending'] = (holding, wanted) => (isExplained(holding) ? holding.ending(wanted) : []);

/** `lacks` continues the chain from the subject's class. */
function whyNot(site: Holders, lacks: (spec: ClassOfServiceSpec) => string): Reading['whyNot'] {
  return (subject) => {
    if (subject === anyCaller)
      return ['A caller who has not signed in has no class of service. Ask about systemTransfer.'];
    const found = classesOf(site.state).get(site.people().classOf(subject) ?? '');
    if (!found) return [`${subject} has no mailbox, and so no class of service`];
    return [`${subject} → class of service ${found.name} → ${lacks(found.spec)}`];
  };
}

function settingOf(field: string, settings: JsonObject): string {
  const off = switchedOffBy(field, settings);
  return off === undefined ? stated(field, settings[field]) : `${off}: false, which ${field} needs`;
}

function dialled(site: Holders, permission: string, object: string | undefined): Omit<Reading, 'label'> {
  const { text, numbers } = readNumbers(object ?? '*', site.space);
  const blocks = remembered((table: Table | undefined) => {
    if (!table) return 'no restriction table allows it';
    if (numbers.example() === text) return `restriction table ${table.name} → ${verdictOn(table, numbers)}`;
    return `restriction table ${table.name} blocks every number${text === '*' ? '' : ` that matches ${text}`}`;
  });
  const factory = (name: string): string =>
    blocks(factoryObject<RestrictionTableSpec>(site.state, 'RestrictionTable', name));
  const wants = [{ permission, extent: permission === 'liveReply' ? repliesTo(numbers) : numbers }];
  // A policy about these digits alone would pass while every number that starts with them gets through.
  const doubt =
    !object?.endsWith(')') && isCostlyPrefix(site.space.plan, text)
      ? `"${text}" is that one number. Write "${text}*" for all that start with it.`
      : undefined;
  if (permission === 'systemTransfer') {
    const forPeople = `systemTransfer is for "${anyCaller}". Someone who has signed in is held to their class: ask about transfer.`;
    return {
      wants,
      doubt,
      whyNot: (subject) => [
        subject === anyCaller ? `${subject} → ${factory(factoryTables.systemTransfer)}` : forPeople,
      ],
    };
  }
  return {
    wants,
    doubt,
    whyNot: whyNot(site, (spec) => {
      const { liveReply, alternateExtensions, autoAlternateExtensions } = spec;
      if (permission === 'liveReply' && liveReply !== 'everyone') return stated('liveReply', liveReply);
      if (permission === offeredExtension && !autoAlternateExtensions)
        return stated('autoAlternateExtensions', false);
      if (permission === ownExtension && alternateExtensions !== 'manage' && alternateExtensions !== 'both')
        return stated('alternateExtensions', alternateExtensions);
      if (permission === ownExtension || permission === offeredExtension)
        return factory(factoryTables.alternateExtensions);
      return blocks(tableFor(site.state, spec, uses.find((use) => use === permission) ?? 'transfer'));
    }),
  };
}

function extentsFor(permission: string, object: string | undefined): (Extent | undefined)[] {
  if (isLimit(permission)) {
    if (!/^\d*$/.test(object ?? ''))
      throw new RingfenceError(`${permission} takes a whole number, not "${object}".`);
    return [atLeast(Math.min(Number(object ?? 0), Number.MAX_SAFE_INTEGER))];
  }
  const options = optionsOf(permission);
  const meant = options.filter((word) => object === undefined || caseless(word) === caseless(object));
  if (meant.length > 0) return meant.map((option) => level(permission, option));
  if (object === undefined || (permission === 'mailbox' && object.startsWith('class of service ')))
    return [undefined];
  throw new RingfenceError(`${permission} takes ${options.join(' or ') || 'no object'}, not "${object}".`);
}

/** `permission` is one of `classWords`. */
export function classReading(site: Holders, permission: string, object: string | undefined): Reading {
  const label =
    permission === 'mailbox'
      ? permission
      : labelOf(permission, { object, preposition: prepositionOf(permission) });
  if (numbered.includes(permission) || (permission === 'liveReply' && /[\d*?@]/.test(object ?? '')))
    return { label, ending, ...dialled(site, permission, object) };
  return {
    label,
    ending,
    wants: extentsFor(permission, object).map((extent) => ({ permission, extent })),
    whyNot: whyNot(site, (spec) => settingOf(permission, spec)),
  };
}
