import { createLRU } from 'lru.min';

/** The value kept for `key`, or else what `create` returns. Nothing is kept when it throws. */
export type Memo<V> = (key: string, create: () => V) => V;

/** Keeps the `max` values that were used last. */
export function memo<V>(max: number, onEvict?: (value: V) => void): Memo<V> {
  const cache = createLRU<string, V>({ max, onEviction: (_, value) => onEvict?.(value) });
  return (key, create) => {
    const kept = cache.get(key);
    if (kept !== undefined) return kept;
    const value = create();
    cache.set(key, value);
    return value;
  };
}
