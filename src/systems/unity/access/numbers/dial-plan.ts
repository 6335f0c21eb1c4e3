import type { TargetConfig } from '../../../../generated/config.js';

/** How a site dials out. */
export interface DialPlan {
  /** An empty one means that none is needed. */
  readonly trunkCodes: readonly string[];
  readonly international: readonly string[];
}

export function dialPlanOf({ dialPlan }: Pick<TargetConfig, 'dialPlan'>): DialPlan {
  const { trunkCodes = ['9'], international = ['011'] } = dialPlan ?? {};
  return { trunkCodes: trunkCodes.length > 0 ? trunkCodes : [''], international };
}

export function afterTrunk({ trunkCodes }: DialPlan, rests: readonly string[]): string[] {
  return trunkCodes.flatMap((trunk) => rests.map((rest) => trunk + rest));
}

/** What a number abroad starts with. Seven digits or more follow. */
export function startsAbroad(plan: DialPlan): string[] {
  return [...new Set([...afterTrunk(plan, [...plan.international, '+']), '+'])];
}

export const isNorthAmerican = (plan: DialPlan): boolean => plan.international.includes('011');

/** Numbers of the shapes that people dial, from the ranges kept for fiction. Examples stay close to one. */
export function familiarNumbers(plan: DialPlan): string[] {
  return [
    ...afterTrunk(plan, ['5550123', isNorthAmerican(plan) ? '12125550123' : '02079460000']),
    ...startsAbroad(plan).map((start) => `${start}442079460000`),
    ...(isNorthAmerican(plan) ? afterTrunk(plan, ['02125550123', '101028812125550123']) : []),
    '1234',
  ];
}
