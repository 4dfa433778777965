// The one guard of all that tilekit writes for a user: no output replaces an input, a program or another output.
import {
  accessSync,
  type BigIntStats,
  constants,
  fstatSync,
  mkdirSync,
  readlinkSync,
  realpathSync,
  statSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, sep } from 'node:path';
import { invalid } from '../base/tilekit-error.js';
import { withInput } from './input-file.js';
import { fileError } from './read.js';
import { type Contents, replaceFile } from './replace-file.js';

/** A file that no output may replace, by its path or its descriptor. `role` says what it is, as "an input" does. */
export interface Protected {
  file: string | number;
  role: string;
}

export interface OutputFile {
  write(contents: Contents): void;
}

const MOST_LINKS = 40;
const IGNORES_CASE = process.platform === 'win32' || process.platform === 'darwin';

function unlessItFails<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function stat(file: string | number): BigIntStats | undefined {
  return unlessItFails(() =>
    typeof file === 'number' ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true }),
  );
}

/** The same for every spelling of a file, whether or not it exists yet. A pipe or a device has none, since it is never replaced. */
function identity(file: string | number, links: number = 0): string | undefined {
  const stats = stat(file);
  if (stats && !stats.isFile()) return undefined;
  // Some network drives number no files.
  if (stats?.ino) return `${stats.dev} ${stats.ino}`;
  if (typeof file === 'number') return undefined;
  // The system follows a link before `..`, so no path is tidied here.
  const target = links < MOST_LINKS && unlessItFails(() => readlinkSync(file));
  if (target) return identity(isAbsolute(target) ? target : dirname(file) + sep + target, links + 1);
  const folder = unlessItFails(() => realpathSync.native(dirname(file)));
  const path = folder && folder + sep + basename(file);
  return IGNORES_CASE ? path?.toLowerCase() : path;
}

/** Of ELF, of Windows and of a script. */
const PROGRAM_STARTS = ['\x7fELF', 'MZ', '#!'];

function isProgram(path: string): boolean {
  const start = unlessItFails(() => withInput(path, ({ head }) => String.fromCharCode(...head.subarray(0, 4))));
  return PROGRAM_STARTS.some((magic) => start?.startsWith(magic));
}

function writing(path: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw fileError('write', path, error);
  }
}

/** Makes a folder for outputs now, so that a mistake is found before any long work is done. */
export function makeFolder(folder: string): void {
  if (stat(folder)?.isFile()) throw fileError('write', folder, { code: 'ENOTDIR' });
  writing(folder, () => {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  });
}

export class Outputs {
  /** Any of these two kinds may come to exist later, so each check looks at them anew. */
  readonly #inputs = new Set<Protected>();
  readonly #unwritten = new Set<Protected>();
  readonly #written = new Map<string | undefined, Protected>();

  constructor(inputs: Protected[]) {
    this.protect(inputs);
  }

  /** For inputs that only come to light in another, as a frame's shaders do. */
  protect(inputs: Protected[]): void {
    for (const input of inputs) this.#inputs.add(input);
    for (const output of this.#unwritten) this.#check(output);
  }

  /**
   * Checks `path` now, before any long work is done, and again when it is written: that two new names are one file, as on
   * a drive that ignores case, shows only once the first exists. A wrapper may start any program, so none is replaced
   * unless the output `mayBeProgram` itself.
   */
  open(path: string, { mayBeProgram = false }: { mayBeProgram?: boolean } = {}): OutputFile {
    const output = { file: path, role: 'another output' };
    this.#check(output);
    const existing = stat(path);
    if (existing?.isDirectory()) throw fileError('write', path, { code: 'EISDIR' });
    if (existing?.isFile() && !mayBeProgram && isProgram(path))
      throw invalid(`${path} is a program, which would be overwritten. Choose another name.`);
    writing(path, () => accessSync(existing ? path : dirname(path), constants.W_OK));
    this.#unwritten.add(output);
    return {
      write: (contents) => {
        this.#unwritten.delete(output);
        this.#check(output);
        writing(path, () => replaceFile(path, contents));
        this.#written.set(identity(path), output);
      },
    };
  }

  #check(output: Protected): void {
    const own = identity(output.file);
    if (own === undefined) return;
    const other =
      this.#written.get(own) ??
      [...this.#inputs, ...this.#unwritten].find((other) => other !== output && identity(other.file) === own);
    if (!other) return;
    const alias = typeof other.file === 'string' && other.file !== output.file ? ` (${other.file})` : '';
    throw invalid(`${output.file} is also ${other.role}${alias}, which would be overwritten. Choose another name.`);
  }
}
