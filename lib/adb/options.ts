import { type ErrorDetails, invalid, TileKitError } from '../base/tilekit-error.js';
import { milliseconds } from '../base/time.js';
import { numberIn, optional, show } from '../base/validate.js';

/** A slow step of the first run, such as a download. `share` is how much of it is done, from 0 to 1. */
export interface Progress {
  step: string;
  share?: number;
}

export interface DeviceOptions {
  /** Which of several attached devices to use. The default is `ANDROID_SERIAL`. */
  serial?: string;
  /** Aborting it ends the process on the device. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Takes what the user should know of the state in which the device was found, or is left. */
  onNote?: (note: string) => void;
}

export const DEVICE_KEYS = ['serial', 'signal', 'onProgress', 'onNote'];

const LONGEST_SECONDS = 3600;

export function word(value: unknown, what: string): string {
  if (typeof value === 'string' && !value.includes('\0')) return value;
  throw invalid(`${what} must be a string with no NUL in it, not ${show(value)}.`);
}

/** Checks those that a user gave. */
export function deviceOptions({ serial, signal, onProgress, onNote }: DeviceOptions): DeviceOptions {
  if (signal !== undefined && !(signal instanceof AbortSignal)) throw invalid('signal must be an AbortSignal.');
  for (const [name, listener] of Object.entries({ onProgress, onNote }))
    if (listener !== undefined && typeof listener !== 'function') throw invalid(`${name} must be a function.`);
  return { serial: optional(serial, 'serial', word), signal, onProgress, onNote };
}

/** A time to wait for, in milliseconds. */
export function waitingTime(time: unknown, what: string, leastSeconds: number): number {
  const length = milliseconds(time, what);
  numberIn(length / 1000, `${what}, in seconds,`, leastSeconds, LONGEST_SECONDS);
  return length;
}

/** The device could not be reached or prepared. */
export function adbError(message: string, details?: ErrorDetails): TileKitError {
  return new TileKitError('ADB_ERROR', message, details);
}

export function fullDisk(): TileKitError {
  return adbError("The device's storage is full. Free 100 MB or more on it, and try again.");
}
