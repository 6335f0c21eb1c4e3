import type { PolicySpec } from '../generated/ringfence/Policy.js';
import type { AccessGroup, AccessModel, Question } from '../model/legacy-access.js';
import type { Manifest } from '../model/kind.js';
import { caseless, closest, compare, counted, listed } from '../model/names.js';
import type { Violation } from '../model/plan.js';
import { RingfenceError, type Path, type Position } from '../model/problems.js';
import { reportDuplicate } from '../reconcile/identify.js';
import type { Reporter } from '../reconcile/reporter.js';
import { byCertainty, holdersOf, type Holder } from './holders.js';

/** A policy whose names have all been found. */
export interface Policy {
  readonly manifest: Manifest<PolicySpec>;
  readonly question: Question;
  readonly neverWith: Question | undefined;
  readonly only: ReadonlySet<string> | undefined;
}

/** Where a policy's names are looked up, and its faults reported. */
interface Lookup {
  readonly model: AccessModel;
  readonly reporter: Reporter;
  readonly at: (...path: Path) => Position;
}

/** The groups that some permission is held over. */
function targetGroups(model: AccessModel): Set<string> {
  const holdings = model.groups().flatMap((group) => group.holdings);
  return new Set(holdings.flatMap(({ object, over }) => (over && object !== undefined ? object : [])));
}

/** `path` leads to the mapping that has `permission` and `object`. */
function questionAt(
  { model, reporter, at }: Lookup,
  path: Path,
  { permission, object }: { permission: string; object?: string },
): Question | undefined {
  let field = 'permission';
  try {
    const anyObject = model.ask(permission);
    if (object === undefined) return anyObject;
    field = 'object';
    const question = model.ask(permission, object);
    if (question.doubt === undefined) return question;
    if (question.nearMiss !== undefined)
      throw new RingfenceError(`nothing is called "${object}". Did you mean "${question.nearMiss}"?`);
    // The name might be a person's whom no group lists, but a misspelt group would guard nothing.
    const group = closest(object, targetGroups(model));
    if (group !== undefined)
      throw new RingfenceError(
        `there is no group "${object}". Did you mean "${group}"? If it is a member, list it in a group.`,
      );
    reporter.warn(at(...path, field), question.doubt);
    return question;
  } catch (error) {
    if (!(error instanceof RingfenceError)) throw error;
    (field === 'object' ? reporter.missing : reporter.error)(at(...path, field), error.message);
    return undefined;
  }
}

function personAt({ model, reporter, at }: Lookup, path: Path, name: string): readonly string[] {
  const subject = model.findSubject(name);
  if (subject !== undefined) return [subject];
  const fix = reporter.suggest(name, model.subjects(), 'Remove them from the list.');
  reporter.missing(at(...path), `there is no person "${name}". ${fix}`);
  return [];
}

const qualified = ({ kind, name }: AccessGroup): string => `${kind}/${name}`;

function membersAt({ model, reporter, at }: Lookup, path: Path, name: string): readonly string[] {
  const groups = model.groups();
  const exact = groups.filter((group) => group.name === name);
  const alike = (group: AccessGroup): boolean =>
    [group.name, qualified(group)].map(caseless).includes(caseless(name));
  const [group, twin] = exact.length > 0 ? exact : groups.filter(alike);
  if (!group) {
    const names = groups.map((other) => other.name);
    reporter.missing(
      at(...path),
      `there is no group "${name}". ${reporter.suggest(name, names, 'Check the name.')}`,
    );
  } else if (twin) {
    reporter.error(
      at(...path),
      `"${name}" could be more than one group. Write "${qualified(group)}" or "${qualified(twin)}".`,
    );
  }
  return group?.members ?? [];
}

function resolve(manifest: Manifest<PolicySpec>, model: AccessModel, reporter: Reporter): Policy[] {
  const { spec } = manifest;
  const at: Lookup['at'] = (...path) => manifest.locate(['spec', ...path]);
  const lookup = { model, reporter, at };
  if ([spec.only, spec.atLeast, spec.atMost, spec.neverWith].every((rule) => rule === undefined))
    reporter.error(
      at(),
      'this policy has no rule, so it could never fail. Add only, atLeast, atMost or neverWith.',
    );
  if ((spec.atLeast ?? 0) > (spec.atMost ?? Infinity))
    reporter.error(
      at('atLeast'),
      'atLeast is more than atMost, so this policy could never pass. Change one.',
    );

  const question = questionAt(lookup, [], spec);
  const other = typeof spec.neverWith === 'string' ? { permission: spec.neverWith } : spec.neverWith;
  const neverWith = other && questionAt(lookup, ['neverWith'], other);
  const allowed = spec.only?.flatMap((item, index) =>
    typeof item === 'string'
      ? personAt(lookup, ['only', index], item)
      : membersAt(lookup, ['only', index], item.group),
  );
  return question ? [{ manifest, question, neverWith, only: allowed && new Set(allowed) }] : [];
}

