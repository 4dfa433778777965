// @ts-nocheck: tests are not type-checked, and the benchmark imports this.
// A folder that is laid out as an NDK is.
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { ROOT } from '../../support/environment.js';

const HEADERS = ['vulkan', 'vulkan_core', 'vulkan_android', 'vk_platform'].map((name) => `vulkan/${name}.h`);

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
  symlinkSync(`${ROOT}out/mobile/libc++_shared.so`, `${libraries}/libc++_shared.so`);
  const command = `'${process.execPath}' '${ROOT}test/platforms/android/clang.js' '${host}/sysroot'`;
  writeFileSync(`${host}/bin/clang++`, `#!/bin/sh\nexec ${command} "$@"\n`, { mode: 0o755 });
  return `${host}/sysroot/calls`;
}
