// Installs the npm and system packages that a task lacks.
import { existsSync, readFileSync } from 'node:fs';
import { attempt, fail, run, say } from './shell.js';

const COMPILE = ['g++', 'make', 'python3', 'libvulkan-dev', 'libopenxr-dev'];
const RUN = [...COMPILE, 'libvulkan1', 'mesa-vulkan-drivers'];
const STANDINS = [...RUN, 'cmake', 'vulkan-validationlayers'];
const TEST = [...STANDINS, 'git', 'glslang-tools', 'spirv-tools', 'chromium', 'fonts-dejavu-core'];
const CLANG = ['clang-19', 'lld-19', 'libc++-19-dev', 'libc++abi-19-dev'];
const NDK_HEADERS = ['android-platform-frameworks-native-headers', 'android-libnativehelper-dev'];
const APK_TOOLS = ['aapt', 'zipalign', 'apksigner', 'android-framework-res', 'default-jre-headless'];
const DISPLAY = ['xvfb', 'xauth'];

/** Debian's names, for each task. */
const DEBIAN = {
  compile: COMPILE,
  run: RUN,
  standins: STANDINS,
  test: TEST,
  // Versions format differently, and Debian 12 and 13 both have this one.
  lint: [...COMPILE, ...NDK_HEADERS, 'cmake', 'git', 'clang-format-19', 'clang-tidy-19'],
  arm64: [...COMPILE, 'cmake', ...(process.arch === 'arm64' ? [] : ['g++-aarch64-linux-gnu'])],
  x64: [...COMPILE, ...(process.arch === 'x64' ? [] : ['g++-x86-64-linux-gnu'])],
  debian13: ['debian-archive-keyring', 'patchelf'],
  qemu: ['qemu-user'],
  windows: [...COMPILE, 'cmake', 'g++-mingw-w64-x86-64-posix', 'wine', 'wine64', ...DISPLAY],
  libcxx: [...TEST, ...CLANG],
  adb: [
    ...TEST,
    ...CLANG,
    ...NDK_HEADERS,
    ...APK_TOOLS,
    'adb',
    'bubblewrap',
    'mksh',
    'toybox',
    'debian-archive-keyring',
  ],
  mobile: [...COMPILE, 'unzip'],
  layer: [
    ...TEST,
    'libegl-dev',
    'libgles-dev',
    'vulkan-tools',
    'glmark2-x11',
    'libgl1-mesa-dri',
    'vkd3d-demos',
    ...DISPLAY,
  ],
  captures: ['gfxreconstruct', 'renderdoccmd', 'vulkan-tools', 'glslang-tools', ...DISPLAY],
};

/** Where those of the NDK then are, with the one that Debian lacks. Debian 12 has jni.h in the second. */
export const ANDROID_HEADERS = [
  '/usr/include/android',
  '/usr/include/android/nativehelper',
  'test/platforms/android/include',
];

const TERMUX = ['build-essential', 'python', 'vulkan-headers', 'openxr'];

/**
 * @param {string} name
 * @returns {boolean}
 */
function isInstalled(name) {
  return /^Status: .* installed$/m.test(attempt(['dpkg-query', '--status', name]).output);
}

/** @returns {string[]} What goes before a command that needs root. */
function asRoot() {
  return process.platform === 'android' || process.getuid?.() === 0 ? [] : ['sudo', '-n'];
}

/**
 * @param {keyof typeof DEBIAN} task
 * @returns {string[]} Those of its packages that this system neither has nor can install.
 */
export function unavailablePackages(task) {
  const missing = DEBIAN[task].filter((name) => !isInstalled(name));
  if (missing.length > 0 && !process.env.TILEKIT_NO_INSTALL) attempt([...asRoot(), 'apt-get', 'update']);
  return missing.filter((name) => !/^Package: /m.test(attempt(['apt-cache', 'show', name]).output));
}

/**
 * Other systems have other package names, so there the build is simply tried.
 * @param {keyof typeof DEBIAN} task
 * @returns {void}
 */
export function needSystemPackages(task) {
  if (!attempt(['apt-get', '--version']).ok) return;
  const termux = process.platform === 'android';
  const missing = (termux ? TERMUX : DEBIAN[task]).filter((name) => !isInstalled(name));
  if (missing.length === 0) return;
  const install = ['apt-get', 'install', '-y', '--no-install-recommends', ...missing];
  const sudo = asRoot();
  if (process.env.TILEKIT_NO_INSTALL || (sudo.length > 0 && !attempt([...sudo, 'true']).ok)) {
    fail(
      `Some system packages are missing. Run this, and then try again:\n\n  sudo sh -c 'apt-get update && ${install.join(' ')}'\n`,
    );
  }
  say(`Installing system packages: ${missing.join(' ')}`);
  // One dead source fails the update, and the packages may well be had from the others.
  attempt([...sudo, 'apt-get', 'update']);
  run([...sudo, 'env', 'DEBIAN_FRONTEND=noninteractive', ...install, '-o', 'DPkg::Lock::Timeout=300']);
}

/**
 * The npm that is running this script, where one is.
 * @returns {string[]}
 */
export function npm() {
  const { npm_execpath: path } = process.env;
  return path?.endsWith('npm-cli.js') ? [process.execPath, path] : ['npm'];
}

/** @returns {void} */
export function needNpmPackages() {
  /** @type {(path: string) => any} */
  const read = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {});
  const { dependencies, devDependencies } = read('package.json');
  const locked = read('package-lock.json').packages;
  const folders = Object.keys({ ...dependencies, ...devDependencies }).map((name) => `node_modules/${name}`);
  if (folders.every((folder) => read(`${folder}/package.json`).version === locked[folder].version)) return;
  say('Installing npm packages');
  run([...npm(), 'ci', '--ignore-scripts', '--include=dev', '--no-audit', '--no-fund', '--no-dry-run']);
}
