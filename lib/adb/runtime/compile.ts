// Compiles the addon and the launcher with the NDK's clang, and with no other tool.
import { createHash } from 'node:crypto';
import { copyFileSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { dependencyRoot, packageRoot } from '../../addon/package.js';
import type { Ndk } from '../android-tools.js';
import { filesAt } from '../folders.js';
import { adbError, type DeviceOptions } from '../options.js';
import { lastWords, runProgram } from '../program.js';

/** Android 10, which the first Quest runs. */
export const API_LEVEL = 29;

// The NDK has no headers for OpenXR, which a process without an Activity cannot use anyway.
const COMPILE = ['-std=c++17', '-fPIC', '-DTILEKIT_NO_OPENXR'];
const LINK = ['-s', '-Wl,--no-undefined'];
const LAUNCHER = 'native/android/launcher.cc';

export interface Target {
  /** Such as `aarch64-linux-android`. */
  triple: string;
  libnode: string;
  /** The folder of `node_api.h`. */
  nodeHeaders: string;
}

/** For one thing that is built, the flags that all builds share, and those that only this one needs. */
function flagsOf(built: 'addon' | 'launcher' | 'layer'): { compile: string[]; link: string[] } {
  const groups = JSON.parse(readFileSync(join(packageRoot(), 'native/flags.json'), 'utf8'));
  const shared = (kind: string): string[] =>
    ['all', 'release', 'android', 'standalone', built].flatMap((name) => groups[name][kind] ?? []);
  return {
    compile: [...COMPILE, ...shared('compile'), ...shared('defines').map((name) => `-D${name}`)],
    link: [...LINK, ...shared('link')],
  };
}

/** The sources and headers, as paths from the package. */
export function nativeFiles(): string[] {
  return filesAt(packageRoot(), 'native').filter((path) => !/^native\/(layer|openxr)\//.test(path));
}

/** Names a build by what goes into it. */
export function buildName(triple: string, nodeVersion: string): string {
  const hash = createHash('sha256').update(JSON.stringify([COMPILE, LINK, API_LEVEL, nodeVersion]));
  for (const path of nativeFiles()) hash.update(path).update(readFileSync(join(packageRoot(), path)));
  return `${triple}-${hash.digest('hex').slice(0, 16)}`;
}

export const cppLibrary = ({ sysroot }: Ndk, triple: string): string =>
  join(sysroot, 'usr/lib', triple, 'libc++_shared.so');

/** Fills `folder` with `node`, `tilekit.node` and the C++ library that libnode.so needs. */
export async function compile(
  ndk: Ndk,
  { triple, libnode, nodeHeaders }: Target,
  [folder, scratch]: [string, string],
  { signal, onProgress }: DeviceOptions,
): Promise<void> {
  const root = packageRoot();
  const sources = nativeFiles().filter((path) => path.endsWith('.cc') && path !== LAUNCHER);
  const objects = sources.map((_, index) => join(scratch, `${index}.o`));
  const includes = [join(root, 'native'), nodeHeaders, dependencyRoot('node-addon-api')].map((path) => `-I${path}`);
  const [addon, launcher] = [flagsOf('addon'), flagsOf('launcher')];
  const waiting = [
    [...launcher.compile, join(root, LAUNCHER), ...launcher.link, '-o', join(folder, 'node')],
    ...sources.map((path, index) => [
      ...addon.compile,
      ...includes,
      '-c',
      join(root, path),
      '-o',
      objects[index] as string,
    ]),
  ];
  const total = waiting.length + 1;
  let done = 0;
  const report = (): void => onProgress?.({ step: 'Compiling the addon with the NDK, once', share: done++ / total });
  const clang = async (args: string[]): Promise<void> => {
    const ended = await runProgram([ndk.compiler, `--target=${triple}${API_LEVEL}`, ...args], { signal });
    if (ended.status === 0) return report();
    waiting.length = 0;
    throw adbError(
      `${ndk.compiler} could not compile the addon. To try another NDK, set ANDROID_NDK_HOME.\n${lastWords(ended)}`,
    );
  };
  report();
  const workers = Array.from({ length: availableParallelism() }, async () => {
    for (let args = waiting.shift(); args; args = waiting.shift()) await clang(args);
  });
  await Promise.allSettled(workers);
  await Promise.all(workers);
  // Android's linker resolves a library's symbols only in those that it names, whatever RTLD_GLOBAL has loaded.
  await clang(['-shared', ...objects, libnode, ...addon.link, '-o', join(folder, 'tilekit.node')]);
  copyFileSync(cppLibrary(ndk, triple), join(folder, 'libc++_shared.so'));
}
