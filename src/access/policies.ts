import type { Access, Answer, Holder, Question } from '../model/access.js';
import { anyCaller, type Reading } from '../model/evaluation.js';
import { counted, listed } from '../model/names.js';
import type { Violation } from '../model/plan.js';
import type { Reporter } from '../reconcile/reporter.js';
import type { Policy } from './policy-names.js';

export { resolvePolicies } from './policy-names.js';

const peopleShown = 20;
const chainsShown = 3;

const namesOf = (holders: readonly Holder[]): string => listed(holders.map(({ subject }) => subject));
const chainsOf = ({ answer }: Holder): string => answer.reasons.slice(0, chainsShown).join('; ');

/** An inactive account can return at any time, so a limit counts it. */
const counts = ({ verdict, inactive }: Answer): boolean => verdict === 'yes' || inactive === true;

function headcount(holders: readonly Holder[], holding: string, limit: string): string {
  const chains = holders.slice(0, peopleShown).map(({ subject, answer }) => answer.reasons[0] ?? subject);
  if (holders.length > peopleShown) chains.push(namesOf(holders.slice(peopleShown)));
  const who = holders.some(({ subject }) => subject === anyCaller)
    ? anyCaller
    : counted(holders.length, 'person', 'people');
  const count = `${who} ${holding}, and ${limit}`;
  return chains.length > 0 ? `${count}: ${chains.join('; ')}` : count;
}

function alsoHolding(holders: readonly Holder[], question: Question): Holder[] {
  return holders.flatMap(({ subject, answer: first }): Holder[] => {
    const second = question.answer(subject);
    if (second.verdict === 'no') return [];
    const answer: Answer = {
      verdict: counts(first) && counts(second) ? 'yes' : 'unknown',
      intractable: first.intractable ?? second.intractable,
      get reasons() {
        return [...first.reasons.slice(0, 1), ...second.reasons];
      },
    };
    return [{ subject, answer }];
  });
}

function checkReading(policy: Policy, reading: Reading, access: Access, reporter: Reporter): Violation[] {
  const { manifest, neverWith, allows } = policy;
  const { name, spec } = manifest;
  const { atLeast = 0, atMost = Infinity, reachable } = spec;
  const violations: Violation[] = [];
  const violate = (rule: string, message: string): void => {
    const why = spec.description ? ` (${spec.description.trim()})` : '';
    violations.push({ policy: name, message: message + why, position: manifest.locate(['spec', rule]) });
  };
  /** For those whose `unknown` could decide a rule. */
  const doubt = (rule: string, people: readonly Holder[]): void => {
    const stuck = people.filter(({ answer }) => answer.intractable);
    const [first] = [...stuck, ...people];
    if (first === undefined) return;
    if (stuck.length > 0) violate(rule, `it cannot be worked out for ${namesOf(stuck)}: ${chainsOf(first)}`);
    else if (spec.onUnknown === 'fail')
      violate(
        rule,
        `it cannot be confirmed for ${namesOf(people)}, and onUnknown is fail: ${chainsOf(first)}`,
      );
    else {
      const message = `Policy "${name}" (${rule}) cannot be confirmed for ${namesOf(people)}: ${chainsOf(first)}`;
      reporter.warn(manifest.locate(['spec', rule]), message);
    }
  };
  const forbid = (rule: string, people: readonly Holder[], offence: string): void => {
    const sure = people.filter(({ answer }) => counts(answer));
    for (const holder of sure.slice(0, peopleShown))
      violate(rule, `${holder.subject} ${offence}: ${chainsOf(holder)}`);
    if (sure.length > peopleShown)
      violate(
        rule,
        `The same goes for ${namesOf(sure.slice(peopleShown))}. "ringfence who --planned" lists every holder.`,
      );
    doubt(
      rule,
      people.filter(({ answer }) => !counts(answer)),
    );
  };

  const question = access.ask(reading, { reachable });
  const holders = question.holders();
  const would = reachable ? 'would hold or could obtain' : 'would hold';
  if (allows) {
    const others = holders.filter(({ subject }) => !allows(subject));
    forbid('only', others, `${would} ${reading.label}, and is not among those allowed`);
  }
  if (spec.atMost !== undefined) {
    const tooMany = (people: readonly Holder[]): boolean =>
      people.length > atMost || people.some(({ subject }) => subject === anyCaller);
    const sure = holders.filter(({ answer }) => counts(answer));
    if (tooMany(sure))
      violate('atMost', headcount(sure, `${would} ${reading.label}`, `at most ${atMost} may`));
    else if (tooMany(holders))
      doubt(
        'atMost',
        holders.filter(({ answer }) => !counts(answer)),
      );
  }
  if (atLeast > 0) {
    const able = (reachable ? access.ask(reading).holders() : holders).filter(
      ({ subject }) => subject !== anyCaller && access.evaluation.inactive?.(subject) === undefined,
    );
    const sure = able.filter(({ answer }) => answer.verdict === 'yes');
    if (able.length < atLeast)
      violate('atLeast', headcount(sure, `would hold ${reading.label}`, `at least ${atLeast} must`));
    else if (sure.length < atLeast)
      doubt(
        'atLeast',
        able.filter(({ answer }) => answer.verdict !== 'yes'),
      );
  }
  for (const other of neverWith) {
    const both = alsoHolding(holders, access.ask(other, { reachable }));
    forbid('neverWith', both, `${would} both ${reading.label} and ${other.label}`);
  }
  return violations;
}

/** An answer that ringfence lacks the facts for follows `onUnknown`. One that it could not work out always fails. */
export function checkPolicy(policy: Policy, access: Access, reporter: Reporter): Violation[] {
  return policy.readings.flatMap((reading) => checkReading(policy, reading, access, reporter));
}
