import type { Check, Hit, Site } from '../../../model/check.js';
import { anyCaller } from '../../../model/evaluation.js';
import { listed } from '../../../model/names.js';
import type { Table } from '../access/dialling.js';
import { numbersOf, type NumberSpace } from '../access/numbers/number-set.js';
import { isUnreadable } from '../access/numbers/patterns.js';
import { shadowedPatterns } from '../access/shadowed.js';
import { classesOf, tablesOf } from '../objects.js';
import * as dangers from './dangers.js';
import { leastPrivilege, sources } from './sources.js';
import { dialledIn, leakIn, usedTables, withPatterns, type Leak, type Patterns } from './tables.js';

const savedNumbers = 'Numbers that users have already saved keep working, so review those too.';

const lets = ({ example }: Leak): string => (example === undefined ? 'may let' : 'lets');

function allowing(list: dangers.Dangers, what: string, caution = ''): Check['find'] {
  return (site) => {
    const space = numbersOf(site.config);
    const all = list(space.plan);
    const numbers = dangers.numbersIn(space, all);
    return usedTables(site).flatMap(({ table, holdings, classes, people }): Hit[] => {
      const leak = leakIn(holdings, numbers);
      if (!leak) return [];
      const blocks = [...new Set(all.map(({ block }) => block))].filter((block) =>
        leakIn(
          holdings,
          dangers.numbersIn(
            space,
            all.filter((danger) => danger.block === block),
          ),
        ),
      );
      const patterns = [
        ...blocks.map((pattern) => ({ pattern, blocked: true })),
        ...(table.spec.patterns ?? []),
      ];
      return [
        {
          ...{ kind: 'RestrictionTable', name: table.name, path: ['patterns'], people, ...leak },
          message: `"${table.name}" ${lets(leak)} mailboxes in ${listed(classes, 3)} dial ${what}.`,
          fix: `Block ${listed(blocks, 4)} at the top of the table${caution}. ${savedNumbers}`,
          remedies: [withPatterns(table, patterns)],
        },
      ];
    });
  };
}

function openSystemTransfer({ access, config }: Site): Hit[] {
  const space = numbersOf(config);
  const outside = dangers.numbersIn(space, dangers.outside(space.plan));
  const all = dialledIn(access.evaluation.sourcesOf(anyCaller), 'systemTransfer');
  return [...new Set(all.map(({ table }) => table))].flatMap((table): Hit[] => {
    const leak = leakIn(
      all.filter((holding) => holding.table === table),
      outside,
    );
    if (!table || !leak || isUnreadable(table.spec)) return [];
    const harmless = (table.spec.patterns ?? []).filter(
      ({ pattern, blocked }) =>
        blocked !== false || !(outside && space.matching([pattern.toLowerCase()])?.meet(outside)),
    );
    return [
      {
        ...{ kind: 'RestrictionTable', name: table.name, path: ['patterns'], people: 0, ...leak },
        message: `"${table.name}" ${lets(leak)} any caller, without signing in, be transferred to an outside number.`,
        fix: 'Block "*", and allow only the extensions that callers need.',
        remedies: [withPatterns(table, [...harmless, { pattern: '*', blocked: true }])],
      },
    ];
  });
}

/** A block goes above the first pattern that allows its numbers among others. Narrower exceptions stay above it. */
function reordered({ spec }: Table, indexes: readonly number[], space: NumberSpace): Patterns {
  const all = spec.patterns ?? [];
  const blocks = all.filter((_, at) => indexes.includes(at));
  const rest = all.filter((row) => !blocks.includes(row));
  const moved = blocks.reduce((rows, block) => {
    const own = space.matching([block.pattern.toLowerCase()]);
    const at = rows.findIndex(({ pattern, blocked }) => {
      const other = blocked === false ? space.matching([pattern.toLowerCase()]) : undefined;
      return own && other?.meet(own) && other.minus(own);
    });
    return rows.toSpliced(Math.max(at, 0), 0, block);
  }, rest);
  if (shadowedPatterns({ ...spec, patterns: moved }, space).length === 0) return moved;
  const first = all.filter(({ pattern, blocked }) => blocked !== false && pattern !== '*');
  return [...first, ...all.filter((row) => !first.includes(row))];
}

