// `--adb` through the real adb and adbd. test/platforms/android/device.js puts the device together from these parts.
import { ANDROID_HEADERS, needSystemPackages } from '../support/packages.js';
import { attempt, run } from '../support/shell.js';
import { fillOnce, unpackDebian } from '../support/unpack.js';
import { prepareMobile } from './mobile.js';

const ROOT = 'out/adbd';
/** Debian 12 has none. */
const ADBD = { suites: ['trixie'], packages: ['adbd'] };

/** @returns {void} */
function buildActivityHost() {
  const library = ['-shared', '-fPIC', '-Wl,-soname,libandroid.so', '-o', `${ROOT}/libandroid.so`];
  const headers = ANDROID_HEADERS.flatMap((folder) => ['-idirafter', folder]);
  run(['c++', '-Wall', '-Werror', ...headers, 'test/platforms/android/activity.cc', ...library]);
  run(['c++', '-Wl,--no-as-needed', `${ROOT}/libandroid.so`, '-o', `${ROOT}/app_process`]);
}

/** @returns {import('../platforms.js').Part} */
export function prepareAdb() {
  const mobile = prepareMobile();
  if ('skipped' in mobile) return mobile;
  needSystemPackages('adb');
  // adbd is a shell with no password, so it never runs outside namespaces of its own.
  const sandbox = attempt('unshare -Urnm bwrap --unshare-user --ro-bind / / --dev /dev true'.split(' '));
  if (!sandbox.ok) return { skipped: `This machine allows no namespaces: ${sandbox.output.trim()}` };
  const skipped = fillOnce(ROOT, ADBD, () => unpackDebian(ROOT, ADBD));
  if (skipped) return { skipped };
  run(['cc', '-Wall', '-Werror', '-shared', '-fPIC', 'test/platforms/android/no_vsock.c', '-o', `${ROOT}/no_vsock.so`]);
  buildActivityHost();
  return { vitest: ['test/platforms/adb'] };
}
