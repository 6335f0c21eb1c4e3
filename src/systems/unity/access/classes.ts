import type { ClassOfServiceSpec } from '../../../generated/unity/ClassOfService.js';
import { allDoubts } from '../../../model/doubts.js';
import type { Holding, Source } from '../../../model/evaluation.js';
import type { Extent } from '../../../model/extent.js';
import type { Resource, State } from '../../../model/state.js';
import { excludedExtensions, factoryObject, factoryTables } from '../installed.js';
import { tablesOf } from '../objects.js';
import {
  anyNumber,
  uses,
  type Dialled,
  type Dialling,
  type Explained,
  type Table,
  type Use,
} from './dialling.js';
import { doubtAbout, featureHoldings, repliesTo, stated, type Part } from './features.js';

type Class = Resource<ClassOfServiceSpec>;

/** The words for numbers that a factory table decides for every class. */
export const ownExtension = 'addAlternateExtension';
export const offeredExtension = 'autoAlternateExtension';

export function tableFor(state: State, spec: ClassOfServiceSpec, use: Use): Table | undefined {
  return tablesOf(state).get(spec.restrictionTables?.[use] ?? '');
}

/** All mailboxes are the same thing, so a move to another class is no new one. The words name the class. */
function mailboxIn(name: string): Extent {
  const extent: Extent = {
    minus: () => undefined,
    meet: () => extent,
    words: () => ({ preposition: 'in', object: `class of service ${name}` }),
  };
  return extent;
}

export function asReply({ extent, ending, via = [], unconfirmed, sensitive, tacit }: Dialled): Explained {
  return {
    ...{ permission: 'liveReply', extent: repliesTo(extent), unconfirmed, sensitive, tacit },
    via: [stated('liveReply', 'everyone'), ...via],
    ending: (wanted) => ending((wanted as Part).inner),
  };
}

function alternateExtensions(state: State, spec: ClassOfServiceSpec, dial: Dialling): Dialled[] {
  const { alternateExtensions: access = 'none', autoAlternateExtensions: offered } = spec;
  const allowed = (permission: string): Dialled[] =>
    dial.throughFactory(factoryTables.alternateExtensions, permission);
  const hasExclusions = factoryObject(state, 'RestrictionTable', excludedExtensions) !== undefined;
  return [
    ...(access === 'none' || access === 'view' ? [] : allowed(ownExtension)),
    ...(offered === true ? allowed(offeredExtension) : []).flatMap((holding) =>
      hasExclusions
        ? dial.throughFactory(excludedExtensions, offeredExtension).flatMap((kept) => {
            const extent = holding.extent.meet(kept.extent);
            return extent
              ? { ...holding, extent, unconfirmed: allDoubts(holding.unconfirmed, kept.unconfirmed) }
              : [];
          })
        : holding,
    ),
    // These numbers identify a caller. Nothing is dialled, so those abroad cost nothing.
  ].map((holding) => ({ ...holding, sensitive: false }));
}

function holdingsOf(state: State, { name, spec }: Class, dial: Dialling): Holding[] {
  const dialled = uses.flatMap((use) => {
    const table = tableFor(state, spec, use);
    return table
      ? dial.through(table, use)
      : anyNumber(dial.space, use, `${name} names no ${use} restriction table`);
  });
  const doubt = doubtAbout('liveReply', spec.liveReply);
  const replies = dialled
    .filter(({ permission }) => permission === 'transfer' && (spec.liveReply === 'everyone' || doubt))
    .map((holding) => asReply({ ...holding, unconfirmed: allDoubts(doubt, holding.unconfirmed) }));
  const mailbox: Explained = { permission: 'mailbox', extent: mailboxIn(name), ending: () => ['mailbox'] };
  const all = [...featureHoldings(spec), ...replies, ...dialled, ...alternateExtensions(state, spec, dial)];
  return [
    mailbox,
    ...all.map((holding) => (holding.sensitive ? holding : { ...holding, includedIn: mailbox })),
  ];
}

export function classSource(state: State, found: Class, dial: Dialling): Source {
  const { name } = found;
  return {
    through: [`class of service ${name}`],
    group: { kind: 'ClassOfService', name },
    holdings: holdingsOf(state, found, dial),
  };
}

/** Whatever someone who has not signed in may dial is sensitive. */
export function callerSource(dial: Dialling): Source {
  const holdings = dial.throughFactory(factoryTables.systemTransfer, 'systemTransfer');
  return { through: [], holdings: holdings.map((holding) => ({ ...holding, sensitive: true })) };
}
