// Each function lists the ways in which something that the product said differs from the model.
import { parse } from 'csv-parse/sync';
import { allGuards, documents } from '../support/project.js';
import { added, certainty, factOf, holdings, minus } from './holdings.js';

export const complaint = (text, lines) =>
  lines.length > 0 ? [`${text}: ${lines.slice(0, 4).join(' | ')} (${lines.length} in all)`] : [];

function compare({ model, words }, what, entries, state, { sure, possible }) {
  const known = model.subjects(state);
  const said = (some) =>
    new Set(
      some.flatMap((entry) => {
        const facts = words.factsOf(entry, state);
        const subjects = entry.subjects.filter((subject) => known.includes(subject));
        return subjects.flatMap((subject) => facts.map((fact) => factOf(subject, fact)));
      }),
    );
  const least = entries.map((entry) => words.atLeast?.(entry) ?? entry);
  const confirmed = said(least.filter(({ unconfirmed }) => !unconfirmed));
  const doubted = minus(said(least.filter(({ unconfirmed }) => unconfirmed)), confirmed);
  return [
    ...complaint(`${what} left out`, minus(possible, said(entries))),
    ...complaint(`${what} invented`, minus([...confirmed, ...doubted], possible)),
    ...complaint(
      `${what} confirmed though in doubt`,
      minus(confirmed, sure).filter((line) => possible.has(line)),
    ),
    ...complaint(
      `${what} doubted though sure`,
      doubted.filter((line) => sure.has(line)),
    ),
  ];
}

const effectOf = (isWider, isNarrower) => ['same', 'narrower', 'wider', 'mixed'][2 * isWider + +isNarrower];

/** A plan's `access`, `weakens` and `effect`. */
export function planFaults(system, plan, before, after) {
  const { model, words } = system;
  const [old, next] = model.compared(before, after, words.examplesIn?.(plan.access));
  const [had, has] = [holdings(model, old), holdings(model, next)];
  const changes = { gain: added(had, has), loss: added(has, had) };
  const entries = (change) => plan.access.filter((entry) => entry.change === change);

  const weakened = new Set(model.weakenings(before, after));
  const named = new Set(
    plan.weakens.map((one) => `${one.kind} ${one.name} ${one.field} ${one.before} to ${one.after}`),
  );

  // Installed accounts, and permissions that the model lacks, count towards the effect as the plan gives them.
  const isBeyond = (entry) =>
    words.factsOf(entry, next).length === 0 ||
    entry.subjects.some((subject) => !model.subjects(next).includes(subject));
  const happens = (change) => changes[change].possible.size > 0 || entries(change).some(isBeyond);
  const effect = effectOf(happens('gain') || weakened.size > 0, happens('loss'));

  return [
    ...compare(system, 'gain', entries('gain'), next, changes.gain),
    ...compare(system, 'loss', entries('loss'), old, changes.loss),
    ...complaint('weakening left out', minus(weakened, named)),
    ...complaint('weakening invented', minus(named, weakened)),
    ...(plan.effect === effect ? [] : [`effect is ${plan.effect}, not ${effect}`]),
  ];
}

