const UNITS = ['KiB', 'MiB', 'GiB', 'TiB'];

export function formatBytes(bytes: number): string {
  // What would round to 1024.0 of one unit is 1.0 of the next.
  const power = Math.min(Math.floor(Math.log2(Math.max((bytes * 1024) / 1023.95, 1)) / 10), UNITS.length);
  return power === 0 ? `${bytes} B` : `${(bytes / 1024 ** power).toFixed(1)} ${UNITS[power - 1]}`;
}

export function formatSize({ width, height }: { width: number; height: number }): string {
  return `${width}×${height}`;
}

export function formatPercent(share: number): string {
  return `${(share * 100).toFixed(1)}%`;
}

export function plural(count: number, one: string, many: string = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

export function formatMs(ms: number): string {
  return `${ms.toFixed(2)} ms`;
}

/** `a`, `a and b`, or `a, b and c`. */
export function listed(items: readonly (string | number)[], conjunction: 'and' | 'or' = 'and'): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

/** As `listed`, but a list of more than `most` ends with a count, after its first `kept`. */
export function abridged(
  items: readonly string[],
  most: number,
  kept: number = most - 1,
  more: string = 'more',
): string {
  return listed(items.length > most ? [...items.slice(0, kept), `${items.length - kept} ${more}`] : items);
}

export function capitalised(words: string): string {
  return `${words.charAt(0).toUpperCase()}${words.slice(1)}`;
}

/** A clause as a sentence of its own. */
export function sentence(clause: string): string {
  return `${capitalised(clause)}.`;
}
