import { mistakenKey } from './keys.js';
import { didYouMean } from './nearest.js';
import { invalid } from './tilekit-error.js';

const SHOWN_LENGTH = 80;

/** Any value as short text for a message. It runs none of the value's own code. */
export function show(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.length > SHOWN_LENGTH ? `${value.slice(0, SHOWN_LENGTH)}…` : value);
  }
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return `an array of ${value.length}`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** An object. With `keys`, any other key is left out of the result, or refused where it is a mistake. */
export function record(value: unknown, what: string, keys?: readonly string[]): Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw invalid(`${what} must be an object, not ${show(value)}.`);
  }
  const given = value as Record<string, unknown>;
  const extra = keys ? Object.keys(given).filter((key) => !keys.includes(key)) : [];
  if (!keys || extra.length === 0) return given;
  const mistake = mistakenKey(given, extra, keys);
  if (mistake !== undefined) throw invalid(`${what} has no key ${show(mistake)}.${didYouMean(mistake, keys)}`);
  return Object.fromEntries(keys.filter((key) => key in given).map((key) => [key, given[key]]));
}

export function integer(value: unknown, what: string, min: number, max: number = Number.MAX_SAFE_INTEGER): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value + 0;
  const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
  throw invalid(`${what} must be a whole number ${range}, not ${show(value)}.`);
}

export function numberIn(value: unknown, what: string, min: number, max: number = Infinity): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  const range = max === Infinity ? `of at least ${min}` : `from ${min} to ${max}`;
  throw invalid(`${what} must be a number ${range}, not ${show(value)}.`);
}

/** A boolean that is false when left out. */
export function flag(value: unknown, what: string): boolean {
  if (value === undefined || typeof value === 'boolean') return value === true;
  throw invalid(`${what} must be true or false, not ${show(value)}.`);
}

export function text(value: unknown, what: string): string {
  if (typeof value === 'string') return value;
  throw invalid(`${what} must be a string, not ${show(value)}.`);
}

export function oneOf<T extends string | number>(value: unknown, what: string, allowed: readonly T[]): T {
  if (allowed.includes(value as T)) return value as T;
  throw invalid(`${what} must be one of ${allowed.join(', ')}, not ${show(value)}.`);
}

/** A checked copy of an array; empty when left out. Holes count as `undefined`. */
export function list<T>(value: unknown, what: string, max: number, item: (value: unknown, what: string) => T): T[] {
  if (value === undefined) return [];
  if (!Array.isArray(value)) throw invalid(`${what} must be an array, not ${show(value)}.`);
  if (value.length > max) throw invalid(`${what} holds ${value.length} items, and at most ${max} are allowed.`);
  const items: T[] = [];
  for (let index = 0, { length } = value; index < length; index++) items.push(item(value[index], `${what}[${index}]`));
  return items;
}

/** Applies `check` unless the value is left out. */
export function optional<T>(value: unknown, what: string, check: (value: unknown, what: string) => T): T | undefined {
  return value === undefined ? undefined : check(value, what);
}
