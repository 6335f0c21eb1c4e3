import { basename } from 'node:path';
import type { PersonSpec } from '../generated/ringfence/Person.js';
import { earlier, type Day } from '../model/days.js';
import { own } from '../model/json.js';
import type { Manifest } from '../model/kind.js';
import { caseless, didYouMean } from '../model/names.js';
import type { Departure, People } from '../model/people.js';
import type { Position } from '../model/problems.js';
import { byName, personIn, type ReportError, type Teams } from './teams.js';

export type Accounts = Pick<People, 'accountOf' | 'personOf' | 'departure' | 'departures'> & {
  /** Whether anyone's account has another name here. */
  readonly renames: boolean;
};

export interface AccountsInput {
  readonly target: string;
  /** Every target of the project, selected or not. */
  readonly targets: readonly string[];
  readonly day: Day;
  /** Those that every target sees, then the target's own, which add to them. */
  readonly scopes: readonly (readonly Manifest<PersonSpec>[])[];
  /** The target's manifests of accounts. */
  readonly users: readonly Manifest[];
}

interface Known {
  readonly person: string;
  account: string;
  named: () => Position;
  left?: Day;
  leftAt: () => Position;
}

function gather({ target, targets, scopes }: AccountsInput, error: ReportError): Map<string, Known> {
  const known = new Map<string, Known>();
  for (const [key, { name, spec, locate }] of scopes.flatMap((scope) => [...byName(scope, error)])) {
    for (const other of Object.keys(spec.accounts ?? {}).filter((other) => !targets.includes(other))) {
      const fix = didYouMean(other, targets, `The targets are: ${targets.join(', ')}.`);
      error(locate(['spec', 'accounts', other]), `there is no target "${other}". ${fix}`);
    }
    const named = (): Position => locate(['metadata', 'name']);
    const one = known.get(key) ?? { person: name, account: name, named, leftAt: named };
    known.set(key, one);
    const account = own(spec.accounts, target);
    if (account !== undefined) {
      one.account = account;
      one.named = () => locate(['spec', 'accounts', target]);
    }
    if (earlier(one.left, spec.left) !== one.left) {
      one.left = spec.left;
      one.leftAt = () => locate(['spec', 'left']);
    }
  }
  return known;
}

/** Who is which account on one target, and who leaves. */
export function indexAccounts(input: AccountsInput, teams: Teams, error: ReportError): Accounts {
  const known = gather(input, error);
  const owners = new Map<string, Known>();
  const clash = (one: Known, other: string, there: Position): void =>
    error(
      one.named(),
      `${one.person} and ${other} (${basename(there.file)}:${there.line}) would both be the account "${one.account}" on ${input.target}. If they are two people, give each their own under accounts; if one, use one name for them.`,
    );
  for (const one of known.values()) {
    const first = owners.get(caseless(one.account));
    if (first === undefined) owners.set(caseless(one.account), one);
    else if (one.account === one.person) clash(first, one.person, one.named());
    else clash(one, first.person, first.named());
  }

  const renamed = new Map([...known].filter(([, { person, account }]) => account !== person));
  // A team's member needs no Person, and is then the account of their own name.
  const taken = new Map([...owners].filter(([key]) => !known.has(key)));
  for (const roster of taken.size > 0 ? teams.all : []) {
    roster.entries.forEach((entry, index) => {
      const name = personIn(entry) ?? '';
      const owner = taken.get(caseless(name));
      if (owner && taken.delete(caseless(name))) clash(owner, name, roster.position(index));
    });
  }

  const departures = new Map<string, Departure>();
  for (const [key, { person, account, left, leftAt }] of owners) {
    if (left !== undefined)
      departures.set(key, { person, account, left, ended: left < input.day, position: leftAt });
  }
  // A renamed account is still the leaver's, unless a Person says whose it has become.
  for (const { name, previousNames } of departures.size > 0 ? input.users : []) {
    const departure = previousNames.map((previous) => departures.get(caseless(previous))).find(Boolean);
    if (departure && !owners.has(caseless(name)))
      departures.set(caseless(name), { ...departure, account: name });
  }
  return {
    renames: renamed.size > 0,
    departures: [...departures.values()],
    accountOf: (person) => (renamed.size > 0 && renamed.get(caseless(person))?.account) || person,
    personOf: (account) => (renamed.size > 0 && owners.get(caseless(account))?.person) || account,
    departure: (account) => (departures.size > 0 ? departures.get(caseless(account)) : undefined),
  };
}
