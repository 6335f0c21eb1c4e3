import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { PersonSpec } from '../generated/ringfence/Person.js';
import { editFiles, type Edit } from '../manifests/edit/index.js';
import { ownVersion } from '../manifests/own-kinds.js';
import { fileStems } from '../manifests/write.js';
import { addDays, checkedDay, type Day } from '../model/days.js';
import type { Manifest } from '../model/kind.js';
import { caseless } from '../model/names.js';
import type { Departure } from '../model/people.js';
import type { Plan } from '../model/plan.js';
import { RingfenceError, hasErrors } from '../model/problems.js';
import { placesOf } from '../people/standing.js';
import { withBackend } from '../project/backend.js';
import { pathWithin } from '../project/folders.js';
import { manifestResolver } from '../project/manifests.js';
import { readPeople } from '../project/people.js';
import { forEachTarget, projectPath, todayIn, type Project } from '../project/project.js';
import { evaluate } from './evaluate.js';
import { knownName, personNamed, refuseNamesake } from './person.js';
import { planRemovals } from './planning/removals.js';

export interface OffboardOptions {
  /** Their last day. Default: yesterday, so that the next apply removes them. */
  readonly on?: Day;
  /** Work out the losses from live targets' last snapshots, without credentials. */
  readonly snapshot?: boolean;
}

export interface Offboarded {
  readonly person: string;
  /** Their last day. */
  readonly left: Day;
  /** Whether that has passed. */
  readonly due: boolean;
  /** Those that changed, relative to the project. */
  readonly files: readonly string[];
  /** What their leaving takes from the selected targets as they are today. Its warnings say what remains. Until it is due, it has `asOf`. */
  readonly plan: Plan;
}

type Person = Manifest<PersonSpec>;

/** Offboarding never brings back someone who has left. */
function lastDay(declared: readonly Person[], today: Day, on: Day | undefined): Day {
  const gone = declared.find(({ spec: { left = today } }) => left < today);
  if (gone === undefined || on === undefined) return gone?.spec.left ?? on ?? addDays(today, -1);
  if (on < today) return on;
  throw new RingfenceError(
    `${gone.name} has already left, on ${gone.spec.left}, and a later day would give their access back. If that is intended, change this line.`,
    gone.locate(['spec', 'left']),
  );
}

/** The file for a new Person, and the edit that gives the project a place for people if it has none. */
function homeOf({ root, file, config }: Project, person: string): { file: string; edits: Edit[] } {
  let [path] = config.people ?? [];
  const edits: Edit[] = [];
  if (path === undefined) {
    // A folder that exists may hold a target's manifests.
    path = 'people';
    for (let count = 2; existsSync(join(root, path)); count++) path = `people-${count}`;
    edits.push({ file, action: 'add', path: ['people'], items: [path] });
  }
  const place = projectPath(root, path);
  const isFile = statSync(place, { throwIfNoEntry: false })?.isFile();
  return { file: isFile ? place : join(place, `${fileStems()(person)}.yaml`), edits };
}

function editsFor(
  project: Project,
  name: string,
  left: Day,
  dated: readonly Person[],
  isNew: boolean,
): Edit[] {
  const edits = dated.map(({ kind, name, locate }): Edit => ({
    file: locate([]).file,
    document: { kind, name },
    action: 'set',
    path: ['spec', 'left'],
    value: left,
  }));
  if (!isNew) return edits;
  const home = homeOf(project, name);
  const value = { apiVersion: ownVersion, kind: 'Person', metadata: { name }, spec: { left } };
  return [...edits, ...home.edits, { file: home.file, action: 'addDocument', value }];
}

/** Records in the manifests that someone leaves, for every target, and works out what they lose. It applies nothing. */
export async function offboardPerson(
  project: Project,
  typed: string,
  options: OffboardOptions = {},
): Promise<Offboarded> {
  const today = todayIn(project);
  const on = options.on === undefined ? undefined : checkedDay(options.on, '--on');
  const listings = await forEachTarget(project.targets, async (target) => {
    const resolve = await manifestResolver(project, target, { optional: true });
    const loaded = resolve(today);
    if (hasErrors(loaded.diagnostics)) throw new RingfenceError(loaded.diagnostics);
    return { name: target.name, target, loaded, resolve };
  });
  const wanted = personNamed(typed, listings);
  const isTheirs = ({ name }: Person): boolean => caseless(name) === caseless(wanted);
  const isWanted = ({ person }: Departure): boolean => caseless(person) === caseless(wanted);
  const { persons } = await readPeople(project);
  const shared = persons.find(isTheirs);
  const declared = listings.flatMap(({ loaded }) => loaded.persons.filter(isTheirs));
  const left = lastDay(declared, today, on);

  const leaver: Person = shared
    ? { ...shared, spec: { ...shared.spec, left } }
    : {
        kind: 'Person',
        name: wanted,
        previousNames: [],
        additive: [],
        spec: { left },
        locate: () => project.locate(['people']),
      };
  const afterwards = [...persons.filter((one) => one !== shared), leaver];
  const asOf = left < today ? undefined : addDays(left, 1);
  const previews = await forEachTarget(listings, async ({ target, resolve }) => {
    const resolved = resolve(asOf ?? today, afterwards);
    const loaded = { ...resolved, people: { ...resolved.people, asOf } };
    const account = loaded.people.accountOf(wanted);
    const leavers = loaded.people.departures.filter(isWanted).map((departure) => departure.account);
    const removals = { manifests: loaded.manifests, withdrawals: [], leavers };
    const { plan, state } = await withBackend(project, target, options, (backend) =>
      // The plan carries the warnings, and the lines that they would point to are not written yet.
      planRemovals({ ...project, onWarnings() {} }, target, backend, loaded, removals),
    );
    const evaluation = evaluate(target, state);
    refuseNamesake(typed, wanted, { target, loaded }, evaluation);
    const exists = Boolean(placesOf({ state, evaluation }, [account]).get(account)?.size);
    return { plan, accounts: [...evaluation.people(), ...(exists ? [wanted] : [])] };
  });
  const person = knownName(
    wanted,
    listings,
    previews.flatMap(({ accounts }) => accounts),
  );

  const dated = declared.filter((one) => one === shared || one.spec.left !== undefined);
  const files = await editFiles(editsFor(project, person, left, dated, shared === undefined));
  return {
    person,
    left,
    due: left < today,
    files: files.map((file) => pathWithin(project.root, file)),
    plan: { formatVersion: 1, targets: previews.map(({ plan }) => plan) },
  };
}