/** Reports every name in the policies that the state does not have. */
export function resolvePolicies(
  manifests: readonly Manifest<PolicySpec>[],
  model: AccessModel,
  reporter: Reporter,
): Policy[] {
  const sorted = manifests.toSorted((a, b) => compare(caseless(a.name), caseless(b.name)));
  return sorted.flatMap((manifest, index) => {
    const previous = sorted[index - 1];
    if (previous && caseless(previous.name) === caseless(manifest.name))
      reportDuplicate(previous, manifest, reporter);
    return resolve(manifest, model, reporter);
  });
}

const peopleShown = 20;
const chainsShown = 3;

const namesOf = (holders: readonly Holder[]): string => listed(holders.map(({ subject }) => subject));
const chainsOf = ({ answer }: Holder): string => answer.reasons.slice(0, chainsShown).join('; ');

function headcount(holders: readonly Holder[], { label }: Question, limit: string): string {
  const chains = holders.slice(0, peopleShown).map(({ subject, answer }) => answer.reasons[0] ?? subject);
  if (holders.length > peopleShown) chains.push(namesOf(holders.slice(peopleShown)));
  const count = `${counted(holders.length, 'person', 'people')} would hold ${label}, and ${limit}`;
  return chains.length > 0 ? `${count}: ${chains.join('; ')}` : count;
}

function alsoHolding(holders: readonly Holder[], question: Question): Holder[] {
  return holders.flatMap(({ subject, answer: first }): Holder[] => {
    const second = question.answer(subject);
    if (second.verdict === 'no') return [];
    const verdict = second.verdict === 'yes' ? first.verdict : second.verdict;
    const reasons = (): string[] => [...first.reasons.slice(0, 1), ...second.reasons];
    return [
      {
        subject,
        answer: {
          verdict,
          get reasons() {
            return reasons();
          },
        },
      },
    ];
  });
}

/** An `unknown` answer is neither a pass nor a violation: it is a warning wherever it could decide the rule. */
export function checkPolicy(
  { manifest, question, neverWith, only }: Policy,
  model: AccessModel,
  reporter: Reporter,
): Violation[] {
  const { name, spec } = manifest;
  const violations: Violation[] = [];
  const violate = (rule: string, message: string): void => {
    const why = spec.description ? ` (${spec.description.trim()})` : '';
    violations.push({ policy: name, message: message + why, position: manifest.locate(['spec', rule]) });
  };
  const doubt = (rule: string, people: readonly Holder[]): void => {
    const [first] = people;
    if (first === undefined) return;
    const message = `Policy "${name}" (${rule}) cannot be confirmed for ${namesOf(people)}: ${chainsOf(first)}`;
    reporter.warn(manifest.locate(['spec', rule]), message);
  };
  const forbid = (rule: string, people: readonly Holder[], offence: string): void => {
    const { sure, unsure } = byCertainty(people);
    for (const holder of sure.slice(0, peopleShown))
      violate(rule, `${holder.subject} ${offence}: ${chainsOf(holder)}`);
    if (sure.length > peopleShown)
      violate(
        rule,
        `The same goes for ${namesOf(sure.slice(peopleShown))}. "ringfence who --planned" lists every holder.`,
      );
    doubt(rule, unsure);
  };

  const holders = holdersOf(model, question);
  const { sure, unsure } = byCertainty(holders);
  const { atLeast = 0, atMost = Infinity } = spec;
  if (only) {
    const others = holders.filter(({ subject }) => !only.has(subject));
    forbid('only', others, `would hold ${question.label}, and is not among those allowed`);
  }
  if (sure.length > atMost) violate('atMost', headcount(sure, question, `at most ${atMost} may`));
  else if (holders.length > atMost) doubt('atMost', unsure);
  if (holders.length < atLeast) violate('atLeast', headcount(sure, question, `at least ${atLeast} must`));
  else if (sure.length < atLeast) doubt('atLeast', unsure);
  if (neverWith)
    forbid(
      'neverWith',
      alsoHolding(holders, neverWith),
      `would hold both ${question.label} and ${neverWith.label}`,
    );
  return violations;
}
