// The files that go over with a script, and those that come back.
import { chmodSync, existsSync, mkdirSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { invalid, TileKitError } from '../../base/tilekit-error.js';
import { withInput } from '../../files/input-file.js';
import { Outputs } from '../../files/outputs.js';
import { fileError } from '../../files/read.js';
import type { EntryKind } from '../link/parcel.js';
import type { Arrivals } from '../link/parcel-reader.js';
import { treeAt } from './tree.js';

/** Each pushed file or folder, as it was when the run began, by its name on the device. */
export type Pushed = Map<string, { source: string; stats: Stats }>;

export interface Pulled {
  /** The computer's paths of the files that were written. */
  written: string[];
  /** What was asked for and could not be done. */
  failures: string[];
}

/** A path within the working folder is the same on the device. Any other goes by its last name. */
export function nameOnDevice(path: string): string {
  const inside = relative('.', path);
  return isAbsolute(inside) || inside.split(sep)[0] === '..' ? basename(resolve(path)) : inside.replaceAll(sep, '/');
}

export function filesToPush(paths: string[]): Pushed {
  const pushed: Pushed = new Map();
  for (const path of paths) {
    let tree: [string, Stats][];
    try {
      const stats = statSync(path);
      tree = stats.isDirectory() ? treeAt(path, '') : [['', stats]];
    } catch (error) {
      throw fileError('read', (error as NodeJS.ErrnoException).path ?? path, error);
    }
    for (const [inside, stats] of tree) {
      const [name, source] = [[nameOnDevice(path), inside].filter(Boolean).join('/'), resolve(path, inside)];
      const other = pushed.get(name);
      if (other && other.source !== source && !(stats.isDirectory() && other.stats.isDirectory()))
        throw invalid(`${other.source} and ${source} would have one name on the device. Rename one.`);
      pushed.set(name, { source, stats });
    }
  }
  return pushed;
}

/** Each of the computer's paths that something came back for. Paths that overlap name it once. */
function targetsOf(paths: string[], arrivals: Arrivals): Map<string, { target: string; name: string }> {
  const targets = paths.flatMap((path) => {
    const root = nameOnDevice(path);
    return [...arrivals.keys()]
      .filter((name) => root === '' || `${name}/`.startsWith(`${root}/`))
      .map((name) => ({ target: join(path, name.slice(root.length)), name }));
  });
  return new Map(targets.map((item) => [resolve(item.target), item]));
}

function wasEdited(target: string, pushed: { source: string; stats: Stats } | undefined): boolean {
  const now = pushed?.source === resolve(target) && statSync(target, { throwIfNoEntry: false });
  return !!now && now.isFile() && (now.mtimeMs !== pushed.stats.mtimeMs || now.size !== pushed.stats.size);
}

function unusedName(target: string): string {
  let name = `${target}.device`;
  for (let count = 2; existsSync(name); count++) name = `${target}.device${count}`;
  return name;
}

function save(target: string, { kind, path }: { kind: EntryKind; path: string }, outputs: Outputs): void {
  mkdirSync(kind === 'folder' ? target : dirname(target), { recursive: true });
  if (kind === 'folder') return;
  withInput(path, (input) => outputs.open(target, { mayBeProgram: true }).write(input));
  const stats = statSync(target);
  // Whoever may read it may execute it.
  if (stats.isFile() && (kind === 'executable') !== Boolean(stats.mode & 0o100))
    chmodSync(target, kind === 'executable' ? stats.mode | ((stats.mode & 0o444) >> 2) : stats.mode & ~0o111);
}

/** Writes what the script changed. A file that was also edited here meanwhile is kept, with the device's beside it. */
export function savePulled(paths: string[], arrivals: Arrivals, pushed: Pushed, script: string): Pulled {
  const outputs = new Outputs([{ file: script, role: 'the script' }]);
  const pulled: Pulled = { written: [], failures: [] };
  for (const { target, name } of targetsOf(paths, arrivals).values()) {
    const arrival = arrivals.get(name) as { kind: EntryKind; path: string };
    // On Windows a backslash in a name is a separator.
    if (name.split(/[/\\]/).includes('..')) {
      pulled.failures.push(`${name} was not pulled, since its name could leave the folder.`);
      continue;
    }
    try {
      const place = wasEdited(target, pushed.get(name)) ? unusedName(target) : target;
      save(place, arrival, outputs);
      if (arrival.kind !== 'folder') pulled.written.push(place);
      if (place !== target)
        pulled.failures.push(`${target} was changed both here and on the device. Yours is kept, beside ${place}.`);
    } catch (error) {
      pulled.failures.push((error instanceof TileKitError ? error : fileError('write', target, error)).message);
    }
  }
  return pulled;
}
