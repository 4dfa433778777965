// Compiles the addon, the launcher and the library of the app.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { dependencyRoot, packageRoot } from '../../addon/package.js';
import type { Ndk } from '../android-tools.js';
import { filesAt } from '../folders.js';
import type { DeviceOptions } from '../options.js';
import { flagsOf, runClang } from './clang.js';

export const APP_LIBRARY = 'libtilekit_app.so';

export interface Target {
  /** Such as `aarch64-linux-android`. */
  triple: string;
  libnode: string;
  /** The folder of `node_api.h`. */
  nodeHeaders: string;
}

/** The sources and headers, as paths from the package. */
export function nativeFiles(): string[] {
  return filesAt(packageRoot(), 'native').filter((path) => !path.startsWith('native/layer/'));
}

export const cppLibrary = ({ sysroot }: Ndk, triple: string): string =>
  join(sysroot, 'usr/lib', triple, 'libc++_shared.so');

/** Fills `folder` with `node`, `tilekit.node`, the app's library and the C++ library that libnode.so needs. */
export async function compile(
  ndk: Ndk,
  { triple, libnode, nodeHeaders }: Target,
  [folder, scratch]: [string, string],
  options: DeviceOptions,
): Promise<void> {
  const root = packageRoot();
  const android = join(root, 'native/android');
  const sources = nativeFiles().filter((path) => path.endsWith('.cc') && !path.startsWith('native/android/'));
  const objects = sources.map((_, index) => join(scratch, `${index}.o`));
  const includes = [join(root, 'native'), join(android, 'include'), nodeHeaders, dependencyRoot('node-addon-api')].map(
    (path) => `-I${path}`,
  );
  const [addon, launcher, app] = [flagsOf('addon'), flagsOf('launcher'), flagsOf('app')];
  const compiling = [
    [...launcher.compile, join(android, 'launcher.cc'), ...launcher.link, '-o', join(folder, 'node')],
    [...app.compile, '-shared', join(android, 'app.cc'), ...app.link, '-o', join(folder, APP_LIBRARY)],
    ...sources.map((path, index) => [
      ...addon.compile,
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
