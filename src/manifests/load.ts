import { dirname, resolve } from 'node:path';
import type { Manifest, Table } from '../model/kind.js';
import { counted } from '../model/names.js';
import { RingfenceError, type Diagnostic, type Locate } from '../model/problems.js';
import type { System } from '../model/system.js';
import { readText } from './decode.js';
import { manifestReader } from './document.js';
import { limits } from './limits.js';
import { noOwnManifests, ownKinds, type OwnManifests } from './own-kinds.js';
import { parseDocuments } from './parse.js';
import type { Raw } from './values.js';

export interface LoadedManifests extends OwnManifests {
  /** Of the system's kinds. */
  readonly manifests: readonly Manifest[];
  /** The text of documents too faulty to use. A name that occurs in one is not reported as unknown too. */
  readonly unreadable: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

class TooManyFaults extends RingfenceError {}

/** Reads every file, and goes on after each fault so that one run reports them all. No system means the `people` folders. */
export async function loadManifests(files: readonly string[], system?: System): Promise<LoadedManifests> {
  const manifests: Manifest[] = [];
  const own = noOwnManifests();
  const ownLists = new Map<string, Manifest[]>(
    Object.entries(ownKinds).map(([key, { name }]) => [name, own[key as keyof OwnManifests]]),
  );
  const unreadable: string[] = [];
  const diagnostics: Diagnostic[] = [];
  let earlierFaults = 0;
  let cutShort = false;
  const fault = (diagnostic: Diagnostic): void => {
    diagnostics.push(diagnostic);
    if (diagnostics.length - earlierFaults < limits.errorsInFile) return;
    throw new TooManyFaults(
      `this file has reached the limit of ${counted(limits.errorsInFile, 'error')}, and is not read further. Check that it belongs here.`,
      diagnostic.position,
    );
  };
  const readManifest = manifestReader(system);
  const read = (raw: Raw, locate: Locate, prefix = ''): Manifest | undefined =>
    readManifest(raw, locate, (path, message) =>
      fault({ severity: 'error', message: prefix + message, position: locate(path) }),
    );

  async function readTable(system: System, table: Table, manifest: Manifest, folder: string): Promise<void> {
    const { readRows } = await import('./csv.js');
    const { file, encoding, ...defaults } = manifest.spec;
    const columns = Object.entries(
      system.kinds.find(({ name }) => name === table.kind)?.schema.properties ?? {},
    );
    const fields = columns
      .filter(([, { type }]) => type !== 'object' && type !== 'array')
      .map(([field]) => field);
    const shared = Object.fromEntries(
      Object.entries(defaults).map(([field, value]) => [field, `${value as string}`]),
    );
    const path = resolve(folder, (file as string).replaceAll('\\', '/'));
    for (const { number, cells, position } of readRows(
      path,
      encoding as string | undefined,
      table,
      fields,
      diagnostics,
    )) {
      const { name = '', ...spec } = cells;
      const locate: Locate = ([, field = 'name']) =>
        Object.hasOwn(defaults, field) && !Object.hasOwn(spec, field)
          ? manifest.locate(['spec', field])
          : position(String(field));
      const raw = {
        apiVersion: `${system.name}/v1`,
        kind: table.kind,
        metadata: { name },
        spec: { ...shared, ...spec },
      };
      const row = read(raw, locate, `row ${number}: `);
      if (row) manifests.push(row);
      else unreadable.push(name);
    }
  }

  async function reporting(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof RingfenceError)) throw error;
      diagnostics.push(...error.diagnostics);
      if (error instanceof TooManyFaults) cutShort = true;
    }
  }

  for (const file of files) {
    earlierFaults = diagnostics.length;
    await reporting(async () => {
      for (const { value, faults, text, locate } of parseDocuments(file, readText(file))) {
        faults.forEach(fault);
        const manifest = value === undefined ? undefined : read(value, locate);
        const table = system?.tables?.find(({ name }) => name === manifest?.kind);
        if (manifest === undefined) unreadable.push(text);
        else if (system && table) await reporting(() => readTable(system, table, manifest, dirname(file)));
        else (ownLists.get(manifest.kind) ?? manifests).push(manifest);
      }
    });
  }
  // What was not read may declare anything, so checking references would only give echoes.
  if (cutShort) return { manifests: [], ...noOwnManifests(), unreadable, diagnostics };
  return { manifests, ...own, unreadable, diagnostics };
}