export async function reviewFaults(system, lab, state, ...flags) {
  await lab.ok('report', '--out', 'review.csv', ...flags);
  const entries = parse(lab.read('review.csv'), { bom: true, columns: true })
    .filter((row) => row.Record === 'access')
    .map((row) => ({
      subjects: [row.Name],
      permission: row.Permission,
      object: row.Object.replace(/(^|;)'/g, '$1'),
      unconfirmed: row.Confirmed === 'no',
    }));
  return compare(system, 'review row', entries, state, certainty(holdings(system.model, state)));
}

/** The verdicts that the model accepts. */
function verdicts({ any, all, among }, subject, worlds) {
  const has = (world) => (fact) => world.has(factOf(subject, fact));
  if (among) {
    const isDue = among.includes(subject) && worlds.every((world) => all.every(has(world)));
    return isDue ? ['yes'] : ['yes', 'unknown', 'no'];
  }
  const count = worlds.filter((world) => any.some(has(world))).length;
  return count === 0 ? ['no'] : count === worlds.length ? ['yes'] : ['yes', 'unknown'];
}

const json = async (lab, ...args) => {
  const { stdout, stderr } = await lab.run(...args, '--format', 'json');
  if (!stdout) throw new Error(`${args.join(' ')}: ${stderr}`);
  return { ...JSON.parse(stdout).targets[0], stderr };
};

/** Runs `apply` or `rollback`, and returns the plan that it showed. */
export const carriedOut = async (lab, command) =>
  JSON.parse((await lab.ok(command, '--auto-approve', '--format', 'json', ...allGuards)).stdout).plan
    .targets[0];

/** About `size` of the questions, which differ with `turn`, and all of those about roles. */
export function shareOf(questions, turn, size) {
  const shares = Math.ceil(questions.length / size);
  return questions.filter(({ among }, index) => among?.length > 0 || index % shares === turn % shares);
}

/** `who` against the model, and `can` against `who`. Returns the holders too. */
export async function answerFaults({ model }, lab, state, questions, ...flags) {
  const worlds = holdings(model, state);
  const subjects = model.subjects(state);
  const [faults, answers] = [[], []];
  for (const [index, question] of questions.entries()) {
    const { words } = question;
    const { holders, stderr } = await json(lab, 'who', ...words, ...flags);
    const verdictOf = (name) => holders.find(({ subject }) => subject === name)?.verdict ?? 'no';
    for (const subject of subjects) {
      const accepted = verdicts(question, subject, worlds);
      if (!accepted.includes(verdictOf(subject)))
        faults.push(`who ${words}: ${subject} ${verdictOf(subject)}, not ${accepted}`);
    }
    const asked = subjects[index % subjects.length];
    const { verdict } = await json(lab, 'can', asked, ...words, ...flags);
    if (verdict !== verdictOf(asked))
      faults.push(`can ${asked} ${words}: ${verdict}, but who says ${verdictOf(asked)}`);
    // A strict policy may not be about an object that nothing is called.
    if (!stderr.includes('No group is called')) answers.push({ words, holders });
  }
  return { faults, answers };
}

/** Policies that must just fail, or just pass, if they see the holders that `who` gave. */
export async function policyFaults({ name, model }, lab, state, answers) {
  const cases = answers.flatMap(({ words: [permission, object], holders }, index) => {
    const names = holders.map(({ subject }) => subject);
    const people = holders.filter((holder) => holder.people !== false);
    const rule = (label, fails, spec) => ({
      label: `${index} ${permission} ${object ?? ''} ${label}`,
      fails,
      spec: { permission, object, onUnknown: 'fail', ...spec },
    });
    const [other] = answers.slice(index + 1);
    const both = other?.holders.some(({ subject }) => names.includes(subject));
    return [
      ...model
        .subjects(state)
        .map((subject) =>
          rule(`but ${subject}`, names.includes(subject), { only: names.filter((held) => held !== subject) }),
        ),
      // Any caller is any number of people.
      rule('at most all', names.includes('any caller'), { atMost: names.length }),
      ...(people.length > 0 ? [rule('at most fewer', true, { atMost: people.length - 1 })] : []),
      rule('at least more', true, { atLeast: names.length + 1 }),
      ...(other
        ? [
            rule(`never with ${other.words}`, both, {
              neverWith: { permission: other.words[0], object: other.words[1] },
            }),
          ]
        : []),
    ];
  });
  lab.write(
    'manifests/policies.yaml',
    cases.map(({ spec }, index) => documents(name)('Policy', `p${index}`, spec)),
  );
  const broken = (await json(lab, 'plan')).violations.map(({ policy }) => policy);
  lab.remove('manifests/policies.yaml');
  return cases
    .filter(({ fails }, index) => fails !== broken.includes(`p${index}`))
    .map(({ label, fails }) => `policy ${label} ${fails ? 'passes' : 'fails'}`);
}
