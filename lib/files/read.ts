import { messageOf, TileKitError } from '../base/tilekit-error.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission was denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'your share of the disk is full',
};

/** A failed file operation as bad input, in words. */
export function fileError(action: 'read' | 'write', path: string, cause: unknown): TileKitError {
  const why = CAUSES[(cause as NodeJS.ErrnoException).code ?? ''] ?? messageOf(cause);
  return new TileKitError('INVALID_FILE', `Cannot ${action} ${path}: ${why}.`, { cause, path });
}

export function temporaryFolderError(folder: string, cause: unknown): TileKitError {
  const variable = process.platform === 'win32' ? 'TEMP' : 'TMPDIR';
  return fileError('write', `in the temporary folder ${folder} (${variable} can name another)`, cause);
}

/** Any write can find the disk full, so that is never a fault of tilekit's. Other errors come back as they are. */
export function explainFullDisk(error: unknown): unknown {
  const { code, path = 'a file' } = Object(error) as NodeJS.ErrnoException;
  return code === 'ENOSPC' || code === 'EDQUOT' ? fileError('write', path, error) : error;
}
