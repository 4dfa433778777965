import { pastLimit } from '../steps/errors.js';
import { whole } from './fields.js';

const MAX_LIVE_OBJECTS = 500_000;

/** The objects of one type. Handles are taken as the capture spells them. */
export class Table<T> {
  readonly #objects = new Map<number, T>();

  get(handle: unknown): T | undefined {
    return this.#objects.get(whole(handle));
  }

  set(handle: unknown, object: T): void {
    if (this.#objects.size >= MAX_LIVE_OBJECTS)
      throw pastLimit('The number of live objects of one type', MAX_LIVE_OBJECTS);
    if (whole(handle) > 0) this.#objects.set(whole(handle), object);
  }

  delete(handle: unknown): void {
    this.#objects.delete(whole(handle));
  }

  values(): Iterable<T> {
    return this.#objects.values();
  }
}
