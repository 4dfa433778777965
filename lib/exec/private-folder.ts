// A temporary folder that only its owner can enter, and so reach a socket in it.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { TileKitError } from '../base/tilekit-error.js';
import { temporaryFolderError as folderError } from '../files/read.js';

/** A socket's path holds about 100 bytes. */
const LONGEST_TEMPORARY_PATH = 70;

function temporaryFolder(): string {
  const given = resolve(tmpdir());
  const fits =
    process.platform === 'win32' || (Buffer.byteLength(given) <= LONGEST_TEMPORARY_PATH && !given.includes(':'));
  return fits ? given : '/tmp';
}

export function temporaryFolderError(cause: unknown): TileKitError {
  return folderError(temporaryFolder(), cause);
}

export function privateFolder(): string {
  try {
    return mkdtempSync(join(temporaryFolder(), 'tilekit-'));
  } catch (error) {
    throw temporaryFolderError(error);
  }
}

/** Windows will not delete a file that a process still has mapped, which is no reason to lose a report. */
export function removeIfPossible(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true, maxRetries: 2 });
  } catch {}
}
