// @ts-nocheck: tests are not type-checked, and the benchmark imports this.
// A folder that is laid out as an NDK is.
import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { ANDROID_HEADERS } from '../../../scripts/support/packages.js';
import { ROOT } from '../../support/environment.js';

const HEADERS = ['vulkan', 'vulkan_core', 'vulkan_android', 'vk_platform'].map((name) => `vulkan/${name}.h`);
const APP_HEADERS = [
  'jni.h',
  ...['asset_manager', 'input', 'keycodes', 'looper', 'native_activity', 'native_window'].map(
    (name) => `android/${name}.h`,
  ),
];

/** Gives the file in which its compiler lists what it has made. */
export function makeNdk(folder) {
  const host = `${folder}/toolchains/llvm/prebuilt/linux-x86_64`;
  const [headers, libraries] = [`${host}/sysroot/usr/include`, `${host}/sysroot/usr/lib/x86_64-linux-android`];
  for (const path of [`${host}/bin`, libraries]) mkdirSync(path, { recursive: true });
  // The compiler would otherwise find this machine's, such as vk_layer.h.
  for (const kit of ['vulkan', 'openxr']) {
    mkdirSync(`${headers}/${kit}`, { recursive: true });
    for (const path of readdirSync(`/usr/include/${kit}`).map((name) => `${kit}/${name}`)) {
      if (HEADERS.includes(path)) symlinkSync(`/usr/include/${path}`, `${headers}/${path}`);
      else writeFileSync(`${headers}/${path}`, `#error The NDK has no ${path}\n`);
    }
  }
  mkdirSync(`${headers}/android`);
  for (const path of APP_HEADERS) {
    const found = ANDROID_HEADERS.map((folder) => resolve(ROOT, folder, path)).find(existsSync);
    symlinkSync(found, `${headers}/${path}`);
  }
  symlinkSync(`${ROOT}out/adbd/libandroid.so`, `${libraries}/libandroid.so`);
  symlinkSync(`${ROOT}out/mobile/libc++_shared.so`, `${libraries}/libc++_shared.so`);
  const command = `'${process.execPath}' '${ROOT}test/platforms/android/clang.js' '${host}/sysroot'`;
  writeFileSync(`${host}/bin/clang++`, `#!/bin/sh\nexec ${command} "$@"\n`, { mode: 0o755 });
  return `${host}/sysroot/calls`;
}
