// Finds the layer's library, and has Vulkan's loader put it under a program.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { packageRoot } from '../addon/package.js';
import { TileKitError } from '../base/tilekit-error.js';
import { TILE_MEMORY_HEAP, TILE_PROPERTIES } from '../gpu/device/vulkan-values.js';

export const LAYER_NAME = 'VK_LAYER_TILEKIT_fallback';
/** Beside the library of a process that has no environment, it says where tilekit listens. */
export const LINK_FILE = 'libVkLayer_tilekit.link';
const LIBRARY = `tilekit_layer.${process.platform === 'win32' ? 'dll' : 'so'}`;
export const SOCKET_VARIABLE = 'TILEKIT_EXEC_SOCKET';
/** Under a folder of `XDG_DATA_DIRS`, where every release of the loader looks. */
const MANIFESTS = join('vulkan', 'explicit_layer.d');

function layerPaths(env: NodeJS.ProcessEnv): string[] {
  const chosen = env.TILEKIT_LAYER || process.env.TILEKIT_LAYER;
  const folders = ['build/Release', `prebuilds/${process.platform}-${process.arch}`];
  return chosen ? [resolve(chosen)] : folders.map((folder) => join(packageRoot(), folder, LIBRARY));
}

/** `npm start` leaves the layer out, so in a clone the command builds it when it is first wanted. */
export function buildLayerInClone(): void {
  const setup = join(packageRoot(), 'scripts/setup.js');
  if (!process.env.TILEKIT_LAYER && !layerPaths({}).some(existsSync) && existsSync(setup))
    spawnSync(process.execPath, [setup, 'compile'], { stdio: ['ignore', 2, 2] });
}

export function layerLibrary(env: NodeJS.ProcessEnv): string {
  const paths = layerPaths(env);
  const found = paths.find(existsSync);
  if (found) return found;
  throw new TileKitError(
    'UNSUPPORTED',
    `The Vulkan layer is not at ${paths.join(' or ')}. It is built with the addon, on Linux and Windows: run \`npm rebuild tilekit\`, or name its file in TILEKIT_LAYER.`,
  );
}

export function writeManifest(folder: string, library: string): void {
  const queries = ['vkGetFramebufferTilePropertiesQCOM', 'vkGetDynamicRenderingTilePropertiesQCOM'];
  const layer = {
    name: LAYER_NAME,
    type: 'GLOBAL',
    library_path: library,
    api_version: '1.4.309',
    implementation_version: '1',
    description: "tilekit's model of the Qualcomm tile extensions",
    functions: { vkNegotiateLoaderLayerInterfaceVersion: 'tilekitNegotiate' },
    device_extensions: [
      { name: TILE_PROPERTIES, spec_version: '1', entrypoints: queries },
      { name: TILE_MEMORY_HEAP, spec_version: '1', entrypoints: ['vkCmdBindTileMemoryQCOM'] },
      { name: 'VK_EXT_tooling_info', spec_version: '1' },
    ],
  };
  mkdirSync(join(folder, MANIFESTS), { recursive: true });
  writeFileSync(join(folder, MANIFESTS, 'tilekit.json'), JSON.stringify({ file_format_version: '1.1.2', layer }));
}

/**
 * The layer goes nearest the program, so that the user's other layers see plain Vulkan however old they are, unless
 * the user has named it among them. Some loaders order layers as they find them, so its folder goes likewise.
 */
export function layerEnvironment(given: NodeJS.ProcessEnv, folder: string, socket: string): NodeJS.ProcessEnv {
  const list = (...entries: (string | undefined)[]): string => entries.filter(Boolean).join(delimiter);
  const place = (given.VK_INSTANCE_LAYERS ?? '').split(delimiter).indexOf(LAYER_NAME);
  // The loader ignores the second where the first is set.
  const path = given.VK_LAYER_PATH ? 'VK_LAYER_PATH' : 'VK_ADD_LAYER_PATH';
  const among = (others: string | undefined, ours: string): string =>
    place > 0 ? list(others, ours) : list(ours, others);
  return {
    // Above this layer, Khronos's validation leaves a secondary's inherited tile memory wrapped.
    VK_KHRONOS_VALIDATION_UNIQUE_HANDLES: 'false',
    ...given,
    [path]: among(given[path], join(folder, MANIFESTS)),
    // VK_ADD_LAYER_PATH came in 1.3.207, and Ubuntu 22.04 has 1.3.204.
    ...(process.platform !== 'win32' && {
      XDG_DATA_DIRS: among(given.XDG_DATA_DIRS || '/usr/local/share:/usr/share', folder),
    }),
    VK_INSTANCE_LAYERS: list(place < 0 ? LAYER_NAME : undefined, given.VK_INSTANCE_LAYERS),
    [SOCKET_VARIABLE]: socket,
  };
}
