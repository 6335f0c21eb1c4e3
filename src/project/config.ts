import { existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import configFile from '../../schemas/config.json' with { type: 'json' };
import type { ProjectConfig, TargetConfig } from '../generated/config.js';
import { checked } from '../manifests/check.js';
import type { Report } from '../manifests/convert.js';
import { readText, startOf } from '../manifests/decode.js';
import { parseDocuments } from '../manifests/parse.js';
import { isTimeZone } from '../model/days.js';
import { caseless, didYouMean } from '../model/names.js';
import { RingfenceError, type Diagnostic, type Locate } from '../model/problems.js';
import { loadSchema, type Schema } from '../model/schema.js';

export const configSchema = loadSchema(configFile);

function configIn(folder: string): string | undefined {
  return ['ringfence.yaml', 'ringfence.yml']
    .map((name) => join(folder, name))
    .find((file) => existsSync(file));
}

export function findConfig(cwd: string, named: string | undefined): string {
  if (named !== undefined) {
    const path = resolve(cwd, named);
    return statSync(path, { throwIfNoEntry: false })?.isDirectory()
      ? (configIn(path) ?? join(path, 'ringfence.yaml'))
      : path;
  }
  for (let folder = resolve(cwd); ; folder = dirname(folder)) {
    const file = configIn(folder);
    if (file !== undefined) return file;
    if (dirname(folder) === folder) {
      throw new RingfenceError(
        'there is no ringfence.yaml in this folder or above it. Run "ringfence init" to start a project, or name one with --config.',
      );
    }
  }
}

function checkTarget(target: TargetConfig, report: Report): void {
  const targetSchema = configSchema.properties?.targets?.additionalProperties as Schema;
  const { type = 'stored', ...backend } = target.backend ?? {};
  for (const [path, schema, fields] of [
    [[], targetSchema, target],
    [['backend'], targetSchema.properties?.backend, backend],
  ] as const) {
    for (const field of Object.keys(fields)) {
      const onlyFor = schema?.properties?.[field]?.onlyFor ?? target.system;
      if (onlyFor !== target.system)
        report(
          [...path, field],
          `${field} is a setting of ${onlyFor} targets, and this one is ${target.system}. Remove it.`,
        );
    }
  }
  const [liveField] = Object.keys(backend);
  if (type === 'stored' && liveField !== undefined) {
    report(
      ['backend', liveField],
      `${liveField} is a setting of a live backend. Write "type: live", or remove it.`,
    );
  }
  const lacking = ['url', 'username', 'passwordEnv'].filter((field) => !(field in backend));
  if (type === 'live' && lacking.length > 0)
    report(
      ['backend'],
      `a live backend needs ${lacking.join(' and ')}. Add ${lacking.length > 1 ? 'them' : 'it'}.`,
    );
  if (target.backend?.url !== undefined && !URL.canParse(target.backend.url)) {
    report(['backend', 'url'], 'url is not a valid address. Write it like https://cucm.example.com:8443.');
  }
}

function checkConfig({ store, targets, timeZone }: ProjectConfig, report: Report): void {
  if (timeZone !== undefined && !isTimeZone(timeZone)) {
    const zones = Intl.supportedValuesOf('timeZone');
    const fix = didYouMean(timeZone, zones, 'Write a region and a city, such as Europe/Berlin.');
    report(['timeZone'], `there is no time zone "${timeZone}". ${fix}`);
  }
  if (store?.path !== undefined && store.branch !== undefined)
    report(['store', 'branch'], 'the store is a folder or a branch. Keep path or branch.');
  if (store?.remote !== undefined && store.branch === undefined)
    report(['store', 'remote'], 'remote goes with branch. Add the branch, or remove remote.');
  const seen = new Set<string>();
  for (const [name, target] of Object.entries(targets)) {
    // The name becomes a file name in the store, on file systems that ignore case too.
    if (!/^[\p{L}\p{N}][\p{L}\p{N}._-]{0,63}$/u.test(name)) {
      report(
        ['targets', name],
        'a target\'s name is up to 64 letters, digits, ".", "-" and "_", and starts with a letter or digit. Rename it.',
      );
    } else if (seen.has(caseless(name)))
      report(['targets', name], 'another target has this name in other letter case. Rename one.');
    seen.add(caseless(name));
    checkTarget(target, (path, message) => report(['targets', name, ...path], message));
  }
}

export function readConfig(file: string): { config: ProjectConfig; locate: Locate } {
  const [document, extra] = parseDocuments(file, readText(file));
  if (document === undefined)
    throw new RingfenceError(
      'the file is empty. Add "targets:", or delete it and run "ringfence init".',
      startOf(file),
    );
  const { value, locate } = document;
  const diagnostics: Diagnostic[] = [...document.faults];
  const report: Report = (path, message) =>
    void diagnostics.push({ severity: 'error', message, position: locate(path) });
  if (extra)
    diagnostics.push({
      severity: 'error',
      message: 'this file holds one document. Move manifests to a file of their own.',
      position: extra.locate([]),
    });
  const config = value === undefined ? undefined : checked<ProjectConfig>(value, configSchema, report);
  if (config) checkConfig(config, report);
  if (config === undefined || diagnostics.length > 0) throw new RingfenceError(diagnostics);
  return { config, locate };
}
