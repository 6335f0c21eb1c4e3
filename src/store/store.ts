import { checkWritable, limitOf } from './limits.js';

/** The files of a store. Paths use forward slashes. */
export interface View {
  /** How messages name a file of the store. */
  readonly describe: (path: string) => string;
  /** Undefined only when the file does not exist. It refuses one that is past its limit. */
  read(path: string): Promise<string | undefined>;
  /** Says that these will be read, where one trip for all of them is cheaper than one for each. */
  readonly preload?: (paths: readonly string[]) => Promise<void>;
}

/** By path, a file's new text. Undefined removes the file. */
export type Writes = ReadonlyMap<string, string | undefined>;

export interface Effort {
  /** Gives up whatever is in hand. An update may have been made all the same. */
  readonly signal?: AbortSignal;
  /** Waits longer for a remote, because a failure would leave a lock behind. */
  readonly insist?: boolean;
}

/** Keeps stored backends' state, snapshots, locks and the audit log. */
export interface Store extends View {
  /** Whether other machines reach it as a matter of course, so that a host's name proves nothing. */
  readonly shared: boolean;
  /** For reading many files with one trip to a remote. */
  view(effort?: Effort): Promise<View>;
  /** What is known without the network. Undefined when nothing was ever fetched. */
  offline(): Promise<View | undefined>;
  /** All or nothing. `reason` becomes the commit message where the store has a history. */
  write(path: string, text: string, reason: string): Promise<void>;
  /**
   * Makes all of the writes or none, and only if nothing has changed since `edit` read it. `edit` is
   * called again when something has.
   */
  update(reason: string, edit: (view: View) => Promise<Writes>, effort?: Effort): Promise<void>;
}

/** A store from the operations that differ between a folder and a branch. */
export function storeOf(core: Omit<Store, 'read' | 'write'>): Store {
  const update: Store['update'] = (reason, edit, effort) => {
    const checked = async (view: View): Promise<Writes> => {
      const writes = await edit(view);
      for (const [path, text = ''] of writes) checkWritable(core.describe(path), text, limitOf(path));
      return writes;
    };
    return core.update(reason, checked, effort);
  };
  return {
    ...core,
    update,
    read: async (path) => (await core.view()).read(path),
    write: (path, text, reason) => update(reason, () => Promise.resolve(new Map([[path, text]]))),
  };
}
