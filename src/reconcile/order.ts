/** Puts each item after the one that it starts from. `onCycle` gets an item that leads back to itself. */
export function sourcesFirst<T>(
  items: Iterable<T>,
  sourceOf: (item: T) => T | undefined,
  onCycle?: (item: T) => void,
): T[] {
  const ordered = new Set<T>();
  for (const item of items) {
    if (sourceOf(item) === undefined) {
      ordered.add(item);
      continue;
    }
    const chain = new Set<T>();
    let link: T | undefined = item;
    for (; link !== undefined && !ordered.has(link) && !chain.has(link); link = sourceOf(link))
      chain.add(link);
    if (link !== undefined && chain.has(link)) onCycle?.(link);
    for (const ready of [...chain].reverse()) ordered.add(ready);
  }
  return [...ordered];
}
