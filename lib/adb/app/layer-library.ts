// The layer's library for an app: the user's own, or else a prebuild, or else what the NDK compiles.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { packageRoot } from '../../addon/package.js';
import { findNdk } from '../android-tools.js';
import { cached, filesAt } from '../folders.js';
import { ANDROID_LIBRARY } from '../link/leftovers.js';
import { adbError, type DeviceOptions } from '../options.js';
import { ABIS, buildName, flagsOf, is32Bit, runClang } from '../runtime/clang.js';
import type { App } from './app.js';

function compiled(triple: string, options: DeviceOptions): Promise<string> {
  const root = packageRoot();
  const files = filesAt(root, 'native');
  return cached(`layer-${buildName(triple, files, '')}`, (folder, scratch) => {
    const { compile, link } = flagsOf('layer');
    const sources = files.filter((path) => /^native\/layer\/.*\.cc$/.test(path));
    const objects = sources.map((_, index) => join(scratch, `${index}.o`));
    const compiling = sources.map((path, index) => [
      ...[...compile, `-I${join(root, 'native')}`],
      ...['-c', join(root, path), '-o', objects[index] as string],
    ]);
    const linking = ['-shared', ...objects, ...link, '-o', join(folder, ANDROID_LIBRARY)];
    return runClang({ ndk: findNdk(), triple, what: 'the layer' }, [compiling, [linking]], options);
  });
}

export async function layerLibraryFor(app: App, options: DeviceOptions): Promise<string> {
  const abi = await app.abi();
  const known = ABIS.get(abi);
  if (!known)
    throw adbError(
      is32Bit(abi)
        ? `${app.name} is a 32-bit app (${abi}), and the layer is only for 64-bit ones. Build it for ARM64, which in Unity needs IL2CPP.`
        : `${app.name} has the ABI "${abi}", and the layer is only for ${[...ABIS.keys()].join(' and ')}.`,
    );
  const ready = [process.env.TILEKIT_ANDROID_RUNTIME, join(packageRoot(), 'prebuilds', known.prebuilds)]
    .flatMap((folder) => (folder ? resolve(folder, ANDROID_LIBRARY) : []))
    .find(existsSync);
  return ready ?? join(await compiled(known.triple, options), ANDROID_LIBRARY);
}
