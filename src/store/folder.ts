import { randomUUID } from 'node:crypto';
import { mkdir, open, readFile, readdir, rename, rm, rmdir, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { RingfenceError, codeOf } from '../model/problems.js';
import { onceFree } from './busy-files.js';
import { TooLarge, limitOf } from './limits.js';
import { hasEnded, processSpace } from './processes.js';
import { storeOf, type Store, type View, type Writes } from './store.js';
import { storedText } from './versioned.js';

/*
 * An update holds `.writing` while it reads and stages its files, and then takes effect in one rename:
 * the staged folder becomes `.committed`. Readers look there first, so it does not matter whether this
 * writer or the next one moves the files to their places. An empty file there stands for a removal.
 */
const [writing, committed] = ['.writing', '.committed'];

/** An update takes moments, so a writer whose end cannot be proved is given this long. */
const patienceMs = 30_000;

const missing = ['ENOENT'];
// Windows says EPERM to a rename onto a folder.
const occupied = ['ENOTEMPTY', 'EEXIST', 'EPERM'];

async function unless<T>(codes: readonly unknown[], work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (codes.includes(codeOf(error))) return undefined;
    throw error;
  }
}

const discard = (path: string): Promise<void> => onceFree(() => rm(path, { recursive: true, force: true }));
const move = (from: string, to: string): Promise<void> => onceFree(() => rename(from, to));
const removeIfEmpty = (folder: string): Promise<unknown> => unless([...missing, ...occupied], rmdir(folder));

function writerHasEnded(name: string): boolean {
  const [, space, pid] = name.split('_');
  return hasEnded(space, Number(pid));
}

/** Waits for the turn to write. Returns a folder inside `.writing` that exists for as long as the turn lasts. */
async function takeTurn(root: string): Promise<string> {
  const name = `.writer_${processSpace()}_${process.pid}_${randomUUID()}`;
  await mkdir(join(root, name, name), { recursive: true });
  let waiting = { on: '', since: Date.now() };
  for (;;) {
    const claim = rename(join(root, name), join(root, writing)).then(() => true);
    if (await unless(occupied, claim)) return join(root, writing, name);
    const [other = ''] = (await unless(missing, readdir(join(root, writing)))) ?? [];
    if (other !== waiting.on) waiting = { on: other, since: Date.now() };
    const overdue = Date.now() - waiting.since > patienceMs;
    if (other === '' && overdue)
      throw new RingfenceError(`cannot write to ${root}. Check that you may change that folder.`);
    // Taking its folder away also takes its staged files, so a writer that was only slow cannot commit.
    if (other !== '' && (overdue || writerHasEnded(other)))
      await unless(missing, move(join(root, writing, other), join(root, other)));
    else await sleep(10);
    await removeIfEmpty(join(root, writing));
  }
}

async function stage(folder: string, writes: Writes): Promise<void> {
  await mkdir(folder);
  for (const [path, text] of writes) {
    const file = await open(join(folder, stagedName(path)), 'wx');
    try {
      await file.writeFile(text ?? '');
      await file.sync();
    } finally {
      await file.close();
    }
  }
}

/** No path of the store has a `+`. */
const stagedName = (path: string): string => path.replaceAll('/', '+');

async function moveIntoPlace(root: string): Promise<void> {
  const files = await unless(missing, readdir(join(root, committed)));
  if (files === undefined) return;
  for (const name of files) {
    const [from, to] = [join(root, committed, name), join(root, ...name.split('+'))];
    if ((await stat(from)).size > 0) {
      await mkdir(dirname(to), { recursive: true });
      await move(from, to);
    } else {
      await discard(to);
      await removeIfEmpty(dirname(to));
      await discard(from);
    }
  }
  await discard(join(root, committed));
}

async function bytesOf(file: string, label: string, limit: number): Promise<Buffer> {
  const facts = await stat(file);
  if (!facts.isFile())
    throw new RingfenceError(`${label} is not a file. Move it away, or restore it from a backup.`);
  if (facts.size > limit) throw new TooLarge(label, limit);
  return readFile(file);
}

export function folderStore(root: string): Store {
  const view: View = {
    describe: (path) => join(root, path),
    async read(path) {
      const load = (file: string): Promise<Buffer | undefined> =>
        unless(
          missing,
          onceFree(() => bytesOf(file, join(root, path), limitOf(path))),
        );
      const staged = await load(join(root, committed, stagedName(path)));
      if (staged?.length === 0) return undefined;
      const bytes = staged ?? (await load(join(root, path)));
      return bytes && storedText(bytes);
    },
  };
  return storeOf({
    shared: false,
    describe: view.describe,
    view: () => Promise.resolve(view),
    offline: () => Promise.resolve(view),
    async update(_reason, edit) {
      const turn = await takeTurn(root);
      try {
        await moveIntoPlace(root);
        for (const name of await readdir(root))
          if (name.startsWith('.writer_') && writerHasEnded(name)) await discard(join(root, name));
        await stage(join(turn, 'files'), await edit(view));
        await move(join(turn, 'files'), join(root, committed));
        await moveIntoPlace(root);
      } finally {
        await discard(turn);
        await removeIfEmpty(join(root, writing));
      }
    },
  });
}
