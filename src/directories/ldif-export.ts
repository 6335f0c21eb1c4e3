import { entryOf, remembered } from '../model/memo.js';
import { didYouMean } from '../model/names.js';
import { RingfenceError } from '../model/problems.js';
import { dnKey, nameKey } from './dn.js';
import {
  cutInValue,
  hasClass,
  isGroup,
  mayBeCut,
  ownName,
  valuesOf,
  wantedAttributes,
  type Entry,
} from './entry.js';
import { parseLdif } from './ldif.js';
import { memberDns, readGroup, type Directory } from './membership.js';
import { cutIn, type Reading } from './reading.js';

const groupNames = (group: Entry): string[] => [
  ownName(group),
  ...valuesOf(group, 'cn'),
  ...valuesOf(group, 'sAMAccountName'),
];

function indexBy(
  entries: readonly Entry[],
  keysOf: (entry: Entry) => readonly string[],
): Map<string, Entry[]> {
  const index = new Map<string, Entry[]>();
  for (const entry of entries)
    for (const key of new Set(keysOf(entry).map(nameKey))) entryOf(index, key, () => []).push(entry);
  return index;
}

/** Parses an export once. The function that it returns reads one of its groups. */
export function ldifExport(
  text: string,
  file: string,
  attribute: string | undefined,
): (group: string, now: Date) => Promise<Reading> {
  const entries = parseLdif(text, file, [...wantedAttributes, 'memberOf', attribute ?? 'uid']);
  const isActiveDirectory = entries.some(
    (entry) => hasClass(entry, 'user', 'group') || valuesOf(entry, 'sAMAccountName').length > 0,
  );
  const userAttribute = attribute ?? (isActiveDirectory ? 'sAMAccountName' : 'uid');
  const groups = entries.filter(isGroup);
  const byName = indexBy(groups, groupNames);
  const byDn = new Map(entries.map((entry) => [dnKey(entry.dn), entry]));
  const byValue = remembered((name: string) => indexBy(entries, (entry) => valuesOf(entry, name)));
  const directory: Omit<Directory, 'place'> = {
    userAttribute,
    isActiveDirectory,
    // At a size limit, ldapsearch -LLL leaves a file that looks whole.
    gaps: 'The export may be cut off. Export people and groups together, and take deleted people out of the group.',
    groupsNamed: (name) => Promise.resolve(byName.get(nameKey(name)) ?? []),
    entriesAt: (dns) => Promise.resolve(dns.flatMap((dn) => byDn.get(dnKey(dn)) ?? [])),
    entriesWith: (name, values) =>
      Promise.resolve(values.flatMap((value) => byValue(name).get(nameKey(value)) ?? [])),
  };
  const lastLine = text.slice(text.lastIndexOf('\n') + 1);
  const [, lastName = '', lastValue = ''] = /^([\w-]+):(?!:)(.*)$/.exec(lastLine) ?? [];
  if (mayBeCut(lastName, lastValue))
    throw new RingfenceError(cutInValue(lastName), { file, line: text.split('\n').length, column: 1 });
  // The tools end every entry with an empty line. Editors drop the last one, so that alone proves nothing.
  const last = text.endsWith('\n\n') ? undefined : entries.at(-1);
  const isCutInGroup =
    last !== undefined && (byValue('memberOf').get(nameKey(last.dn))?.length ?? 0) > memberDns(last).length;
  return async (group, now) => {
    const fix = byName.has(nameKey(group))
      ? ''
      : didYouMean(group, groups.map(ownName), 'Export people and groups together.');
    const reading = await readGroup({ ...directory, place: `in the export. ${fix}` }, group, now);
    if (!entries.some((entry) => valuesOf(entry, 'objectClass').length > 0))
      reading.warnings.push(
        'the export has no objectClass, so a computer or an empty group may be taken for a person. Export it too.',
      );
    if (last && isCutInGroup)
      reading.doubts.push(
        `the export ends within "${last.dn}", which lacks members whose memberOf names it. Export again.`,
      );
    const end = lastName.toLowerCase() === userAttribute.toLowerCase() ? lastValue.trim() : undefined;
    return { ...reading, doubtAbout: (name) => cutIn(name, end) };
  };
}
