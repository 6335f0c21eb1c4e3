import type { Edit } from '../../manifests/edit/index.js';
import { entryOf, remembered } from '../../model/memo.js';
import { listed } from '../../model/names.js';
import { RingfenceError, type Diagnostic } from '../../model/problems.js';
import { realPath, type Readers } from './files.js';
import type { Step } from './view.js';

/** Finding each one's line parses its document again. */
const mostFaults = 50;

/**
 * The edits of every target's steps, or all that stands in their way. A file that several targets read is edited
 * only if each of them asks for just the same there, so that no other target's manifests come to give more.
 */
export function agreedEdits(wanted: ReadonlyMap<string, readonly Step[]>, readers: Readers): Edit[] {
  const real = remembered(realPath);
  const asking = new Map<string, Set<string>>();
  const idOf = ({ edit, key }: { edit: Edit; key: string }): string => `${real(edit.file)}\n${key}`;
  for (const [target, steps] of wanted)
    for (const step of steps) if ('edit' in step) entryOf(asking, idOf(step), () => new Set()).add(target);

  const edits = new Map<string, Edit>();
  const faults: Diagnostic[] = [];
  for (const [target, steps] of wanted) {
    for (const step of steps) {
      if (faults.length >= mostFaults) break;
      const refuse = (message: string): void =>
        void faults.push({ severity: 'error', message, position: step.position() });
      if ('obstacle' in step) {
        refuse(step.obstacle);
        continue;
      }
      const others = readers(step.edit.file).filter((name) => !asking.get(idOf(step))?.has(name));
      if (!readers(step.edit.file).includes(target))
        refuse(
          `pull does not edit a CSV file. To match ${target}, change this row by hand: ${step.instruction}.`,
        );
      else if (others.length > 0)
        refuse(
          `what was changed on ${target} would reach ${listed(others)} too, through manifests that they share. If that is intended, do it by hand: ${step.instruction}. If not, give ${target} a manifest or a team of its own.`,
        );
      else edits.set(idOf(step), step.edit);
    }
  }
  if (faults.length > 0) throw new RingfenceError(faults);
  return [...edits.values()];
}
