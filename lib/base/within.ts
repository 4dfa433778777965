import { asFile } from './keys.js';
import { TileKitError } from './tilekit-error.js';

/** Runs `read`, and reports any complaint as a mistake in a file, after `context`. */
export function within<T>(context: string, read: () => T): T {
  try {
    return asFile(read);
  } catch (error) {
    throw error instanceof TileKitError ? new TileKitError('INVALID_FILE', `${context}: ${error.message}`) : error;
  }
}
