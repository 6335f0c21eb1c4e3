import { realpathSync } from 'node:fs';
import { sourceFaults } from '../directories/sources.js';
import type { MemberEntry } from '../generated/member.js';
import type { TeamSource, TeamSpec } from '../generated/ringfence/Team.js';
import { editFiles, type Edit } from '../manifests/edit/index.js';
import type { Manifest } from '../model/kind.js';
import { caseless, listed } from '../model/names.js';
import { RingfenceError, hasErrors, tidyDiagnostics, type Diagnostic } from '../model/problems.js';
import { pathWithin } from '../project/folders.js';
import { readManifests } from '../project/manifests.js';
import { forEachTarget, todayIn, type Project } from '../project/project.js';
import { differenceOf, keptOut, massRemovals, syncedName, type Difference } from './syncing/compare.js';
import { readersFor, type Readers } from './syncing/readers.js';

export interface SyncOptions {
  /** Guards to override. `mass-removal` is the one that applies. */
  readonly allow?: readonly string[];
}

export interface SyncedTeam extends Difference {
  readonly name: string;
  /** Relative to the project. */
  readonly file: string;
  readonly source: TeamSource;
}

export interface Synced {
  /** Every team that has a source, changed or not. */
  readonly teams: readonly SyncedTeam[];
  /** Those that changed, relative to the project. */
  readonly files: readonly string[];
}

type Team = Manifest<TeamSpec>;

/** The shared teams and those of the selected targets, each once. */
async function teamsWithSources(project: Project): Promise<Team[]> {
  const seen = await forEachTarget(project.targets, async (target) => {
    const { teams, diagnostics } = await readManifests(project, target, { optional: true });
    const faults = [...diagnostics, ...sourceFaults(teams, project.config.directories)];
    if (hasErrors(faults)) throw new RingfenceError(faults);
    return teams.filter(({ spec }) => spec.source);
  });
  const keyOf = ({ name, locate }: Team): string => `${realpathSync(locate([]).file)}\n${name}`;
  return [...new Map([...new Set(seen.flat())].map((team) => [keyOf(team), team])).values()];
}

async function compareTeam(
  project: Project,
  readers: Readers,
  { name, spec, locate }: Team,
): Promise<{ team: SyncedTeam; edits: Edit[] }> {
  const { source = {}, members = [] } = spec;
  const { file } = locate([]);
  const about = (severity: Diagnostic['severity'], message: string): Diagnostic => ({
    severity,
    message: `team "${name}": ${message}`,
    position: locate(['spec', 'source']),
  });
  try {
    project.onProgress(`reading team ${name}`);
    const reading = await readers.read(source, file);
    const difference = differenceOf(members, reading);
    const out = keptOut(members, reading, todayIn(project));
    if (out.length > 0)
      reading.warnings.push(
        `the source has ${listed(out)}, whose entry here has ended and keeps them out. Delete it if they belong in the team.`,
      );
    project.onWarnings(
      [...new Set([...reading.doubts, ...reading.warnings])].map((message) => about('warning', message)),
    );
    const gone = new Set(difference.removed.map((one) => caseless(one.name)));
    const list = { file, document: { kind: 'Team', name }, path: ['spec', 'members'] };
    const matches = (item: unknown): boolean =>
      gone.has(caseless(syncedName(item as MemberEntry)?.trim() ?? ''));
    const edits: Edit[] = [];
    if (difference.added.length > 0) edits.push({ ...list, action: 'add', items: difference.added });
    if (gone.size > 0) edits.push({ ...list, action: 'remove', matches });
    return { team: { name, file: pathWithin(project.root, file), source, ...difference }, edits };
  } catch (error) {
    if (!(error instanceof RingfenceError)) throw error;
    throw new RingfenceError(
      error.diagnostics.map((one) => (one.position ? one : about('error', one.message))),
    );
  }
}

/** Rewrites the members of teams that have a source. Any failure leaves every file as it was. It applies nothing. */
export async function syncTeams(project: Project, { allow = [] }: SyncOptions = {}): Promise<Synced> {
  const sourced = await teamsWithSources(project);
  const readers = readersFor(project);
  const compared = await forEachTarget(sourced, (team) => compareTeam(project, readers, team))
    .catch((error: unknown) => {
      throw error instanceof RingfenceError ? new RingfenceError(tidyDiagnostics(error.diagnostics)) : error;
    })
    .finally(() => readers.close());
  const teams = compared.map(({ team }) => team);
  const stops = allow.includes('mass-removal') ? [] : massRemovals(teams);
  if (stops.length > 0)
    throw new RingfenceError(
      `no file was changed, because ${stops.join(', and ')}. If the source is right, add --allow mass-removal.`,
    );
  const files = await editFiles(compared.flatMap(({ edits }) => edits));
  return { teams, files: files.map((file) => pathWithin(project.root, file)) };
}
