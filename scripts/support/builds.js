// The builds. Each does nothing where it is up to date.
import { cpSync, existsSync, mkdirSync, readdirSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { delimiter, resolve } from 'node:path';
import { oldGlibcFlags } from './old-glibc.js';
import { needSystemPackages } from './packages.js';
import { attempt, fail, gypEnvironment, isStale, run, say } from './shell.js';

const NATIVE_SOURCES = ['native', 'binding.gyp'];
const LAYER_SOURCES = ['native/layer', 'native/vulkan/declarations.h', 'native/flags.json', 'binding.gyp'];
/** Where binding.gyp has the layer, its file. */
const LAYER = /** @type {Record<string, string>} */ ({ linux: 'tilekit_layer.so', win32: 'tilekit_layer.dll' })[
  process.platform
];
const OLD_GLIBC_SOURCES = ['scripts/support/old-glibc.js', 'scripts/support/old-glibc.cc'];
const NODE_GYP = 'node_modules/node-gyp/bin/node-gyp.js';

/** @type {Record<string, string>} */
const TRIPLES = { arm64: 'aarch64-linux-gnu', x64: 'x86_64-linux-gnu' };

/** @returns {void} */
export function buildTypeScript() {
  if (!isStale('dist/cjs/package.json', ['lib', 'scripts/build-ts.js', 'scripts/support/quick-start.js'])) return;
  say('Building the TypeScript');
  run([process.execPath, 'scripts/build-ts.js']);
}

/** @returns {boolean} */
export function addonIsBuilt() {
  const sources = readdirSync('native').flatMap((name) =>
    ['layer', 'android'].includes(name) ? [] : `native/${name}`,
  );
  return !isStale('build/Release/tilekit.node', [...sources, 'binding.gyp']);
}

/** @returns {void} */
export function buildAddon() {
  if (addonIsBuilt()) return;
  say('Building the addon');
  run([process.execPath, NODE_GYP, 'clean', 'configure', 'build', 'tilekit'], { env: gypEnvironment() });
}

/**
 * Apart from the addon, so that `npm start` need not wait for it.
 * @returns {void}
 */
export function buildLayer() {
  if (!LAYER || !isStale(`build/Release/${LAYER}`, LAYER_SOURCES)) return;
  say('Building the Vulkan layer');
  run([process.execPath, NODE_GYP, 'configure', 'build', 'tilekit_layer'], { env: gypEnvironment() });
  utimesSync(`build/Release/${LAYER}`, new Date(), new Date());
}

/**
 * @param {string} folder
 * @param {string[]} options
 * @returns {void}
 */
export function configureCMake(folder, options) {
  run(['cmake', '-S', '.', '-B', folder, '-DCMAKE_CXX_FLAGS=-O1 -Werror', ...options]);
}

/**
 * @param {string} folder
 * @param {string[]} options
 * @returns {void}
 */
export function buildWithCMake(folder, options) {
  configureCMake(folder, options);
  run(['cmake', '--build', folder, '--parallel', `${availableParallelism()}`]);
}

/**
 * @param {string[]} options More for CMake.
 * @returns {void}
 */
export function buildStandins(options = []) {
  if (!existsSync('out/dev')) say('Building the stand-ins and the example host');
  buildWithCMake('out/dev', ['-DTILEKIT_ADDON=OFF', '-DTILEKIT_DEVELOPMENT=ON', ...options]);
}

/**
 * A folder that holds only the Khronos headers, so that a cross compiler sees none of the system's others.
 * @returns {string}
 */
function khronosHeaders() {
  const folder = resolve('out/khronos');
  mkdirSync(folder, { recursive: true });
  for (const name of ['vulkan', 'vk_video', 'openxr']) {
    rmSync(`${folder}/${name}`, { force: true });
    symlinkSync(`/usr/include/${name}`, `${folder}/${name}`);
  }
  return folder;
}

/**
 * @param {string} system
 * @param {string} compiler
 * @returns {string[]} CMake's options for a cross build.
 */
export function crossOptions(system, compiler) {
  return [`-DCMAKE_SYSTEM_NAME=${system}`, `-DCMAKE_CXX_COMPILER=${compiler}`, `-DTILEKIT_HEADERS=${khronosHeaders()}`];
}

/**
 * Makes the prebuild for an architecture of this platform, in a folder of its own since prebuildify empties `build/`.
 * @param {string} arch
 * @returns {{ ok: boolean, output: string }}
 */
export function prebuild(arch) {
  const target = `prebuilds/${process.platform}-${arch}`;
  if (!isStale(target, [...NATIVE_SOURCES, ...OLD_GLIBC_SOURCES]) && readdirSync(target).length > 0)
    return { ok: true, output: '' };
  say(`Building ${target}`);
  const cwd = `out/prebuild-${arch}`;
  for (const folder of [target, cwd]) rmSync(folder, { recursive: true, force: true });
  mkdirSync(cwd, { recursive: true });
  cpSync('native', `${cwd}/native`, { recursive: true });
  for (const file of ['binding.gyp', 'package.json']) cpSync(file, `${cwd}/${file}`);
  const tool = `${TRIPLES[arch]}-`;
  const cross = process.platform === 'linux' &&
    arch !== process.arch && {
      CC: `${tool}gcc`,
      CXX: `${tool}g++`,
      PREBUILD_STRIP_BIN: `${tool}strip`,
      CXXFLAGS: `-isystem "${khronosHeaders()}"`,
    };
  const compiler = cross ? cross.CXX : (process.env.CXX ?? 'g++');
  const LDFLAGS = `${oldGlibcFlags(`${cwd}/old-glibc`, arch, compiler)} ${process.env.LDFLAGS ?? ''}`;
  const options = [
    '--napi',
    '--strip',
    '--arch',
    arch,
    '--target',
    process.versions.node,
    '--out',
    resolve('.'),
    ...(process.platform === 'linux' ? ['--tag-libc'] : []),
  ];
  const built = attempt([process.execPath, resolve('node_modules/prebuildify/bin.js'), ...options], {
    cwd,
    env: {
      ...gypEnvironment(),
      ...cross,
      LDFLAGS,
      PATH: `${resolve('node_modules/.bin')}${delimiter}${process.env.PATH}`,
    },
  });
  if (!built.ok || !LAYER) return built;
  // prebuildify takes only the addon.
  cpSync(`${cwd}/build/Release/${LAYER}`, `${target}/${LAYER}`);
  return process.platform === 'linux'
    ? attempt([cross ? cross.PREBUILD_STRIP_BIN : 'strip', `${target}/${LAYER}`])
    : built;
}

/**
 * Makes a Linux prebuild, or exits.
 * @param {'x64' | 'arm64'} arch
 * @returns {void}
 */
export function needPrebuild(arch) {
  needSystemPackages(arch);
  const { ok, output } = prebuild(arch);
  if (!ok) fail(`The prebuild for ${arch} failed.\n${output}`);
}
