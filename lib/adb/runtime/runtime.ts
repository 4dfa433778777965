// The files that run JavaScript on a device: `node`, `tilekit.node` and their libraries.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { packageRoot } from '../../addon/package.js';
import { findNdk, type Ndk } from '../android-tools.js';
import { cached, filesAt } from '../folders.js';
import { adbError, type DeviceOptions } from '../options.js';
import { ABIS, API_LEVEL, buildName, is32Bit } from './clang.js';
import { compile, cppLibrary, nativeFiles } from './compile.js';
import { largestPage, symbolsOf } from './elf.js';
import { fetchPackage, type Pin } from './npm-package.js';

/** What the device says of itself. Any may be empty. */
export interface DeviceFacts {
  abi: string;
  pageSize: string;
  apiLevel: string;
}

/** Each file's path on the computer, by its path on the device. */
export type FileMap = Map<string, string>;

const NODE: Pin = {
  name: 'nodejs-mobile-react-native',
  version: '18.20.4',
  integrity: 'sha512-Lba5nYNwEbw+K9WQnxcyY/9Beagw+NIVbyrCU6burCJZ1p1iKxSXTp5rctgvRxzQb4ARY0r9Uy1k7Dseb1FhVw==',
  bytes: 104_699_671,
  wanted: /^android\/libnode\/(bin\/(arm64-v8a|x86_64)\/libnode\.so|include\/node\/(node|js_native)_api(_types)?\.h)$/,
};
/** The alignment of that libnode.so's segments. */
const NODE_PAGE_SIZE = 4096;

const PROGRAMS = ['node', 'tilekit.node'];
const CPP_LIBRARY = 'libc++_shared.so';

export const mapOf = (root: string, paths: string[], prefix: string = ''): FileMap =>
  new Map(paths.map((path) => [prefix + path, join(root, path)]));

/** The files of TILEKIT_ANDROID_RUNTIME, where it is set. */
export function ownRuntime(): FileMap | undefined {
  const named = process.env.TILEKIT_ANDROID_RUNTIME;
  if (!named) return undefined;
  const missing = PROGRAMS.find((name) => !existsSync(join(named, name)));
  if (missing)
    throw adbError(
      `TILEKIT_ANDROID_RUNTIME names ${named}, which has no \`${missing}\`. Add it, or unset the variable.`,
    );
  return mapOf(resolve(named), filesAt(named, ''));
}

function checkPages(name: string, alignment: number, { pageSize }: DeviceFacts): void {
  if (Number(pageSize) > alignment)
    throw adbError(
      `The device has ${Number(pageSize) / 1024} KB pages, and ${name} is aligned for ${alignment / 1024} KB, so it cannot load. Turn off "Boot with 16 KB page size" in the developer options, or set TILEKIT_ANDROID_RUNTIME to a folder with a Node that is built for such pages.`,
    );
}

/** libnode.so was linked with NDK r24, and gets the C++ library of whichever NDK is at hand. */
function checkCppLibrary(library: string, libnode: string): void {
  const defined = new Set(symbolsOf(library).defined);
  const missing = symbolsOf(libnode).needed.find((name) => name.startsWith('_Z') && !defined.has(name));
  if (missing)
    throw adbError(
      `Android's Node needs ${missing}, which ${library} lacks. Set ANDROID_NDK_HOME to an NDK that is nearer to r25.`,
    );
}

async function standardRuntime(facts: DeviceFacts, options: DeviceOptions): Promise<FileMap> {
  const { abi, apiLevel } = facts;
  const known = ABIS.get(abi);
  if (!known) throw adbError(`The device's ABI is "${abi}", and tilekit has a Node only for arm64-v8a and x86_64.`);
  if (apiLevel && Number(apiLevel) < API_LEVEL)
    throw adbError(`The device has API level ${apiLevel}, and tilekit needs ${API_LEVEL}: Android 10. Update it.`);
  checkPages("nodejs-mobile's libnode.so", NODE_PAGE_SIZE, facts);
  const { triple } = known;
  const fetchNode = async (): Promise<{ libnode: string; nodeHeaders: string }> => {
    const folder = join(await fetchPackage(NODE, options), 'android/libnode');
    return { libnode: join(folder, 'bin', abi, 'libnode.so'), nodeHeaders: join(folder, 'include/node') };
  };
  const prebuilt = join(packageRoot(), 'prebuilds', known.prebuilds);
  // The NDK is sought before the long download.
  const build = async (ndk: Ndk, ...folders: [string, string]): Promise<void> => {
    const node = await fetchNode();
    checkCppLibrary(cppLibrary(ndk, triple), node.libnode);
    await compile(ndk, { triple, ...node }, folders, options);
  };
  const folder = PROGRAMS.every((name) => existsSync(join(prebuilt, name)))
    ? prebuilt
    : await cached(buildName(triple, nativeFiles(), NODE.version), (...folders) => build(findNdk(), ...folders));
  const files = mapOf(folder, filesAt(folder, ''));
  if (!files.has(CPP_LIBRARY)) files.set(CPP_LIBRARY, cppLibrary(findNdk(), triple));
  return files.set('libnode.so', (await fetchNode()).libnode);
}

/** The user's own, or else the prebuilds, or else what the NDK compiles; the last two with nodejs-mobile's Node. */
export async function runtimeFor(facts: DeviceFacts, options: DeviceOptions): Promise<FileMap> {
  if (is32Bit(facts.abi))
    throw adbError(
      `The device runs a 32-bit Android (${facts.abi}), and tilekit needs a 64-bit one. Use another device.`,
    );
  const own = ownRuntime();
  for (const path of own?.values() ?? []) checkPages(path, largestPage(path), facts);
  return own ?? standardRuntime(facts, options);
}
