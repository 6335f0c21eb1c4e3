import { textAt } from '../../../http/xml.js';
import type { Obstacle } from '../../../model/backend.js';
import { isListChange, type Change } from '../../../model/change.js';
import type { Overlap } from '../cluster.js';
import { AxlFault, field, type Axl } from './axl.js';

const key =
  field('processNodeName', 'EnterpriseWideData') +
  field('name', 'restrictOnUserGroupOverlap') +
  field('service', 'Enterprise Wide');

/**
 * Cisco does not publish the stored values, so ringfence never writes one. A 14.0 cluster was seen with 1, which
 * is taken for the default, and so any other number is the other choice. A flag is read by the parameter's name.
 */
const meanings: readonly (readonly [RegExp, Overlap])[] = [
  [/^(1|f|false)$/i, 'maximum'],
  [/^(\d|t|true)$/i, 'minimum'],
];

export const overlapScreen = 'System > Enterprise Parameters';

export const unfamiliarOverlap = `This server stores the overlap parameter in a way that ringfence does not know, so it neither reads nor writes it. Set it in ${overlapScreen}, and leave overlappingPrivileges out of the manifests.`;

export const overlapByHand = (overlap: Overlap): string =>
  `In ${overlapScreen}, set Effective Access Privileges For Overlapping User Groups and Roles to ${overlap === 'minimum' ? 'Minimum' : 'Maximum'}.`;

/** Nobody should narrow a cluster's access on the strength of that mistake. */
export const misreadOverlap =
  "ringfence's first release read this server's value as Minimum. If its import wrote this manifest, write maximum there instead, and leave the server alone.";

const addsAccess = ({ kind, action, fields = [] }: Change): boolean =>
  (kind === 'Role' || kind === 'UserGroup') &&
  (action === 'create' ||
    fields.some((field) => isListChange(field) && Object.keys(field.added ?? {}).length > 0));

/** Minimum is set by hand. Until then, what a plan adds would count in full, which is more than it shows. */
export function awaitedMinimum(changes: readonly Change[]): Obstacle[] {
  const change = changes.find(({ after }) => after?.overlappingPrivileges === 'minimum');
  const refusal = `until it is Minimum, what this plan adds to roles and groups may give more than it shows. ${overlapByHand('minimum')} Then plan again. If you never chose Minimum, write maximum in the manifest.`;
  return change && changes.some(addsAccess) ? [{ change, refusal }] : [];
}

export interface StoredOverlap {
  readonly value?: string;
  readonly valueType?: string;
  /** Absent when the value is unfamiliar. */
  readonly meaning?: Overlap;
}

export async function readOverlap(axl: Axl): Promise<StoredOverlap> {
  try {
    const result = await axl.call('getServiceParameter', key);
    const [value, valueType] = ['value', 'valueType'].map((name) =>
      textAt(result, 'serviceParameter', name)?.trim(),
    );
    return { value, valueType, meaning: meanings.find(([pattern]) => pattern.test(value ?? ''))?.[1] };
  } catch (error) {
    if (error instanceof AxlFault && error.code === '5007' && /not found/i.test(error.text)) return {};
    throw error;
  }
}
