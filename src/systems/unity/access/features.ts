import type { Extent, Wording } from '../../../model/extent.js';
import { exactly, upTo, whole } from '../../../model/extent.js';
import { own, type Json, type JsonObject } from '../../../model/json.js';
import { oneName } from '../../../model/name-sets.js';
import { classOfService } from '../kinds/class-of-service.js';
import { isUnworded } from '../wire.js';
import type { Explained } from './dialling.js';

const fields = classOfService.schema.properties ?? {};

/** Settings that mean nothing while another is off. */
const dependsOn: Readonly<Record<string, readonly string[]>> = {
  maxNameSeconds: ['recordName'],
  speechViewTier: ['speechView'],
  transcribeSecureMessages: ['speechView'],
  imapMessageBodies: ['imap'],
  imapPrivateMessageBodies: ['imap', 'imapMessageBodies'],
};

/** Settings with levels: what each word lets a member do. The last word gives the most. */
const levels: Readonly<Record<string, Readonly<Record<string, readonly string[]>>>> = {
  liveReply: { users: ['users'], everyone: ['users', 'everyone'] },
  speechViewTier: { standard: ['standard'], pro: ['standard', 'pro'] },
  transcribeSecureMessages: { allow: ['allow'], allowInNotifications: ['allow', 'allowInNotifications'] },
  alternateExtensions: { view: ['view'], manage: ['manage'], both: ['view', 'manage'] },
  playbackDevice: { computer: ['computer'], phone: ['phone'], any: ['computer', 'phone'] },
};

export const isLimit = (field: string): boolean => field.startsWith('max');

/** The settings of a class of service that are permissions. */
export const features: readonly string[] = Object.keys(fields).filter(
  (field) => fields[field]?.type === 'boolean' || isLimit(field) || field in levels,
);

export const optionsOf = (field: string): readonly string[] =>
  Object.values(levels[field] ?? {}).at(-1) ?? [];

export const prepositionOf = (field: string): string =>
  isLimit(field) ? 'up to' : field !== 'liveReply' && field in levels ? '=' : 'to';

/** `liveReply` is held over levels and over numbers. Parts with different names have nothing in common. */
export class Part implements Extent {
  constructor(
    private readonly name: string,
    readonly inner: Extent,
  ) {}

  get inexact(): string | undefined {
    return this.inner.inexact;
  }

  private with(inner: Extent | undefined): Extent | undefined {
    return inner === this.inner ? this : inner && new Part(this.name, inner);
  }

  minus(extent: Extent): Extent | undefined {
    const other = extent as Part;
    return other.name === this.name ? this.with(this.inner.minus(other.inner)) : this;
  }

  meet(extent: Extent): Extent | undefined {
    const other = extent as Part;
    return other.name === this.name ? this.with(this.inner.meet(other.inner)) : undefined;
  }

  words(): Wording {
    return this.inner.words();
  }
}

export const repliesTo = (numbers: Extent): Extent => new Part('numbers', numbers);

export function level(field: string, option: string): Extent {
  return new Part('levels', oneName(option, { object: option, preposition: prepositionOf(field) }));
}

export const atLeast = (amount: number): Extent | undefined => (amount > 0 ? exactly(amount) : undefined);

export function switchedOffBy(field: string, settings: JsonObject): string | undefined {
  return dependsOn[field]?.find((other) => settings[other] === false);
}

export function stated(field: string, value: Json | undefined): string {
  return `${field}: ${typeof value === 'string' ? value : JSON.stringify(value)}`;
}

function extentsOf(field: string, value: Json | undefined): Extent[] {
  if (typeof value === 'number') return value > 0 ? [upTo(value)] : [];
  if (typeof value === 'string')
    return own(levels[field], value)?.map((option) => level(field, option)) ?? [];
  return value === true ? [whole] : [];
}

/** The most that a class can give. */
export const generous: JsonObject = Object.fromEntries(
  features.map((field) => [field, fields[field]?.maximum ?? Object.keys(levels[field] ?? {}).at(-1) ?? true]),
);

/** Why a setting may have any value. */
export function doubtAbout(field: string, value: Json | undefined): string | undefined {
  if (value === undefined) return `the server does not report ${field}`;
  return isUnworded(value) ? `ringfence does not know ${stated(field, value)}` : undefined;
}

export function featureHoldings(settings: JsonObject): Explained[] {
  return features.flatMap((permission) => {
    if (switchedOffBy(permission, settings)) return [];
    const value = settings[permission];
    const unconfirmed = doubtAbout(permission, value);
    const steps = [value === undefined ? permission : stated(permission, value)];
    // A protection can be asked about, but a plan shows it under `weakens`.
    const tacit = value === undefined || fields[permission]?.class !== 'gives';
    return extentsOf(permission, unconfirmed ? generous[permission] : value).map((extent): Explained => ({
      permission,
      extent,
      unconfirmed,
      tacit,
      ending: () => steps,
    }));
  });
}
