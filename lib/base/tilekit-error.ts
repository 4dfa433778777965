export type ErrorCode =
  | 'INVALID_ARGUMENT'
  | 'INVALID_FILE'
  | 'LIMIT_EXCEEDED'
  | 'UNSUPPORTED'
  | 'CLOSED'
  | 'NO_GPU'
  | 'NO_FALLBACK'
  | 'TILE_RULE'
  | 'TILE_CONTENTS_LOST'
  | 'TILE_RESERVE_MISMATCH'
  | 'DEVICE_LOST'
  | 'TIMEOUT'
  | 'VULKAN_ERROR'
  | 'OPENXR_ERROR'
  | 'ADB_ERROR';

export interface ErrorDetails {
  /** The valid-usage rule that the call would have broken. */
  vuid?: string;
  /** The name of the `VkResult` or `XrResult` that a call returned. */
  result?: string;
  /** The file that could not be read or written. */
  path?: string;
  /** Where in a file the mistake is, counted from 1. */
  line?: number;
  column?: number;
  cause?: unknown;
}

const BRAND = Symbol.for('tilekit.error');

/** The one error class. `code` is stable; the message is for people. */
export class TileKitError extends Error {
  readonly code: ErrorCode;
  declare readonly vuid?: string;
  declare readonly result?: string;
  declare readonly path?: string;
  declare readonly line?: number;
  declare readonly column?: number;

  constructor(code: ErrorCode, message: string, { cause, ...details }: ErrorDetails = {}) {
    super(details.vuid ? `${message} (${details.vuid})` : message, cause === undefined ? undefined : { cause });
    this.code = code;
    Object.assign(this, details);
  }

  /** A program can load both the ESM and the CommonJS build; an error from either passes `instanceof` in both. */
  static override [Symbol.hasInstance](value: unknown): value is TileKitError {
    return typeof value === 'object' && value !== null && BRAND in value;
  }
}

Object.defineProperties(TileKitError.prototype, {
  name: { value: 'TileKitError', writable: true, configurable: true },
  [BRAND]: { value: true },
});

export function invalid(message: string, details?: ErrorDetails): TileKitError {
  return new TileKitError('INVALID_ARGUMENT', message, details);
}

export function noFallback(reason: string): TileKitError {
  return new TileKitError('NO_FALLBACK', `${reason} The fallback is turned off.`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
