import { own } from '../model/json.js';
import { nameKey, parseDn } from './dn.js';

/** One object of a directory, from a server or an export. */
export interface Entry {
  readonly dn: string;
  /** By the attribute's name in lower case. One without values is left out. `objectsid` is in hexadecimal. */
  readonly attributes: ReadonlyMap<string, readonly string[]>;
}

export const groupClasses = ['group', 'groupOfNames', 'groupOfUniqueNames', 'groupOfURLs', 'posixGroup'];
const personClasses = ['user', 'person', 'organizationalPerson', 'inetOrgPerson', 'posixAccount', 'account'];
const memberAttributes = ['member', 'uniqueMember', 'memberUid', 'memberURL'];

export const valuesOf = ({ attributes }: Pick<Entry, 'attributes'>, name: string): readonly string[] =>
  attributes.get(name.toLowerCase()) ?? [];

export function hasClass(entry: Entry, ...names: string[]): boolean {
  const classes = valuesOf(entry, 'objectClass').map((name) => name.toLowerCase());
  return names.some((name) => classes.includes(name.toLowerCase()));
}

/** An account may be its own private `posixGroup` too. */
export const isGroup = (entry: Entry): boolean =>
  !hasClass(entry, ...personClasses) &&
  (hasClass(entry, ...groupClasses) || memberAttributes.some((name) => valuesOf(entry, name).length > 0));

/** In Active Directory, contacts and computers are of the class `person` too. */
export const isNoPerson = (entry: Entry): boolean => hasClass(entry, 'contact', 'computer');

export const shouldHaveId = (entry: Entry): boolean =>
  hasClass(entry, ...personClasses) || valuesOf(entry, 'objectClass').length === 0;

/** The value that names the entry in its DN. */
export const ownName = ({ dn }: Entry): string => parseDn(dn)?.[0]?.[0]?.[1] ?? '';

/** Of several, the one in the DN, or else the first in order: a server sends them in any. */
export function userIdOf(entry: Entry, attribute: string): string | undefined {
  const ids = valuesOf(entry, attribute)
    .map((id) => id.trim().normalize())
    .filter(Boolean)
    .sort();
  return ids.length > 1 ? (ids.find((id) => nameKey(id) === nameKey(ownName(entry))) ?? ids[0]) : ids[0];
}

/** The last part of a group's SID, which its primary members have as `primaryGroupID`. */
export function ridOf(entry: Entry): string | undefined {
  const sid = Buffer.from(valuesOf(entry, 'objectSid')[0] ?? '', 'hex');
  const written = /^S-1-[\d-]+-(\d+)$/.exec(sid.toString())?.[1];
  return written ?? (sid.length >= 12 ? String(sid.readUInt32LE(sid.length - 4)) : undefined);
}

export type Inactive = 'disabled' | 'expired';

const isWhole = (text: string): boolean => /^-?\d{1,20}$/.test(text);
const millisecondsFrom1601 = 11_644_473_600_000n;

/** By attribute: what its value says of the account. */
const standings: Readonly<Record<string, (value: string, now: Date) => Inactive | false>> = {
  useraccountcontrol: (value) => (Number(value) & 2) !== 0 && 'disabled',
  // In steps of 100 ns. Zero means never, and so does the largest value, which lies far ahead.
  accountexpires: (value, now) =>
    isWhole(value) &&
    BigInt(value) > 0n &&
    BigInt(value) / 10_000n - millisecondsFrom1601 <= BigInt(now.getTime()) &&
    'expired',
  // Any other time is a lockout after wrong passwords, which passes.
  pwdaccountlockedtime: (value) => /^000001010000(00)?Z$/.test(value) && 'disabled',
  shadowexpire: (value, now) => Number(value) > 0 && Number(value) * 86_400_000 <= now.getTime() && 'expired',
  nsaccountlock: (value) => value.toLowerCase() === 'true' && 'disabled',
};

export function inactivity({ attributes }: Pick<Entry, 'attributes'>, now: Date): Inactive | undefined {
  const found = [...attributes].map(([name, [value = '']]) => own(standings, name)?.(value, now));
  return found.includes('disabled') ? 'disabled' : found.includes('expired') ? 'expired' : undefined;
}

/** By attribute: the values that are hardly the start of a longer one. */
const wholeValues: Readonly<Record<string, RegExp>> = {
  useraccountcontrol: /^(5(12|14|44|46)|660(48|50|80|82))$/,
  accountexpires: /^(0$|(?!\d{1,17}$))/,
  pwdaccountlockedtime: /Z$/,
  shadowexpire: /^(-1|0|\d{5,})$/,
  nsaccountlock: /^(true|false)$/i,
  enabled: /./,
  accountenabled: /./,
};

/** For the value at which a file stops without ending its line: 512 cut to 51 would read as disabled. */
export const mayBeCut = (attribute: string, value: string): boolean =>
  own(wholeValues, attribute.toLowerCase())?.test(value.trim()) === false;

export const cutInValue = (attribute: string): string =>
  `the export ends in the middle of a line, in ${attribute}. Export again. If it is whole, end its last line.`;

/** All that is read of an entry, beside its user ID. */
export const wantedAttributes = [
  ...['objectClass', 'cn', 'sAMAccountName', 'uid', 'objectSid', 'primaryGroupID', 'gidNumber'],
  ...memberAttributes,
  ...Object.keys(standings),
];

/** Of `member;range=0-1499`, the index of the value after it. The last range ends in a star, and gives Infinity. */
export function rangeOf(name: string): { first: number; next: number } | undefined {
  const [, first, last] = /^member;range=(\d+)-(\d+|\*)$/i.exec(name) ?? [];
  return first === undefined
    ? undefined
    : { first: Number(first), next: last === '*' ? Infinity : Number(last) + 1 };
}
