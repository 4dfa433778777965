// tilekit's folder on the device: a runtime, and this package as npm would install it.
import { createHash, randomUUID } from 'node:crypto';
import { copyFileSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { dependencyRoot, packageRoot, packageVersion } from '../../addon/package.js';
import { filesAt, namesIn, withScratch } from '../folders.js';
import type { Adb } from '../link/adb.js';
import type { DeviceOptions } from '../options.js';
import { nativeFiles } from './compile.js';
import { type DeviceFacts, type FileMap, mapOf, ownRuntime, runtimeFor } from './runtime.js';

export const DEVICE_ROOT = '/data/local/tmp/tilekit';

/** These serve only to fetch, to build and to find the addon. */
const BUILD_DEPENDENCIES = ['node-addon-api', 'node-gyp-build', 'tar', 'fflate'];
/** These examples are whole apps, and hold no file that `example:` names. */
const APPS = ['electron', 'host'];
const UNUSED_MINUTES = 24 * 60;

const isCode = (path: string): boolean => /\.([cm]?js|json)$/.test(path);

function ownFiles(builds: string): string[] {
  const root = packageRoot();
  const examples = namesIn(join(root, 'examples')).filter((name) => !APPS.includes(name));
  return [
    'package.json',
    ...filesAt(root, builds).filter(isCode),
    ...examples.flatMap((name) => filesAt(root, `examples/${name}`)),
  ];
}

function dependencyFiles(from: string): [string, string][] {
  const { dependencies = {} } = JSON.parse(readFileSync(join(from, 'package.json'), 'utf8'));
  return Object.keys(dependencies)
    .filter((name) => !BUILD_DEPENDENCIES.includes(name))
    .flatMap((name) => {
      const root = dependencyRoot(name, from);
      return [...mapOf(root, filesAt(root, '').filter(isCode), `node_modules/${name}/`), ...dependencyFiles(root)];
    });
}

/** Its name changes with what would go into it, so a folder that exists is up to date, and is never written again. */
export function installationFolder(): string {
  const root = packageRoot();
  const prebuilds = filesAt(root, 'prebuilds').filter((path) => path.includes('android'));
  const runtime = ownRuntime() ?? mapOf(root, [...nativeFiles(), ...prebuilds]);
  const hash = createHash('sha256').update(packageVersion());
  // The other build changes when this one does.
  for (const [name, path] of [...runtime, ...mapOf(root, ownFiles('dist/cjs'))]) {
    const { size, mtimeMs } = statSync(path);
    hash.update(`${name} ${size} ${mtimeMs}\n`);
  }
  return `${DEVICE_ROOT}/${hash.digest('hex').slice(0, 16)}`;
}

/** Pushes under another name and then renames, so that neither an interruption nor a second run sees half of it. */
export async function install(adb: Adb, folder: string, facts: DeviceFacts, options: DeviceOptions): Promise<void> {
  const root = packageRoot();
  const files: FileMap = new Map([
    ...(await runtimeFor(facts, options)),
    ...mapOf(root, ownFiles('dist'), 'node_modules/tilekit/'),
    ...dependencyFiles(root),
  ]);
  const name = `partial-${randomUUID()}`;
  const partial = `${DEVICE_ROOT}/${name}`;
  options.onProgress?.({ step: 'Copying Node and tilekit to the device, once' });
  // Each run touches the folder that it uses.
  const unused = `find ${DEVICE_ROOT} -mindepth 1 -maxdepth 1 -mmin +${UNUSED_MINUTES}`;
  await adb.shell(`mkdir -p ${DEVICE_ROOT} && for old in $(${unused}); do rm -rf $old; done`);
  try {
    await withScratch(async (staged) => {
      for (const [to, from] of files) {
        mkdirSync(dirname(join(staged, to)), { recursive: true });
        copyFileSync(from, join(staged, to));
      }
      await adb.push(staged, partial);
    });
    // A file from Windows has no mode. Where another run was quicker, `mv` would move this folder into that one's.
    await adb.shell(`chmod 755 ${partial}/node && { [ -d ${folder} ] || mv ${partial} ${folder}; }`);
  } finally {
    await adb.tidy(`rm -rf ${partial} ${folder}/${name}`);
  }
}
