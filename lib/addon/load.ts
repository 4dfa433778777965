// The one module that loads the addon.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { loadFailure } from './load-failure.js';
import type { XrFunctions } from './openxr.js';
import { packageRoot } from './package.js';
import { translate } from './results.js';
import type { InstanceFunctions, Native, NativeDevice } from './vulkan.js';
import type { DeviceFunctions } from './vulkan-device.js';

export interface Addon extends InstanceFunctions, XrFunctions {
  loadSymbol(library: string, symbol: string): bigint;
  setDefaultVariable(name: string, value: string): void;
  release(object: Native<string>): void;
}

type Functions = Record<string, (...args: unknown[]) => unknown>;

let loaded: Addon | undefined;

/** Electron keeps a file that is left out of an asar in a folder beside it, and only that path can be opened. */
function unpacked(path: string): string {
  const outside = path.replace(/\.asar(?=[\\/])/, '.asar.unpacked');
  return existsSync(outside) ? outside : path;
}

export function addonPath(): string {
  const chosen = process.env.TILEKIT_ADDON;
  if (chosen) return resolve(chosen);
  const root = packageRoot();
  return unpacked(createRequire(join(root, 'package.json'))('node-gyp-build').resolve(root));
}

/** Android unpacks only `lib*.so` from an app, and `require` would take that for JavaScript. */
function openLibrary(path: string): Functions {
  const module = { exports: {} };
  process.dlopen(module, path);
  return module.exports;
}

function mapFunctions(
  functions: Functions,
  wrap: (call: Functions[string], name: string) => Functions[string],
): unknown {
  return Object.fromEntries(Object.entries(functions).map(([name, call]) => [name, wrap(call, name)]));
}

/** Loads on first use. Every function of the result throws only `TileKitError`. */
export function addon(): Addon {
  if (loaded) return loaded;
  let functions: Functions;
  try {
    const path = addonPath();
    functions = path.endsWith('.so') ? openLibrary(path) : createRequire(path)(path);
  } catch (error) {
    throw loadFailure(error);
  }
  loaded = mapFunctions(functions, (call, name) => (...args) => {
    try {
      return call(...args);
    } catch (error) {
      throw translate(error, name);
    }
  }) as Addon;
  return loaded;
}

/** The addon's functions with `device` as their first argument. */
export function deviceFunctions(device: NativeDevice): DeviceFunctions {
  return mapFunctions(addon() as unknown as Functions, (call) => call.bind(undefined, device)) as DeviceFunctions;
}
