import { distance } from 'fastest-levenshtein';

const beyondAscii = /[\u0080-\uffff]/;

/** How Cisco compares names. Text is already in Unicode NFC when it comes from a manifest. */
export function caseless(name: string): string {
  return (beyondAscii.test(name) ? name.normalize('NFC') : name).toLowerCase();
}

/** For vendors' fixed names, whose case, spacing and dashes vary between releases and documents. */
export function loose(name: string): string {
  return caseless(name).replace(/[\s\p{Pd}\u2212\u00ad\u200b]+/gu, '');
}

/** Code-unit order: the same on every machine, unlike the locale's. */
export function compare(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function sortedSet(names: Iterable<string>): string[] {
  return [...new Set(names)].sort();
}

/** The candidate that `name` is most likely a misspelling or a part of. */
export function closest(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = loose(name).slice(0, 200);
  const limit = Math.max(wanted.length > 3 ? 2 : 1, Math.floor(wanted.length / 3));
  let best: string | undefined;
  let bestScore = Infinity;
  for (const candidate of candidates) {
    const other = loose(candidate);
    const gap = Math.abs(other.length - wanted.length);
    let score = gap > limit ? Infinity : distance(wanted, other);
    if (score > limit) score = wanted.length >= 4 && other.includes(wanted) ? limit + 1 + gap : Infinity;
    if (score < bestScore || (score === bestScore && best !== undefined && candidate < best)) {
      [best, bestScore] = [candidate, score];
    }
  }
  return best;
}

/** Returns a function that finds the candidate which a name misses by a letter or two. */
export function nearMisses(candidates: Iterable<string>): (name: string) => string | undefined {
  const keys = Array.from(candidates, (candidate) => ({ candidate, key: loose(candidate) }));
  return (name) => {
    const wanted = loose(name);
    const most = wanted.length > 20 ? 2 : 1;
    return keys.find(
      ({ key }) => Math.abs(key.length - wanted.length) <= most && distance(key, wanted) <= most,
    )?.candidate;
  };
}

/** The sentence that ends an "unknown name" message: a suggestion, or else `otherwise`. */
export function didYouMean(name: string, candidates: Iterable<string>, otherwise = ''): string {
  const match = closest(name, candidates);
  return match === undefined ? otherwise : `Did you mean "${match}"?`;
}

/** "ana, bo and 3 more" */
export function listed(names: readonly string[], most = 5): string {
  if (names.length <= most) return names.join(', ');
  return `${names.slice(0, most).join(', ')} and ${counted(names.length - most, 'more', 'more')}`;
}

/** "5,000". */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** "1 user", "5,000 users" */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${grouped(count)} ${count === 1 ? one : many}`;
}
