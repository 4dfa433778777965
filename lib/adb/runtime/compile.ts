// Compiles the addon and the launcher.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { dependencyRoot, packageRoot } from '../../addon/package.js';
import type { Ndk } from '../android-tools.js';
import { filesAt } from '../folders.js';
import type { DeviceOptions } from '../options.js';
import { flagsOf, runClang } from './clang.js';

const LAUNCHER = 'native/android/launcher.cc';

export interface Target {
  /** Such as `aarch64-linux-android`. */
  triple: string;
  libnode: string;
  /** The folder of `node_api.h`. */
  nodeHeaders: string;
}

/** The sources and headers, as paths from the package. */
export function nativeFiles(): string[] {
  return filesAt(packageRoot(), 'native').filter((path) => !/^native\/(layer|openxr)\//.test(path));
}

export const cppLibrary = ({ sysroot }: Ndk, triple: string): string =>
  join(sysroot, 'usr/lib', triple, 'libc++_shared.so');

/** Fills `folder` with `node`, `tilekit.node` and the C++ library that libnode.so needs. */
export async function compile(
  ndk: Ndk,
  { triple, libnode, nodeHeaders }: Target,
  [folder, scratch]: [string, string],
  options: DeviceOptions,
): Promise<void> {
  const root = packageRoot();
  const sources = nativeFiles().filter((path) => path.endsWith('.cc') && path !== LAUNCHER);
  const objects = sources.map((_, index) => join(scratch, `${index}.o`));
  const includes = [join(root, 'native'), nodeHeaders, dependencyRoot('node-addon-api')].map((path) => `-I${path}`);
  const [addon, launcher] = [flagsOf('addon'), flagsOf('launcher')];
  const compiling = [
    [...launcher.compile, join(root, LAUNCHER), ...launcher.link, '-o', join(folder, 'node')],
    ...sources.map((path, index) => [
      ...addon.compile,
      // The NDK has no headers for OpenXR, which a process without an Activity cannot use anyway.
      '-DTILEKIT_NO_OPENXR',
      ...includes,
      '-c',
      join(root, path),
      '-o',
      objects[index] as string,
    ]),
  ];
  // Android's linker resolves a library's symbols only in those that it names, whatever RTLD_GLOBAL has loaded.
  const linking = ['-shared', ...objects, libnode, ...addon.link, '-o', join(folder, 'tilekit.node')];
  await runClang({ ndk, triple, what: 'the addon' }, [compiling, [linking]], options);
  copyFileSync(cppLibrary(ndk, triple), join(folder, 'libc++_shared.so'));
}
