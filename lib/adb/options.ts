import { type ErrorDetails, TileKitError } from '../base/tilekit-error.js';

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
}

/** The device could not be reached or prepared. */
export function adbError(message: string, details?: ErrorDetails): TileKitError {
  return new TileKitError('ADB_ERROR', message, details);
}

export function fullDisk(): TileKitError {
  return adbError("The device's storage is full. Free 100 MB or more on it, and try again.");
}
