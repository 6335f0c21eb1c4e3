/** Exports are also held to the limits of every file, in manifests/limits.ts. */
export const limits = {
  /** Groups within groups. */
  nesting: 100,
  /** Entries that one group may lead to. */
  entries: 500_000,
  /** Of one search, or of one group's ranges of members. */
  pages: 10_000,
  /** All that one server sends in one run. */
  replyBytes: 512 * 2 ** 20,
  /** To connect, and for each reply. */
  waitSeconds: 60,
} as const;
