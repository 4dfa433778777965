/** A cache that drops the entry used longest ago once it is full. */
export class Lru<V> {
  readonly #entries = new Map<string, V>();
  readonly #capacity: number;
  readonly #onEvict: ((value: V) => void) | undefined;

  constructor(capacity: number, onEvict?: (value: V) => void) {
    this.#capacity = capacity;
    this.#onEvict = onEvict;
  }

  /** The cached value, or else what `create` returns. Nothing is cached when it throws. */
  get(key: string, create: () => V): V {
    const value = this.#entries.get(key) ?? create();
    this.#entries.delete(key);
    this.#entries.set(key, value);
    for (const [oldKey, oldValue] of this.#entries) {
      if (this.#entries.size <= this.#capacity) break;
      this.#entries.delete(oldKey);
      this.#onEvict?.(oldValue);
    }
    return value;
  }
}
