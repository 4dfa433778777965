import type { JsonDocument, Path } from '../../base/json.js';
import { asFile, mistakenKey } from '../../base/keys.js';
import { didYouMean } from '../../base/nearest.js';
import { type ErrorCode, TileKitError } from '../../base/tilekit-error.js';
import { integer, list, record, show } from '../../base/validate.js';

/** A value that knows its place in a document, so that a mistake can say where it is. */
export class Cursor {
  readonly value: unknown;
  readonly #document: JsonDocument;
  /** For each object of the document, the keys that a program gave it and no frame has. */
  readonly #extras: Map<unknown, string[]>;
  readonly #parent: Cursor | undefined;
  readonly #step: string | number;

  constructor(document: JsonDocument, parent?: Cursor, step: string | number = '') {
    this.value = parent ? (parent.value as Record<string, unknown>)[step] : document.value;
    this.#document = document;
    this.#extras = parent ? parent.#extras : new Map();
    this.#parent = parent;
    this.#step = step;
  }

  get #path(): Path {
    return this.#parent ? [...this.#parent.#path, this.#step] : [];
  }

  get given(): boolean {
    return this.value !== undefined;
  }

  /** As `passes[1].reads`. */
  get name(): string {
    const [parent, step] = [this.#parent, this.#step];
    if (!parent) return 'The frame';
    if (typeof step === 'number') return `${parent.name}[${step}]`;
    return parent.#parent ? `${parent.name}.${step.slice(0, 80)}` : step.slice(0, 80);
  }

  at(step: string | number): Cursor {
    return new Cursor(this.#document, this, step);
  }

  error(message: string, code: ErrorCode = 'INVALID_FILE', atKey: boolean = false): TileKitError {
    return this.#document.mistake(code, this.#path, message, atKey);
  }

  read<T>(check: (value: unknown, what: string) => T): T {
    if (!this.given) throw this.error(`${this.name} is missing.`);
    try {
      return this.#document.isFile ? asFile(() => check(this.value, this.name)) : check(this.value, this.name);
    } catch (error) {
      throw error instanceof TileKitError ? this.error(error.message) : error;
    }
  }

  optional<T>(check: (value: unknown, what: string) => T): T | undefined {
    return this.given ? this.read(check) : undefined;
  }

  /** With `otherwise`, it may be left out. */
  integer(min: number, max?: number, otherwise?: number): number {
    return this.given || otherwise === undefined
      ? this.read((value, what) => integer(value, what, min, max))
      : otherwise;
  }

  /** Refuses a key that is known, and out of place in an object that `is` as it says. */
  only(allowed: readonly string[], is: string): void {
    const stray = this.keys().find((key) => !allowed.includes(key) && this.at(key).given);
    if (stray) throw this.at(stray).error(`${this.name} ${is} and takes no ${stray}.`, 'INVALID_FILE', true);
  }

  /** The keys of an object. Any that is not `allowed` is refused where it is a mistake, and else passed over from now on. */
  keys(allowed?: readonly string[]): string[] {
    const keys = Object.keys(this.read(record));
    const extra = allowed ? keys.filter((key) => !allowed.includes(key)) : this.#extras.get(this.value);
    if (!extra?.length) return keys;
    const mistake = allowed && this.read((value) => mistakenKey(value as object, extra, allowed));
    if (allowed && mistake !== undefined)
      throw this.at(mistake).error(
        `${this.name} has no key ${show(mistake)}.${didYouMean(mistake, allowed)}`,
        'INVALID_FILE',
        true,
      );
    this.#extras.set(this.value, extra);
    const ignored = new Set(extra);
    return keys.filter((key) => !ignored.has(key));
  }

  limit(count: number, max: number): void {
    if (count > max)
      throw this.error(`${this.name} holds ${count} entries, and the limit is ${max}.`, 'LIMIT_EXCEEDED');
  }

  /** The items of an array; none where it is left out. */
  items(max: number): Cursor[] {
    if (Array.isArray(this.value)) this.limit(this.value.length, max);
    return this.optional((value, what) => list(value, what, max, () => 0))?.map((_, index) => this.at(index)) ?? [];
  }
}
