import { githubPipelines } from './github/pipelines.js';
import { gitlabPipelines } from './gitlab/pipelines.js';

/** What a project's jobs must know of it. */
export interface PipelineProject {
  /** Starts the names of its jobs and branches, so that a repository can hold several projects. */
  readonly name: string;
  /** From the top of the repository. */
  readonly folder: string;
  /** The variables that hold the passwords of its servers, and of its directories. */
  readonly secrets: readonly string[];
  readonly directorySecrets: readonly string[];
  /** Reads a file of the forge's folder in templates/. */
  template(name: string): string;
  /** Reads a file of the repository, if it has it. */
  existing(path: string): string | undefined;
}

/** Files are given by their path in the repository. */
export interface Pipelines {
  /** The project's own. */
  readonly jobs: readonly [string, string][];
  /** Those that every project of the repository uses. */
  readonly shared: readonly [string, string][];
  /** What is left for the user to add. */
  readonly notes: readonly string[];
}

export interface PipelineWriter {
  /** Where the jobs find ringfence itself. */
  readonly packedPath: string;
  pipelinesOf(project: PipelineProject): Pipelines;
  /** What a job's file lacks to pass a password on, given the text that would be written today. */
  lackingIn?(text: string, wanted: string, secret: string): string | undefined;
}

export const pipelineWriters = { github: githubPipelines, gitlab: gitlabPipelines };
export type ForgeName = keyof typeof pipelineWriters;