function shadowedBlocks(site: Site): Hit[] {
  const space = numbersOf(site.config);
  const people = new Map(usedTables(site).map((used) => [used.table, used.people]));
  return [...tablesOf(site.state).values()].flatMap((table): Hit[] => {
    const shadowed = shadowedPatterns(table.spec, space);
    const [first] = shadowed;
    if (!first) return [];
    const indexes = shadowed.map(({ index }) => index);
    const names = listed(indexes.map((index) => `"${table.spec.patterns?.[index]?.pattern}"`));
    return [
      {
        ...{
          kind: 'RestrictionTable',
          name: table.name,
          path: ['patterns', first.index],
          example: first.example,
        },
        people: people.get(table) ?? 0,
        message: `In "${table.name}", the block of ${names} never applies, because an earlier pattern allows those numbers.`,
        fix: 'Move the block above the pattern that allows them: the first match decides.',
        remedies: [withPatterns(table, reordered(table, indexes, space))],
      },
    ];
  });
}

function outsideReplies({ state, access, config }: Site): Hit[] {
  const space = numbersOf(config);
  const outside = dangers.numbersIn(space, dangers.outside(space.plan));
  return access.evaluation.groups().flatMap((group): Hit[] => {
    const { kind, name, members } = group;
    if (kind !== 'ClassOfService' || classesOf(state).get(name)?.spec.liveReply !== 'everyone') return [];
    const leak = leakIn(dialledIn(group.sources(), 'transfer'), outside);
    if (!leak) return [];
    return [
      {
        ...{ kind, name, path: ['liveReply'], people: members.length, ...leak },
        message: `"${name}" ${lets(leak)} its members call back any outside number that left a message, and caller ID can be forged.`,
        fix: 'Allow live reply to other users only.',
        remedies: [{ kind, name, spec: { liveReply: 'users' } }],
      },
    ];
  });
}

const controls = [leastPrivilege];
const used = 'a restriction table of a class of service that has members, or that a template names,';

export const diallingChecks: readonly Check[] = [
  {
    ...{
      id: 'system-transfer-open',
      severity: 'high',
      title: 'Any caller can transfer to outside numbers',
      controls,
    },
    description:
      'The table installed as Default System Transfer allows an outside number. It applies to callers who have not signed in, so anyone who reaches a greeting that offers transfers can call out at your cost.',
    source: `${sources.tollFraud}; ${sources.technotes}`,
    find: openSystemTransfer,
  },
  {
    ...{ id: 'dial-international', severity: 'high', title: 'Mailboxes can call abroad', controls },
    description: `Whoever guesses a PIN can point the mailbox at a number that pays them. It fires when ${used} allows a trunk code and an international prefix, or +, before seven digits or more.`,
    source: sources.tollFraud,
    find: allowing(dangers.international, 'numbers abroad'),
  },
  {
    ...{
      id: 'dial-operator',
      severity: 'high',
      title: 'Mailboxes can call the international operator',
      controls,
    },
    description: `The operator connects calls that the table would block. It fires in North America, when ${used} allows a trunk code and 00.`,
    source: sources.tollFraud,
    find: allowing(dangers.operator, 'the international operator'),
  },
  {
    ...{ id: 'dial-premium', severity: 'high', title: 'Mailboxes can call premium numbers', controls },
    description: `Premium and Caribbean numbers look like long distance, and cost far more. It fires in North America, when ${used} allows 1900 or a Caribbean area code.`,
    source: `${sources.tollFraud}; ${sources.numbering}`,
    find: allowing(dangers.premium, 'premium or Caribbean numbers'),
  },
  {
    ...{
      id: 'dial-bypass',
      severity: 'medium',
      title: 'An operator or a carrier code gets round the table',
      controls,
    },
    description: `It fires in North America, when ${used} allows the local operator (0), an operator-assisted call (0 or 01 and a number), or a choice of carrier (101 and four digits). The factory tables do.`,
    source: `${sources.common}; ${sources.numbering}`,
    find: allowing(
      dangers.bypass,
      'an operator or another carrier, which gets round its blocks',
      '; a block of the operator stops calls abroad too',
    ),
  },
  {
    ...{ id: 'dial-long-distance', severity: 'low', title: 'Mailboxes can call long distance', controls },
    description: `It fires in North America, when ${used} allows a trunk code, 1 and ten digits. Where people need some area codes, allow those above the block and add a waiver.`,
    source: sources.tollFraud,
    find: allowing(dangers.longDistance, 'long-distance numbers'),
  },
  {
    ...{ id: 'pattern-shadowed', severity: 'medium', title: 'A block never applies', controls },
    description:
      'A blocked pattern comes after patterns that match all its numbers, and the table allows one of them. The table looks safer than it is.',
    source: `${sources.administration}, "Call Management"`,
    find: shadowedBlocks,
  },
  {
    ...{ id: 'live-reply-outside', severity: 'low', title: 'Live reply reaches outside numbers', controls },
    description:
      'A class of service has `liveReply: everyone`, and its transfer table allows an outside number. A message with a forged caller ID then leads to a call to any such number.',
    source: `${sources.common}; ${sources.administration}`,
    find: outsideReplies,
  },
];
