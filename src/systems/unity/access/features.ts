import type { ClassOfServiceSpec } from '../../../generated/unity/ClassOfService.js';
import type { Answer, Holding } from '../../../model/legacy-access.js';
import { own, type JsonObject } from '../../../model/json.js';
import { caseless } from '../../../model/names.js';
import { RingfenceError } from '../../../model/problems.js';
import { classOfService } from '../kinds/class-of-service.js';
import { isUnworded } from '../wire.js';
import { readNumber, uses, type Dialling } from './dialling.js';

/** Answers for a class of service; `chain` leads to it. */
export type ClassQuestion = (chain: string, settings: ClassOfServiceSpec) => Answer;

const fields = classOfService.schema.properties ?? {};

/** Settings that mean nothing while another is off. */
const dependsOn: Readonly<Record<string, readonly string[]>> = {
  maxNameSeconds: ['recordName'],
  speechViewTier: ['speechView'],
  transcribeSecureMessages: ['speechView'],
  imapMessageBodies: ['imap'],
  imapPrivateMessageBodies: ['imap', 'imapMessageBodies'],
};

/** Settings with levels: what each word lets a member do. */
const levels: Readonly<Record<string, Readonly<Record<string, readonly string[]>>>> = {
  liveReply: { users: ['users'], everyone: ['users', 'everyone'] },
  speechViewTier: { standard: ['standard'], pro: ['standard', 'pro'] },
  transcribeSecureMessages: { allow: ['allow'], allowInNotifications: ['allow', 'allowInNotifications'] },
  alternateExtensions: { view: ['view'], manage: ['manage'], both: ['view', 'manage'] },
  playbackDevice: { any: ['computer', 'phone'], computer: ['computer'], phone: ['phone'] },
};

const isLimit = (field: string): boolean => field.startsWith('max');
const features = Object.keys(fields).filter(
  (field) => fields[field]?.type === 'boolean' || isLimit(field) || field in levels,
);

export const classPermissions: readonly string[] = [...features, ...uses];

/** Joins one of `classPermissions` to its object. */
export function prepositionOf(permission: string): string {
  if (isLimit(permission)) return 'up to';
  return permission === 'liveReply' || !(permission in levels) ? 'to' : '=';
}

function switchedOffBy(field: string, settings: JsonObject): string | undefined {
  return dependsOn[field]?.find((other) => settings[other] === false);
}

function optionsOf(field: string, settings: JsonObject): readonly string[] {
  const word = settings[field];
  return (typeof word === 'string' && own(levels[field], word)) || [];
}

export function classHoldings(settings: ClassOfServiceSpec, dialling: Dialling): Holding[] {
  const held = features.flatMap((permission): Holding[] => {
    const value = (settings as JsonObject)[permission];
    if (switchedOffBy(permission, settings)) return [];
    if (typeof value === 'number') return [{ permission, object: String(value) }];
    if (isUnworded(value))
      return [{ permission, unconfirmed: 'the server has a value that ringfence does not know' }];
    return value === true
      ? [{ permission }]
      : optionsOf(permission, settings).map((object) => ({ permission, object }));
  });
  const replies =
    settings.liveReply === 'everyone' ? dialling.holdings(settings, 'transfer', 'liveReply') : [];
  return [...held, ...replies, ...uses.flatMap((use) => dialling.holdings(settings, use, use))].map(
    (holding) => (holding.object ? { ...holding, preposition: prepositionOf(holding.permission) } : holding),
  );
}

function featureQuestion(field: string, holds: (settings: JsonObject) => boolean): ClassQuestion {
  return (chain, settings: JsonObject) => {
    const value = settings[field];
    const off = switchedOffBy(field, settings);
    if (off !== undefined)
      return { verdict: 'no', reasons: [`${chain} → ${off}: false, which ${field} needs`] };
    if (value === undefined)
      return { verdict: 'unknown', reasons: [`${chain}: the server does not report ${field}`] };
    const reasons = [`${chain} → ${field}: ${typeof value === 'string' ? value : JSON.stringify(value)}`];
    return { verdict: isUnworded(value) ? 'unknown' : holds(settings) ? 'yes' : 'no', reasons };
  };
}

/** `permission` is one of `classPermissions`. */
export function classQuestion(
  permission: string,
  object: string | undefined,
  dialling: Dialling,
): ClassQuestion {
  const use = uses.find((name) => name === permission);
  if (use !== undefined) {
    const number = object === undefined ? undefined : readNumber(object);
    return (chain, settings) => dialling.answer(chain, settings, use, number);
  }
  if (permission === 'liveReply' && /[\d*?]|such as/.test(object ?? '')) {
    const allowed = classQuestion(permission, 'everyone', dialling);
    const dialled = classQuestion('transfer', object, dialling);
    return (chain, settings) => {
      const first = allowed(chain, settings);
      if (first.verdict !== 'yes') return first;
      const { verdict, reasons } = dialled(chain, settings);
      return { verdict, reasons: [...first.reasons, ...reasons] };
    };
  }
  if (isLimit(permission)) {
    if (!/^\d*$/.test(object ?? ''))
      throw new RingfenceError(`${permission} takes a whole number, not "${object}".`);
    return featureQuestion(permission, (settings) => Number(settings[permission]) >= Number(object ?? 0));
  }
  const options = [...new Set(Object.values(levels[permission] ?? {}).flat())];
  const option = options.find((word) => caseless(word) === caseless(object ?? ''));
  if (object !== undefined && option === undefined) {
    const takes = options.length > 0 ? options.join(' or ') : 'no object';
    throw new RingfenceError(`${permission} takes ${takes}, not "${object}".`);
  }
  return featureQuestion(permission, (settings) => {
    const held = optionsOf(permission, settings);
    return option === undefined ? settings[permission] === true || held.length > 0 : held.includes(option);
  });
}
