import { elementsAt, textAt, type XmlElement } from '../../../http/xml.js';
import type { Step } from '../../../model/change.js';
import type { Json } from '../../../model/json.js';
import { loose } from '../../../model/names.js';
import { RingfenceError } from '../../../model/problems.js';
import { defaultsOf, type Schema } from '../../../model/schema.js';
import type { Resource, Spec } from '../../../model/state.js';
import { installedPolicy } from '../cluster.js';
import { credentialPolicy } from '../kinds/credential-policy.js';
import { AxlFault, AxlForbidden, element, field, type Axl } from './axl.js';
import { missing, newSetting } from './session.js';
import { IncompleteRead, isTrue } from './sql.js';

/** In the order that Cisco's schema demands, which is that of ringfence's own. */
const fields = Object.entries(credentialPolicy.schema.properties ?? {}).map(([name, { type, wire }]) => ({
  name,
  type,
  tag: wire as string,
}));

const pageSize = 500;
const attempts = 3;

function valueOf(text: string, type: Schema['type']): Json | undefined {
  if (type === 'boolean') return text === '' ? undefined : isTrue(text);
  return /^\d{1,9}$/.test(text) ? Number(text) : undefined;
}

function policyOf(row: XmlElement): Resource {
  const name = textAt(row, 'name') ?? '';
  const entries = fields.map(
    ({ name, type, tag }) => [name, valueOf(textAt(row, tag)?.trim() ?? '', type)] as const,
  );
  const spec = Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  return { name, spec, ...(loose(name) === loose(installedPolicy) && { builtIn: true }) };
}

/** A list has no count. Each page starts with the last row of the one before, until one has nothing more. */
async function pages(axl: Axl): Promise<Resource[] | undefined> {
  // Cisco's schema admits no empty flag, even where it only names a field to return.
  const request =
    element('searchCriteria', field('name', '%')) +
    element(
      'returnedTags',
      element('name'),
      ...fields.map(({ tag, type }) => field(tag, type === 'boolean' ? 'true' : '')),
    );
  const policies = new Map<string, Resource>();
  for (let last: string | undefined; ;) {
    const window = field('skip', String(Math.max(policies.size - 1, 0))) + field('first', String(pageSize));
    const page = elementsAt(await axl.call('listCredentialPolicy', request + window), 'credentialPolicy').map(
      policyOf,
    );
    if (page.length === 0 || (last !== undefined && page.shift()?.name !== last)) return undefined;
    if (page.length === 0) return [...policies.values()];
    if (page.some(({ name }) => policies.has(name))) return undefined;
    for (const policy of page) policies.set((last = policy.name), policy);
  }
}

/** None when the account may not read them. */
export async function readPolicies(axl: Axl): Promise<Resource[]> {
  for (let attempt = 0; attempt < attempts; attempt++) {
    try {
      const policies = await pages(axl);
      if (policies) return policies;
    } catch (error) {
      if (error instanceof AxlFault || error instanceof AxlForbidden) return [];
      throw error;
    }
  }
  throw new IncompleteRead(
    `The read of the credential policies is incomplete: ${attempts} times, CUCM's pages did not join up. Try again.`,
  );
}

const encode = (spec: Spec): string =>
  fields
    .map(({ name, tag }) => (spec[name] === undefined ? '' : field(tag, JSON.stringify(spec[name]))))
    .join('');

export async function writePolicy(axl: Axl, step: Step): Promise<void> {
  const names = new Set((await readPolicies(axl)).map(({ name }) => name));
  if (names.size === 0)
    throw new RingfenceError(
      'CUCM does not let this account read credential policies. Run "ringfence doctor".',
    );
  const name = field('name', step.name);
  if (step.action === 'delete') {
    if (names.has(step.name)) await axl.call('removeCredentialPolicy', name);
  } else if (step.action === 'rename') {
    if (names.has(step.previousName))
      await axl.call(
        'updateCredentialPolicy',
        field('name', step.previousName) + field('newName', step.name),
      );
    else if (!names.has(step.name)) missing(step);
  } else if (names.has(step.name)) {
    const changed = Object.fromEntries(fields.map(({ name }) => [name, newSetting<Json>(step, name)]));
    await axl.call('updateCredentialPolicy', name + encode(changed));
  } else if (step.action === 'create') {
    // Cisco's schema requires every field of a new policy.
    const whole = { ...defaultsOf(credentialPolicy.schema), ...step.after };
    await axl.call('addCredentialPolicy', element('credentialPolicy', name, encode(whole)));
  } else missing(step);
}
