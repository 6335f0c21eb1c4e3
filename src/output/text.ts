import type { Colors } from 'picocolors/types.js';
import type { Change } from '../model/change.js';
import { membershipLine } from '../model/people.js';
import type { AccessChange, Plan, TargetPlan } from '../model/plan.js';
import { changeLines } from './change-lines.js';
import { printable } from './escape.js';
import { findingLines } from './findings.js';
import {
  accessLabel,
  actionSigns,
  asOfSentence,
  changeTitle,
  crowdsOf,
  doubtMark,
  effectSentence,
  peopleLabel,
  sourceOf,
  summaryOf,
  weakeningLabel,
} from './wording.js';

type Paint = (text: string) => string;

/** More ordinary lines than this could push someone else's sensitive one out of sight. */
const mostMixed = 15;

function accessParts(access: readonly AccessChange[]): [title: string, access: readonly AccessChange[]][] {
  const shown = access.filter(({ implied }) => !implied);
  const sensitive = shown.filter((entry) => entry.sensitive);
  if (sensitive.length === 0 || shown.length - sensitive.length <= mostMixed)
    return shown.length > 0 ? [['Access', shown]] : [];
  return [
    ['Sensitive access', sensitive],
    ['Other access', shown.filter((entry) => !entry.sensitive)],
  ];
}

/** `brief` is for a plan that has been read: its effect, and what stands in its way. */
export function planText(plan: Plan, colors: Colors, { brief = false } = {}): string {
  const lines: string[] = [];
  const paints: Record<string, Paint> = {
    '+': colors.green,
    '-': colors.red,
    '~': colors.yellow,
    ' ': String,
  };
  const say = (text = '', paint: Paint = String): void =>
    void lines.push(text === '' ? '' : paint(printable(text)));

  function sayChange(change: Change): void {
    const sign = actionSigns[change.action];
    say(`  ${sign} ${changeTitle(change)}`, (text) => colors.bold(paints[sign]?.(text)));
    for (const line of changeLines(change)) say(`      ${line.sign} ${line.text}`, paints[line.sign]);
    for (const note of change.memberships ?? []) say(`      # ${membershipLine(note)}`, colors.cyan);
    for (const note of change.notes ?? []) say(`      Note: ${note}`, colors.cyan);
    for (const step of change.manual ?? []) say(`      By hand: ${step}`, colors.yellow);
    say();
  }

  function sayAccess(entry: AccessChange): void {
    const sign = entry.change === 'gain' ? '+' : '-';
    const marks = `${entry.sensitive ? '  [sensitive]' : ''}${doubtMark(entry)}`;
    say(`      ${sign} ${accessLabel(entry)}${marks}`, paints[sign]);
  }

  function sayDetails(target: TargetPlan): void {
    for (const weakening of target.weakens) say(`  Weakens ${weakeningLabel(weakening)}`, colors.red);
    if (target.weakens.length > 0) say();
    for (const [title, access] of accessParts(target.access)) {
      say(`  ${title} gained (+) and lost (-)`, colors.bold);
      for (const crowd of crowdsOf(access)) {
        say(`    ${peopleLabel(crowd)}`);
        crowd.entries.forEach(sayAccess);
      }
      say();
    }
    const findings = findingLines(target);
    for (const { label, text, good } of findings)
      say(`  ${label}: ${text}`, good ? colors.green : colors.yellow);
    if (findings.length > 0) say();
    target.changes.forEach(sayChange);
  }

  function sayTarget(target: TargetPlan): void {
    say(`Target ${target.name} (${sourceOf(target)})`, colors.bold);
    say();
    if (target.asOf !== undefined) say(`  ${asOfSentence(target.asOf)}`, colors.yellow);
    if (target.changes.length > 0) {
      say(`  ${effectSentence(target)}`, colors.bold);
      say();
    }
    if (!brief) sayDetails(target);
    const before = lines.length;
    for (const warning of brief ? [] : target.warnings) say(`  Warning: ${warning}`, colors.yellow);
    for (const { guard, message } of target.guards)
      say(`  Guard: ${message} Applying needs --allow ${guard}.`, colors.red);
    for (const { policy, message } of target.violations)
      say(`  Policy "${policy}" fails: ${message}`, colors.red);
    if (lines.length > before) say();
    say(`  ${summaryOf(target)}`, colors.bold);
    say();
  }

  plan.targets.forEach(sayTarget);
  return lines.join('\n');
}
