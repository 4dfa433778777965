// The parts of --adb that need no device.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { findAdb, findNdk } from '../../lib/adb/android-tools.js';
import { MarkedLines } from '../../lib/adb/link/marked-lines.js';
import { fetchPackage } from '../../lib/adb/runtime/npm-package.js';
import { ROOT } from '../support/environment.js';
import { refusal, scratch, spawn, thrown } from '../support/harness.js';

const file = scratch();
let count = 0;
afterEach(vi.unstubAllEnvs);

/** A computer that has these files in its home folder, which `~` stands for. */
function computerWith(platform, files, variables = {}) {
  const name = `home ${count++}`;
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(file(`${name}/${path}`)), { recursive: true });
    file(`${name}/${path}`, contents);
  }
  const all = { LOCALAPPDATA: '~/Local', ProgramFiles: '~/Programs', ...variables };
  const env = Object.fromEntries(Object.entries(all).map(([key, value]) => [key, value.replace('~', file(name))]));
  return { platform, home: file(name), env };
}

const CLANG = 'toolchains/llvm/prebuilt/host/bin/clang++';
const UNITY = 'Unity/Hub/Editor/6000.0.1f1';

test.each([
  ['win32', 'Local/Android/Sdk', 'Local/Android/Sdk/ndk/26.1.1', {}],
  ['darwin', 'Library/Android/sdk', 'Library/Android/sdk/ndk/26.1.1', {}],
  ['linux', 'Android/Sdk', 'Android/Sdk/ndk-bundle', {}],
  ['win32', ...['SDK', 'NDK'].map((kit) => `Programs/${UNITY}/Editor/Data/PlaybackEngines/AndroidPlayer/${kit}`), {}],
  ['darwin', ...['SDK', 'NDK'].map((kit) => `Applications/${UNITY}/PlaybackEngines/AndroidPlayer/${kit}`), {}],
  ['win32', 'sdk', 'unreal', { ANDROID_HOME: '~/sdk', NDKROOT: '~/unreal' }],
  ['linux', 'sdk', 'sdk/ndk/27.0.1', { PATH: '~/sdk/platform-tools' }],
])('on %s, adb is found in %s and the NDK in %s', (platform, sdk, ndk, variables) => {
  const paths = [`${sdk}/platform-tools/adb`, `${ndk}/${CLANG}`].map(
    (path) => path + (platform === 'win32' ? '.exe' : ''),
  );
  const computer = computerWith(platform, Object.fromEntries(paths.map((path) => [path, ''])), variables);
  expect([findAdb(computer), findNdk(computer).compiler]).toEqual(paths.map((path) => `${computer.home}/${path}`));
});

test('the newest NDK is taken, and one without Vulkan 1.3 is passed over or named as too old', () => {
  const old = {
    [`old/${CLANG}`]: '',
    'old/toolchains/llvm/prebuilt/host/sysroot/usr/include/vulkan/vulkan_core.h': 'VK_VERSION_1_2',
  };
  const newer = Object.fromEntries(['25.9.1', '25.10.1'].map((version) => [`Android/Sdk/ndk/${version}/${CLANG}`, '']));
  const variables = { ANDROID_NDK_HOME: '~/old' };
  expect(findNdk(computerWith('linux', { ...old, ...newer }, variables)).compiler).toContain('25.10.1');
  expect(thrown(() => findNdk(computerWith('linux', old, variables)))).toMatchObject(refusal('ADB_ERROR', 'too old'));
});

test('with neither, each says what to install', () => {
  const bare = computerWith('linux', {});
  expect(thrown(() => findAdb(bare))).toMatchObject(refusal('ADB_ERROR', 'platform-tools, or set ADB'));
  expect(thrown(() => findNdk(bare))).toMatchObject(refusal('ADB_ERROR', 'SDK Manager, or set ANDROID_NDK_HOME'));
});

test('marked lines are found however the stream is cut, and no other byte is lost', () => {
  const stream = Buffer.from('a@@m:one\r\n@m\n@m:two\nb@m:\n');
  for (let size = 1; size <= stream.length; size++) {
    const [lines, others] = [[], []];
    const marked = new MarkedLines(
      '@m:',
      (line) => lines.push(line),
      (bytes) => others.push(bytes),
    );
    for (let at = 0; at < stream.length; at += size) marked.push(stream.subarray(at, at + size));
    expect([lines, others.join('')]).toEqual([['one', 'two', ''], 'a@@m\nb']);
  }
});

test('a package is fetched in a project whose devEngines name pnpm', () => {
  const cwd = file('pnpm project');
  mkdirSync(cwd);
  file(
    'pnpm project/package.json',
    JSON.stringify({ devEngines: { packageManager: { name: 'pnpm', onFail: 'download' } } }),
  );
  const { version, integrity } = JSON.parse(readFileSync(`${ROOT}package-lock.json`, 'utf8')).packages[
    'node_modules/sax'
  ];
  const pin = `{ ...${JSON.stringify({ name: 'sax', version, integrity, bytes: 1 })}, wanted: /^package.json$/ }`;
  const script = `require('${ROOT}dist/cjs/adb/runtime/npm-package.js').fetchPackage(${pin}, {}).then(console.log)`;
  const { stdout, stderr } = spawn(process.execPath, ['-e', script], {
    cwd,
    env: { TILEKIT_CACHE: file('pnpm cache') },
  });
  expect(stdout, stderr).toContain(`sax-${version}`);
});

test('a package is unpacked only if its integrity is the pinned one, and is then not fetched again', async () => {
  mkdirSync(file('package/lib'), { recursive: true });
  for (const [name, size] of Object.entries({ empty: 0, 'lib/skipped': 3000, 'lib/kept': 513 }))
    file(`package/${name}`, 'x'.repeat(size));
  spawn('tar', ['--format=ustar', '-czf', 'thing-1.0.0.tgz', 'package'], { cwd: file() });
  const copy =
    "require('fs').copyFileSync(__dirname + '/thing-1.0.0.tgz', process.env.npm_config_pack_destination + '/thing-1.0.0.tgz')";
  vi.stubEnv('npm_execpath', file('npm-cli.js', copy));
  vi.stubEnv('TILEKIT_CACHE', file('cache'));
  const integrity = `sha512-${createHash('sha512')
    .update(readFileSync(file('thing-1.0.0.tgz')))
    .digest('base64')}`;
  const pin = { name: 'thing', version: '1.0.0', integrity, bytes: 1, wanted: /empty|kept/ };

  await expect(fetchPackage({ ...pin, integrity: 'sha512-' }, {})).rejects.toMatchObject(
    refusal('ADB_ERROR', 'integrity'),
  );
  expect(readdirSync(file('cache'))).toEqual([]);
  const folder = await fetchPackage(pin, {});
  expect([readdirSync(folder, { recursive: true }).sort(), readFileSync(`${folder}/lib/kept`).length]).toEqual([
    ['empty', 'lib', 'lib/kept'],
    513,
  ]);

  file('npm-cli.js', "console.error('offline'); process.exit(1)");
  expect(await fetchPackage(pin, {})).toBe(folder);
  await expect(fetchPackage({ ...pin, version: '2.0.0' }, {})).rejects.toMatchObject(
    refusal('ADB_ERROR', /could not fetch.*offline/s),
  );
});
