import { closeSync, existsSync, fstatSync, mkdirSync, openSync, readSync } from 'node:fs';
import { dirname } from 'node:path';
import { validatorFor } from '../manifests/check.js';
import { decodeUnicode } from '../manifests/decode.js';
import type { Plan } from '../model/plan.js';
import { RingfenceError, codeOf } from '../model/problems.js';
import { onceFree } from './busy-files.js';
import { TooLarge, checkWritable, largeFile } from './limits.js';
import { checksumOf, openVersioned } from './versioned.js';

export function planFileOf({ formatVersion, targets }: Plan): Plan & { checksum: string } {
  return { formatVersion, targets, checksum: checksumOf(targets) };
}

/** Whether a plan still matches the checksum that it was made with. */
export const isSealed = (plan: Plan): boolean =>
  'checksum' in plan && plan.checksum === checksumOf(plan.targets);

/** A copy of a plan that a program hands in, so that it cannot change during the run. It need not be sealed. */
export function checkedPlan(given: Plan): Plan {
  const plan = JSON.parse(JSON.stringify(given) ?? 'null') as Plan;
  if (validatorFor('plan.json')({ checksum: '', ...plan }) === true) return plan;
  throw new RingfenceError(
    'this is not a plan of this release: it does not match schemas/plan.json. Pass what plan() returned.',
  );
}

const remedy = 'Make a new one with "ringfence plan --out FILE".';

/** In pieces, because a pipe has no size to judge it by. */
function bytesOf(file: string): Buffer {
  const handle = openSync(file, 'r');
  try {
    const pieces: Buffer[] = [];
    for (let size = 0, claimed = fstatSync(handle).size; Math.max(size, claimed) <= largeFile;) {
      const piece = Buffer.allocUnsafe(Math.max(claimed - size, 65_536));
      const length = readSync(handle, piece);
      if (length === 0) return Buffer.concat(pieces);
      pieces.push(piece.subarray(0, length));
      size += length;
    }
    throw new TooLarge(`the plan ${file}`, largeFile, remedy);
  } finally {
    closeSync(handle);
  }
}

export function readPlanFile(file: string): Plan {
  let bytes: Buffer;
  try {
    bytes = bytesOf(file);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT' && codeOf(error) !== 'EISDIR') throw error;
    throw new RingfenceError(`there is no plan file ${file}. ${remedy}`);
  }
  // PowerShell's > saves UTF-16.
  const text = decodeUnicode(bytes, file);
  if (text === undefined)
    throw new RingfenceError(
      `the plan ${file} is not in UTF-8: it was saved again in a legacy code page. ${remedy}`,
    );
  return openVersioned<Plan>(text, `the plan ${file}`, {
    schema: 'plan.json',
    covered: 'targets',
    remedy,
  });
}

export async function writePlanFile(file: string, plan: Plan): Promise<void> {
  // `--out` is one slip of the Tab key away from a manifest.
  if (/\.(ya?ml|csv)$/i.test(file) && existsSync(file) && !bytesOf(file).includes('"formatVersion"')) {
    throw new RingfenceError(
      `${file} is not a plan, so it was not overwritten. Give --out another name, such as plan.json.`,
    );
  }
  const { default: writeFileAtomic } = await import('write-file-atomic');
  const text = `${JSON.stringify(planFileOf(plan))}\n`;
  checkWritable(`the plan ${file}`, text, largeFile);
  mkdirSync(dirname(file), { recursive: true });
  await onceFree(() => writeFileAtomic(file, text));
}
