import { closeSync, fsyncSync, openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { InputFile } from './input-file.js';

export type Contents = string | Uint8Array | InputFile;

function write(path: string, contents: Contents, mode: number | undefined, flush: boolean): void {
  const file = openSync(path, 'w', mode);
  try {
    for (const piece of contents instanceof InputFile ? contents.pieces() : [contents]) writeFileSync(file, piece);
    if (flush) fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

/** Writes beside the target and renames, so that an interruption leaves an earlier file whole. */
export function replaceFile(path: string, contents: Contents): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  // A pipe or a device must be written to, not replaced.
  if (existing && !existing.isFile()) {
    write(path, contents, undefined, false);
    return;
  }
  const target = existing ? realpathSync.native(path) : path;
  const partial = `${target}.${process.pid}.partial`;
  try {
    write(partial, contents, existing?.mode, true);
    renameSync(partial, target);
  } finally {
    rmSync(partial, { force: true });
  }
}
