import { AndFilter, EqualityFilter, OrFilter, type Entry as Reply, type Filter } from 'ldapts';
import { RingfenceError } from '../model/problems.js';
import { signIn, type Connection, type Login } from './connection.js';
import { dnKey } from './dn.js';
import { groupClasses, rangeOf, valuesOf, wantedAttributes, type Entry } from './entry.js';
import { Refusal, results } from './failures.js';
import { limits } from './limits.js';
import type { Directory } from './membership.js';

export interface Server extends Directory {
  close(): Promise<void>;
}

const activeDirectoryCapability = '1.2.840.113556.1.4.800';
/** Below the usual size limits, so that a group of any size is read without raising them. */
const batchSize = 100;
const pageSize = 500;

/** Filters are built as objects and never parsed, so a star or a bracket in a name is only text. */
const anyOf = (attribute: string, values: readonly string[]): Filter =>
  new OrFilter({ filters: values.map((value) => new EqualityFilter({ attribute, value })) });

function entryFrom({ dn, ...fields }: Reply): Entry {
  const attributes = Object.entries(fields).map(([typed, value]): [string, string[]] => {
    const name = typed.toLowerCase();
    const text = (one: string | Buffer): string =>
      name === 'objectsid' ? Buffer.from(one).toString('hex') : one.toString();
    return [name, [value].flat().map(text)];
  });
  return { dn, attributes: new Map(attributes.filter(([, values]) => values.length > 0)) };
}

/** Active Directory sends at most 1,500 members at a time. */
async function withAllMembers(connection: Connection, entry: Entry): Promise<Entry> {
  const rangeIn = ({ attributes }: Entry): string | undefined => [...attributes.keys()].find(rangeOf);
  if (rangeIn(entry) === undefined) return entry;
  const members: (readonly string[])[] = [];
  for (let part: Entry | undefined = entry, next = 0; part && members.length < limits.pages;) {
    const name = rangeIn(part) ?? '';
    const range = rangeOf(name);
    if (range?.first !== next || range.next <= next) break;
    members.push(valuesOf(part, name));
    next = range.next;
    if (next === Infinity)
      return { ...entry, attributes: new Map([...entry.attributes, ['member', members.flat()]]) };
    [part] = (
      await connection.search(entry.dn, { scope: 'base', attributes: [`member;range=${next}-*`] })
    ).map(entryFrom);
  }
  throw new RingfenceError(
    `the server cut off the members of "${entry.dn}". The group may have changed meanwhile: try again.`,
  );
}

const isRefusal = (error: unknown, ...codes: number[]): boolean =>
  error instanceof Refusal && codes.includes(error.code);

async function inBatches(
  values: readonly string[],
  read: (batch: string[]) => Promise<Entry[]>,
): Promise<Entry[]> {
  const found: Entry[][] = [];
  for (let start = 0; start < values.length; start += batchSize)
    found.push(await read(values.slice(start, start + batchSize)));
  return found.flat();
}

async function directoryOn(connection: Connection, { base, ...config }: Login['config']): Promise<Directory> {
  const root = await connection.search('', { scope: 'base', attributes: ['supportedCapabilities'] });
  const isActiveDirectory = root.some((one) =>
    valuesOf(entryFrom(one), 'supportedCapabilities').includes(activeDirectoryCapability),
  );
  const { userAttribute = isActiveDirectory ? 'sAMAccountName' : 'uid' } = config;
  const attributes = [...new Set([...wantedAttributes, userAttribute])];

  async function read(at: string, filter?: Filter): Promise<Entry[]> {
    const extent = filter
      ? ({ scope: 'sub', filter, paged: { pageSize } } as const)
      : ({ scope: 'base' } as const);
    const entries: Entry[] = [];
    for (const reply of await connection.search(at, {
      ...extent,
      attributes,
      explicitBufferAttributes: ['objectSid'],
    }))
      entries.push(await withAllMembers(connection, entryFrom(reply)));
    return entries;
  }

  /** Halves a batch that is over the server's size limit, until it is one value that has too many entries. */
  const matching = (attribute: string, values: readonly string[]): Promise<Entry[]> =>
    read(base, anyOf(attribute, values)).catch(async (error: unknown) => {
      if (values.length < 2 || !isRefusal(error, results.sizeLimit, results.adminLimit)) throw error;
      const half = values.length >> 1;
      return [
        ...(await matching(attribute, values.slice(0, half))),
        ...(await matching(attribute, values.slice(half))),
      ];
    });

  const lookUp = (dn: string): Promise<Entry[]> =>
    read(dn).catch((error: unknown) => {
      if (isRefusal(error, results.noSuchObject, results.invalidDn)) return [];
      if (!isRefusal(error, results.referral)) throw error;
      throw new RingfenceError(
        `"${dn}" is on another server. Put one that has every member in url, such as a global catalog.`,
      );
    });

  return {
    userAttribute,
    isActiveDirectory,
    place: `below ${base}. Check its name and base, and that the account may read it.`,
    // It takes a deleted account out of its groups, so a member without an entry is a hidden one.
    gaps: isActiveDirectory ? 'Let the account read them.' : undefined,
    groupsNamed(name) {
      const named = new OrFilter({
        filters: (isActiveDirectory ? ['cn', 'sAMAccountName'] : ['cn']).map(
          (attribute) => new EqualityFilter({ attribute, value: name }),
        ),
      });
      return read(base, new AndFilter({ filters: [anyOf('objectClass', groupClasses), named] }));
    },
    entriesWith: (attribute, values) => inBatches(values, (batch) => matching(attribute, batch)),
    entriesAt: (dns) =>
      inBatches(dns, async (batch) => {
        const found =
          batch.length > 1 ? await matching(isActiveDirectory ? 'distinguishedName' : 'entryDN', batch) : [];
        const keys = new Set(found.map(({ dn }) => dnKey(dn)));
        // A member may lie outside the base, and some servers cannot search by DN.
        for (const dn of batch) if (!keys.has(dnKey(dn))) found.push(...(await lookUp(dn)));
        return found;
      }),
  };
}

export async function openServer(login: Login): Promise<Server> {
  const connection = await signIn(login);
  try {
    return { ...(await directoryOn(connection, login.config)), close: () => connection.close() };
  } catch (error) {
    await connection.close();
    throw error;
  }
}
