import { owedIn, owedSummary } from '../audit/owed-secrets.js';
import { LostReply, type Connection, type Environment } from '../model/backend.js';
import { secretsOf } from '../model/change.js';
import type { Manifest } from '../model/kind.js';
import { own, valueAt } from '../model/json.js';
import { RingfenceError } from '../model/problems.js';
import { kindNamed } from '../model/system.js';
import type { DiffOptions } from '../reconcile/diff.js';
import { address } from '../reconcile/renames.js';
import type { Writes } from '../store/store.js';
import type { Project, Target } from './project.js';

/** The target's server, if any of these manifests has a secret for it. */
function recipientOf(
  { system, config: { backend } }: Target,
  manifests: readonly Manifest[],
): string | undefined {
  const hasSecret = ({ kind, spec }: Manifest): boolean =>
    kindNamed(system, kind).secrets?.some((path) => valueAt(spec, path.split('.'))) === true;
  return backend?.type === 'live' && manifests.some(hasSecret) ? backend.url : undefined;
}

/** Which objects are sent their secret again, because it may not have arrived. */
export async function owedSecrets(
  { store }: Project,
  target: Target,
  manifests: readonly Manifest[],
): Promise<DiffOptions['resends']> {
  const url = recipientOf(target, manifests);
  if (url === undefined) return undefined;
  const owed = await owedIn(await store.view(), target.name, url);
  return (kind, name) => owed.has(address(kind, name));
}

/** What an apply saves so that `owedSecrets` need not read the whole log. */
export async function secretsSummary(
  { store }: Project,
  target: Target,
  manifests: readonly Manifest[],
): Promise<Writes | undefined> {
  const url = recipientOf(target, manifests);
  return url === undefined ? undefined : owedSummary(await store.view(), target.name, url);
}

/** A server may quote what it was sent, so secrets are taken out of every failure before anything shows it. */
export function keepingSecrets(connection: Connection, env: Environment, passwordEnv: string): Connection {
  const without =
    (variables: readonly string[]) =>
    (error: unknown): never => {
      if (!(error instanceof RingfenceError)) throw error;
      const values = variables
        .flatMap((variable) => own(env, variable) || [])
        .sort((a, b) => b.length - a.length);
      const diagnostics = error.diagnostics.map((diagnostic) => ({
        ...diagnostic,
        message: values.reduce((text, value) => text.replaceAll(value, '***'), diagnostic.message),
      }));
      throw error instanceof LostReply ? new LostReply(diagnostics) : new RingfenceError(diagnostics);
    };
  return {
    ...connection,
    read: (scope) => connection.read(scope).catch(without([passwordEnv])),
    write: (step) =>
      connection.write(step).catch(without([passwordEnv, ...Object.values(secretsOf(step) ?? {})])),
  };
}
