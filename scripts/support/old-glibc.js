// Links a Linux prebuild so that it loads with glibc 2.28, as Node itself does, whichever glibc builds it.
import { mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { attempt } from './shell.js';

/** The version that a function has if it is as old as the architecture's port. @type {Record<string, string>} */
const FIRST_VERSION = { x64: 'GLIBC_2.2.5', arm64: 'GLIBC_2.17' };

/** glibc 2.34 moved these into libc under a new version. Every glibc still serves them under the old name and version. */
const MOVED = {
  'libdl.so.2': ['dladdr', 'dlerror', 'dlopen', 'dlsym'],
  'libpthread.so.0': [
    '__pthread_key_create',
    'pthread_getspecific',
    'pthread_key_create',
    'pthread_key_delete',
    'pthread_mutex_trylock',
    'pthread_once',
    'pthread_setspecific',
  ],
};

/**
 * Makes empty libraries that offer the moved functions as an old glibc did, and compiles old-glibc.cc.
 * @param {string} folder
 * @param {string} arch
 * @param {string} compiler
 * @returns {string} Flags that put them ahead of libc. None where they do not build, as on musl.
 */
export function oldGlibcFlags(folder, arch, compiler) {
  if (!FIRST_VERSION[arch] || !attempt(['getconf', 'GNU_LIBC_VERSION']).ok) return '';
  mkdirSync(folder, { recursive: true });
  const commands = [['-O2', '-fPIC', '-c', resolve('scripts/support/old-glibc.cc'), '-o', 'old-glibc.o']];
  for (const [library, names] of Object.entries(MOVED)) {
    writeFileSync(`${folder}/${library}.c`, names.map((name) => `void ${name}(void) {}\n`).join(''));
    writeFileSync(`${folder}/${library}.map`, `${FIRST_VERSION[arch]} { global: *; };`);
    const link = `-Wl,-soname,${library},--version-script,${library}.map`;
    commands.push(['-shared', '-nostdlib', '-fPIC', '-x', 'c', `${library}.c`, link, '-o', library]);
  }
  if (!commands.every((options) => attempt([compiler, ...options], { cwd: folder }).ok)) return '';
  const files = ['old-glibc.o', ...Object.keys(MOVED)].map((name) => `"${resolve(folder, name)}"`);
  return `-Wl,--push-state,--no-as-needed ${files.join(' ')} -Wl,--pop-state`;
}
