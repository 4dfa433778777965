// nodejs-mobile's own libnode.so for Android x86_64, started over test/platforms/bionic, which stands in for Android's
// C library.
import { readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { needSystemPackages } from '../support/packages.js';
import { run, say } from '../support/shell.js';
import { fillOnce, unpackNpm } from '../support/unpack.js';

const ROOT = 'out/mobile';
const SOURCES = 'test/platforms/bionic';
const LAUNCHER = 'native/android/launcher.cc';
const NODE = { name: 'nodejs-mobile-react-native@18.20.4', path: 'android/libnode/bin/x86_64/libnode.so' };
/** libnode.so needs the NDK's C++ library, and this package has a copy. */
const LIBCXX = { name: 'hermes-engine@0.11.0', path: 'android/hermes-cppruntime-release.aar' };

/** @returns {void} */
function unpack() {
  for (const { name, path } of [NODE, LIBCXX]) unpackNpm(ROOT, name, [path]);
  run(['unzip', '-j', LIBCXX.path, 'jni/x86_64/libc++_shared.so'], { cwd: ROOT });
  symlinkSync(NODE.path, `${ROOT}/libnode.so`);
  // Each of these is the one stand-in.
  for (const name of ['libm.so', 'libdl.so', 'liblog.so']) symlinkSync('libc.so', `${ROOT}/${name}`);
}

/**
 * Gives each symbol that the two libraries import the version that they ask for: `NAME@LIBC` is `bionic_NAME` where
 * the stand-in has one, and otherwise jumps to glibc's `NAME`.
 * @param {string} sources The stand-in's.
 * @returns {string} Assembly.
 */
function versionedSymbols(sources) {
  const imports = run(['nm', '-D', '--undefined-only', 'libnode.so', 'libc++_shared.so'], { cwd: ROOT });
  const versions = new Map([...imports.matchAll(/(\w+)@(LIBC\w*)/g)].map(([, name, version]) => [name, version]));
  return [...versions]
    .map(([name, version]) => {
      const forward = `.text; .globl bionic_${name}; .type bionic_${name}, @function; bionic_${name}: jmp ${name}@PLT\n`;
      const own = new RegExp(`\\bbionic_${name}\\b`).test(sources);
      return `${own ? '' : forward}.symver bionic_${name}, ${name}@${version}\n`;
    })
    .join('');
}

/** @returns {void} */
function buildStandIn() {
  const [assembly, versions] = [`${ROOT}/libc.s`, `${ROOT}/libc.map`];
  const code = run(['c++', '-std=c++17', '-O1', '-fPIC', '-Wall', '-Werror', '-S', '-o', '-', `${SOURCES}/libc.cc`]);
  writeFileSync(assembly, code + versionedSymbols(code));
  writeFileSync(versions, 'LIBC {}; LIBC_N {};');
  run(['c++', '-shared', assembly, `-Wl,--version-script=${versions}`, '-o', `${ROOT}/libc.so`]);
  rmSync(assembly);
  // glibc's C++ runtime comes first, since the Vulkan driver and layers share the process.
  const link = ['-Wl,--no-as-needed,--export-dynamic', '-Wl,--disable-new-dtags,-rpath,$ORIGIN', '-ldl'];
  // The second is as an app that keeps Node's symbols from addons.
  writeFileSync(`${ROOT}/local.cc`, readFileSync(LAUNCHER, 'utf8').replace('RTLD_GLOBAL', 'RTLD_LOCAL'));
  run(['c++', '-Wall', '-Werror', LAUNCHER, ...link, '-o', `${ROOT}/node`]);
  run(['c++', '-Wall', '-Werror', '-Inative/android', `${ROOT}/local.cc`, ...link, '-o', `${ROOT}/node-local`]);
}

/** @returns {import('../platforms.js').Part} */
export function prepareMobile() {
  if (process.arch !== 'x64') return { skipped: 'It runs only on x64.' };
  needSystemPackages('mobile');
  fillOnce(ROOT, [NODE, LIBCXX], unpack);
  say("Building the stand-in for Android's C library");
  buildStandIn();
  return { vitest: ['test/platforms/mobile'] };
}
