// Khronos's OpenXR loader for Android, which the app holds.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { messageOf } from '../../base/tilekit-error.js';
import { formatBytes } from '../../base/words.js';
import { cached } from '../folders.js';
import { adbError, type DeviceOptions } from '../options.js';

export const LOADER = 'libopenxr_loader.so';

export interface LoaderPin {
  name: string;
  url: string;
  sha256: string;
  bytes: number;
}

const KHRONOS: LoaderPin = {
  name: 'openxr_loader_for_android-1.1.63',
  url: 'https://repo1.maven.org/maven2/org/khronos/openxr/openxr_loader_for_android/1.1.63/openxr_loader_for_android-1.1.63.aar',
  sha256: '622419d2f6741c3443a3beb4779af0764318edd01830de967f24c741ebcded73',
  bytes: 4_170_279,
};

const DOWNLOAD_MS = 120_000;
/** The `e_machine` of each ABI's libraries. */
const MACHINES = new Map([
  ['arm64-v8a', 183],
  ['x86_64', 62],
]);

async function download({ url, sha256 }: LoaderPin, signal: AbortSignal | undefined): Promise<Uint8Array> {
  const failure = (why: string): Error =>
    adbError(
      `Cannot fetch Khronos's OpenXR loader: ${why}. Check the network, or download ${url} yourself and set TILEKIT_OPENXR_ANDROID to that file.`,
    );
  const late = AbortSignal.timeout(DOWNLOAD_MS);
  let bytes: Uint8Array;
  try {
    const response = await fetch(url, { signal: AbortSignal.any([late, signal ?? late]) });
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    bytes = new Uint8Array(await response.arrayBuffer());
  } catch (error) {
    signal?.throwIfAborted();
    throw failure(late.aborted ? `it took over ${DOWNLOAD_MS / 1000} s` : messageOf((error as Error).cause ?? error));
  }
  if (createHash('sha256').update(bytes).digest('hex') !== sha256)
    throw failure('what came does not have its pinned SHA-256, so it was not used');
  return bytes;
}

/** The path of the AAR in the cache. */
export async function fetchLoader({ signal, onProgress }: DeviceOptions, pin: LoaderPin = KHRONOS): Promise<string> {
  const folder = await cached(pin.name, async (folder) => {
    onProgress?.({ step: `Fetching ${pin.name} (${formatBytes(pin.bytes)}), once` });
    writeFileSync(join(folder, 'loader.aar'), await download(pin, signal));
  });
  return join(folder, 'loader.aar');
}

/** The library for one ABI, out of a file that is an AAR or that library itself. */
export function loaderIn(path: string, abi: string): Uint8Array {
  const refuse = (why: string): Error =>
    adbError(
      `${path} is no OpenXR loader for this device: ${why}. Set TILEKIT_OPENXR_ANDROID to Khronos's AAR, or to its ${LOADER} for ${abi}.`,
    );
  const entry = `jni/${abi}/${LOADER}`;
  let library: Uint8Array | undefined;
  try {
    const file = readFileSync(path);
    library =
      file.toString('latin1', 0, 2) === 'PK' ? unzipSync(file, { filter: ({ name }) => name === entry })[entry] : file;
  } catch (error) {
    throw refuse(`it cannot be read (${messageOf(error)})`);
  }
  if (!library) throw refuse(`it holds no ${entry}`);
  if (Buffer.from(library.subarray(0, 4)).toString('latin1') !== '\x7fELF')
    throw refuse('it is neither an AAR nor a library');
  if (library[18] !== MACHINES.get(abi)) throw refuse('it is built for another processor');
  return library;
}
