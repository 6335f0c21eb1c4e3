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

/** Whether digits are only the start of a costly number, such as 9011, 901144 or 91900. */
export function isCostlyPrefix(plan: DialPlan, text: string): boolean {
  const rests = startsAbroad(plan).flatMap((start) =>
    text.startsWith(start) ? text.slice(start.length) : [],
  );
  return (
    rests.some((rest) => /^\d{0,3}$/.test(rest)) ||
    (isNorthAmerican(plan) && afterTrunk(plan, ['1900']).includes(text))
  );
}

/** Numbers of the shapes that people dial, from the ranges kept for fiction. Examples stay close to one. */
export function familiarNumbers(plan: DialPlan): string[] {
  return [
    ...afterTrunk(plan, ['5550123', isNorthAmerican(plan) ? '12125550123' : '02079460000']),
    ...startsAbroad(plan).map((start) => `${start}442079460000`),
    ...(isNorthAmerican(plan) ? afterTrunk(plan, ['02125550123', '101028812125550123']) : []),
    '1234',
  ];
}
