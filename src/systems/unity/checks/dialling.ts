import type { Check, Hit, Site } from '../../../model/check.js';
import { listed } from '../../../model/names.js';
import { numbersOf } from '../access/numbers/number-set.js';
import { classesOf } from '../objects.js';
import * as dangers from './dangers.js';
import { leastPrivilege, sources } from './sources.js';
import { tableFaults, type TableFaults } from './table-faults.js';
import { dialledIn, leakIn, type Leak } from './tables.js';

const savedNumbers = 'Numbers that users have already saved keep working, so review those too.';

const lets = ({ example }: Leak): string => (example === undefined ? 'may let' : 'lets');

function about(
  { table: { name }, people, patterns }: TableFaults,
  withLongDistance = false,
): Omit<Hit, 'message' | 'fix'> {
  const kind = 'RestrictionTable';
  const remedies = [{ kind, name, spec: { patterns: patterns(withLongDistance) } }];
  return { kind, name, path: ['patterns'], people, remedies };
}

function allowing(list: dangers.Dangers, what: string, caution = ''): Check['find'] {
  return (site) =>
    tableFaults(site).flatMap((faults) => {
      const { table, classes, gaps } = faults;
      const gap = gaps.get(list);
      if (!gap) return [];
      const blocks = [...new Set(gap.open.map(({ block }) => block))];
      return {
        ...about(faults, list === dangers.longDistance),
        ...gap.leak,
        message: `"${table.name}" ${lets(gap.leak)} mailboxes in ${listed(classes, 3)} dial ${what}.`,
        fix: `Block ${listed(blocks, 4)} at the top of the table${blocks.some((block) => block.endsWith('0*')) ? caution : ''}. ${savedNumbers}`,
      };
    });
}

function openSystemTransfer(site: Site): Hit[] {
  return tableFaults(site).flatMap((faults) => {
    const { table, callers } = faults;
    if (!callers) return [];
    return {
      ...about(faults),
      ...callers,
      message: `"${table.name}" ${lets(callers)} any caller, without signing in, be transferred to an outside number.`,
      fix: 'Block "*", and allow only the extensions that callers need.',
    };
  });
}

function shadowedBlocks(site: Site): Hit[] {
  return tableFaults(site).flatMap((faults) => {
    const { table, shadowed } = faults;
    const [first] = shadowed;
    if (!first) return [];
    const names = listed(shadowed.map(({ index }) => `"${table.spec.patterns?.[index]?.pattern}"`));
    return {
      ...about(faults),
      path: ['patterns', first.index],
      example: first.example,
      message: `In "${table.name}", the block of ${names} never applies, because an earlier pattern allows those numbers.`,
      fix: 'Move the block above the pattern that allows them: the first match decides.',
    };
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
