import type { LogEntry } from '../generated/log-entry.js';
import type { ReadScope } from '../model/backend.js';
import type { Change, FieldChange, Guard, Step } from '../model/change.js';
import type { Spec } from '../model/state.js';
import type { CiRun } from '../store/locks.js';

export type { CiRun };

/** Who makes a run, and from what. Every entry repeats it, except for what only `start` says. */
export interface Signature {
  readonly run: string;
  readonly actor: string;
  readonly commit?: string;
  /** Absent when the run applies several. */
  readonly pullRequest?: number;
  readonly pullRequests?: readonly number[];
  readonly ciRun?: CiRun;
}

export interface Start {
  readonly command: NonNullable<LogEntry['command']>;
  readonly undoes?: string;
  readonly system?: string;
  readonly url?: string;
  readonly scope?: ReadScope;
  readonly overrides?: readonly Guard[];
  readonly allowedBy?: string;
}

export interface StepRecord extends Pick<Step, 'action' | 'kind' | 'name'> {
  readonly step: number;
  /** `planned` takes back `started`: the run stopped short of the step. */
  readonly result: 'started' | 'done' | 'manual' | 'failed' | 'planned';
  /** Recorded when it starts. */
  readonly fields?: readonly FieldChange[];
  readonly message?: string;
}

export interface End {
  readonly result: 'done' | 'failed' | 'refused' | 'interrupted';
  readonly message?: string;
}

/** Described by schemas/log-entry.json. */
export type LogEvent =
  | ({ readonly event: 'start' } & Start)
  | ({
      readonly event: 'change';
      readonly result: 'planned' | 'done' | 'refused' | 'failed';
      readonly steps?: number;
      /** Those that showed the change to their reviewers. */
      readonly pullRequests?: readonly number[];
    } & Change)
  | ({ readonly event: 'step' } & StepRecord)
  | {
      readonly event: 'read-back';
      readonly kind: string;
      readonly name: string;
      readonly result: 'done' | 'failed';
      readonly after?: Spec;
      readonly message?: string;
    }
  | ({ readonly event: 'end' } & End);

export type Entry = LogEvent & Signature & Pick<LogEntry, 'number' | 'time' | 'target' | 'previous' | 'hash'>;
