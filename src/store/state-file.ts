import type { StateFile } from '../generated/state.js';
import { sortKeys, type JsonObject } from '../model/json.js';
import { compare } from '../model/names.js';
import { RingfenceError } from '../model/problems.js';
import { createState, objectsOf, type Resource, type State } from '../model/state.js';
import type { System } from '../model/system.js';
import { upgraded } from '../reconcile/upgrade.js';
import type { View } from './store.js';
import { checksumOf, openVersioned } from './versioned.js';

/** A state, and the hash that binds a plan to it. */
export interface Reading {
  readonly state: State;
  readonly fingerprint: string;
}

export const statePath = (target: string): string => `state/${target}.json`;
export const snapshotPath = (target: string): string => `snapshots/${target}.json`;
/** The server when it last had nothing undeclared to report, and what was applied since. */
export const baselinePath = (target: string): string => `baselines/${target}.json`;

function contentOf(system: System, state: State): StateFile['content'] {
  const objects = system.kinds.flatMap(({ name: kind }) => {
    const resources = [...objectsOf(state, kind).values()].sort((a, b) => compare(a.name, b.name));
    const rows = resources.map(({ name, builtIn, installedAs, spec }) => ({
      name,
      builtIn: builtIn || undefined,
      installedAs,
      spec: sortKeys(spec),
    }));
    return rows.length > 0 ? [[kind, rows] as const] : [];
  });
  const directory = Object.entries(state.directory).map(
    ([namespace, names]) => [namespace, names.toSorted()] as const,
  );
  return {
    system: system.name,
    url: state.url,
    account: state.account,
    directory: sortKeys(Object.fromEntries(directory)),
    facts: sortKeys(state.facts),
    objects: Object.fromEntries(objects),
  };
}

export function readingOf(system: System, state: State): Reading {
  return { state, fingerprint: checksumOf(contentOf(system, state)) };
}

/** One object to a line, so that the store's own history is readable. */
export function encodeState(system: System, state: State): string {
  const content = contentOf(system, state);
  const { objects, ...rest } = content;
  const kinds = Object.entries(objects).map(
    ([kind, rows]) => `"${kind}":[\n${rows.map((row) => JSON.stringify(row)).join(',\n')}\n]`,
  );
  const head = `{"formatVersion":1,"checksum":"${checksumOf(content)}",\n"content":${JSON.stringify(rest).slice(0, -1)}`;
  return `${head},\n"objects":{\n${kinds.join(',\n')}\n}}}\n`;
}

export async function loadState(store: View, path: string, system: System): Promise<Reading | undefined> {
  const text = await store.read(path);
  if (text === undefined) return undefined;
  const label = store.describe(path);
  const remedy =
    'ringfence never overwrites it. Restore it from a backup or from Git, or move it away to start again.';
  const { checksum, content } = openVersioned<StateFile>(text, label, {
    schema: 'state.json',
    covered: 'content',
    remedy,
  });
  if (content.system !== system.name) {
    throw new RingfenceError(
      `${label} holds a ${content.system} system, but the target is now ${system.name}. Give the target another name, or move the file away.`,
    );
  }
  const { objects, directory, facts, url, account } = content;
  return {
    state: upgraded(
      system,
      createState(objects as Record<string, Resource[]>, {
        directory,
        facts: facts as JsonObject,
        url,
        account,
      }),
    ),
    fingerprint: checksum,
  };
}
