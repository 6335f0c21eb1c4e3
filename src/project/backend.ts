import type { Connection, LiveBackendConfig, ReadScope, StepCheck } from '../model/backend.js';
import type { Step } from '../model/change.js';
import { own } from '../model/json.js';
import type { TargetPlan } from '../model/plan.js';
import { RingfenceError } from '../model/problems.js';
import type { State, Upgrades } from '../model/state.js';
import type { System } from '../model/system.js';
import { loadState, readingOf, snapshotPath, statePath, type Reading } from '../store/state-file.js';
import type { View } from '../store/store.js';
import { projectPath, type Project, type Target } from './project.js';
import { keepingSecrets } from './secrets.js';

export interface BackendReading extends Reading {
  /** The fingerprint that the first release would have given the same backend. */
  readonly firstFingerprint?: () => string | undefined;
}

/** Whether a plan was made for this state. Only a plan of the first release has no `effect`. */
export function isStateOf(plan: TargetPlan, { fingerprint, firstFingerprint }: BackendReading): boolean {
  return (
    plan.fingerprint === fingerprint ||
    (!Object.hasOwn(plan, 'effect') && plan.fingerprint === firstFingerprint?.())
  );
}

function liveReading(system: System & Upgrades, state: State): BackendReading {
  return {
    ...readingOf(system, state),
    firstFingerprint: () => system.asFirstRead && readingOf(system, system.asFirstRead(state)).fingerprint,
  };
}

function factoryReading(system: System & Upgrades): BackendReading {
  return { ...readingOf(system, system.factory()), firstFingerprint: () => system.firstFactoryFingerprint };
}

/** All that planning gets of a backend. It has no way to write. */
export interface BackendReader {
  readonly source: TargetPlan['source'];
  read(scope: ReadScope): Promise<BackendReading>;
  /** Absent on the stored backend, which can make any change. */
  readonly check?: (step: Step, state: State) => StepCheck;
}

export interface Backend extends BackendReader {
  /** Present when the source is a server. */
  readonly connection?: Connection;
}

export function liveConfig({ config: { backend } }: Target): LiveBackendConfig | undefined {
  return backend?.type === 'live' ? (backend as LiveBackendConfig) : undefined;
}

async function readStored(store: View, { name, system }: Target): Promise<BackendReading> {
  return (await loadState(store, statePath(name), system)) ?? factoryReading(system);
}

/** What is known without the network: the stored state, or a live target's snapshot if it has one. */
export async function readOffline(project: Project, target: Target): Promise<Reading | undefined> {
  const store = await project.store.offline();
  if (store === undefined) return undefined;
  return liveConfig(target)
    ? loadState(store, snapshotPath(target.name), target.system)
    : readStored(store, target);
}

export async function openBackend(
  project: Project,
  target: Target,
  { snapshot = false } = {},
): Promise<Backend> {
  const config = liveConfig(target);
  if (config === undefined) return { source: 'stored', read: () => readStored(project.store, target) };

  const live = await target.system.live();
  const check: Backend['check'] = (step, state) => live.check(step, state, config);
  if (snapshot) {
    const read = async (): Promise<Reading> => {
      const reading = await loadState(project.store, snapshotPath(target.name), target.system);
      if (reading) return reading;
      throw new RingfenceError(
        `target "${target.name}" has no snapshot yet. Run "ringfence snapshot" where its password is available.`,
      );
    };
    return { source: 'snapshot', read, check };
  }

  const password = own(project.env, config.passwordEnv);
  if (!password) {
    throw new RingfenceError(
      `the environment variable ${config.passwordEnv} is not set. Put the password of "${config.username}" in it. "plan --snapshot" and "validate" need no password.`,
      target.locate(['backend', 'passwordEnv']),
    );
  }
  const opened = live.connect({
    config: { ...config, caFile: config.caFile && projectPath(project.root, config.caFile) },
    password,
    env: project.env,
    progress: (message) => project.onProgress(`${target.name}: ${message}`),
    trace: (message) => project.onTrace(`${target.name}: ${message}`),
  });
  const read: Connection['read'] = async (scope) => ({ ...(await opened.read(scope)), url: config.url });
  const connection = keepingSecrets({ ...opened, read }, project.env, config.passwordEnv);
  return {
    source: 'live',
    check,
    connection,
    read: async (scope) => liveReading(target.system, await connection.read(scope)),
  };
}

export async function withBackend<T>(
  project: Project,
  target: Target,
  options: { snapshot?: boolean },
  work: (backend: Backend) => Promise<T>,
): Promise<T> {
  const backend = await openBackend(project, target, options);
  try {
    return await work(backend);
  } finally {
    await backend.connection?.close();
  }
}
