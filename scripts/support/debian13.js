// Debian 13 in a folder, for the real parts that Debian 12 lacks: Turnip with its stand-in kernel driver, Monado, and
// a lavapipe that draws both views. It is never entered with chroot. Its `bin/node` is a copy of this Node that takes
// every library from the folder, so it needs no privileges, sees the clone, and is the same on any Debian host.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { needSystemPackages } from './packages.js';
import { run, say } from './shell.js';
import { fillOnce, unpackDebian } from './unpack.js';

const WANTED = {
  // Debian 13's own Mesa for amd64 has neither Turnip nor the shim.
  suites: ['trixie', 'trixie-backports'],
  packages: [
    'libstdc++6',
    'libvulkan1',
    'mesa-vulkan-drivers',
    'mesa-drm-shim',
    'vulkan-validationlayers',
    'vulkan-tools',
    'libopenxr-loader1',
    'libopenxr1-monado',
    'monado-service',
    'openxr-layer-corevalidation',
    'libopenxr-utils',
  ],
};

/**
 * Fills the root's `bin` with programs that use its libraries, and corrects the paths that name the machine's.
 * @param {string} root
 * @returns {void}
 */
function relocate(root) {
  const libraries = `${root}/usr/lib/x86_64-linux-gnu`;
  const loader = `${libraries}/ld-linux-x86-64.so.2`;
  mkdirSync(`${root}/bin`, { recursive: true });

  // Tests start `process.execPath`, so a script would not do. An RPATH also serves the libraries that Node opens.
  copyFileSync(process.execPath, `${root}/bin/node`);
  run(['patchelf', '--set-interpreter', loader, `${root}/bin/node`]);
  run(['patchelf', '--force-rpath', '--set-rpath', libraries, `${root}/bin/node`]);

  const path = ['', '/..', '/blas', '/lapack', '/pulseaudio'].map((folder) => libraries + folder).join(':');
  for (const name of ['hello_xr', 'monado-service', 'vulkaninfo']) {
    const script = `#!/bin/sh\nexec '${loader}' --library-path '${path}' '${root}/usr/bin/${name}' "$@"\n`;
    writeFileSync(`${root}/bin/${name}`, script, { mode: 0o755 });
  }

  const layers = `${root}/usr/share/openxr/1/api_layers/explicit.d`;
  for (const path of readdirSync(layers).map((name) => `${layers}/${name}`))
    writeFileSync(
      path,
      readFileSync(path, 'utf8').replace('"/usr/', () => `"${root}/usr/`),
    );
}

/**
 * Makes the root where it is not yet made: in `out/`, or in the folder that TILEKIT_DEBIAN13 names.
 * @returns {{ root: string, refusal: string | undefined }} With a refusal, there is no root.
 */
export function debian13Root() {
  const root = resolve(process.env.TILEKIT_DEBIAN13 || 'out/debian13');
  if (`${process.platform}-${process.arch}` !== 'linux-x64') return { root, refusal: 'It is made only on Linux x64.' };
  const refusal = fillOnce(root, [WANTED, root, process.version], () => {
    needSystemPackages('debian13');
    say(`Unpacking Debian 13 in ${root}`);
    return unpackDebian(root, WANTED) ?? relocate(root);
  });
  return { root, refusal };
}

/**
 * The variables with which the root's programs find its drivers and layers, and none of the machine's.
 * @param {string} root
 * @returns {Record<string, string>}
 */
export function debian13Environment(root) {
  return {
    TILEKIT_SYSTEM: root,
    PATH: `${root}/bin:${process.env.PATH}`,
    XDG_DATA_DIRS: `${root}/usr/share`,
    VK_ICD_FILENAMES: process.env.VK_ICD_FILENAMES ?? `${root}/usr/share/vulkan/icd.d/lvp_icd.json`,
  };
}
