// The parts of --xr that need no device. test/platforms/adb.test.js has the rest.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { zipSync } from 'fflate';
import { afterEach, expect, test, vi } from 'vitest';
import { findApkTools } from '../../lib/adb/android-tools.js';
import { fetchLoader, loaderIn } from '../../lib/adb/xr/openxr-loader.js';
import { compile } from '../support/cpp.js';
import { ROOT } from '../support/environment.js';
import { refusal, scratch, spawn, thrown } from '../support/harness.js';

const file = scratch();
afterEach(() => [vi.unstubAllEnvs(), vi.unstubAllGlobals()]);

test("the OpenXR headers that stand in for Khronos's under the NDK have its layouts, values and functions", () => {
  const own = `${ROOT}native/android/include`;
  const text = readdirSync(`${own}/openxr`)
    .map((name) => readFileSync(`${own}/openxr/${name}`, 'utf8'))
    .join('');
  const members = [...text.matchAll(/^struct (\w+) \{([^}]*)\}/gm)].flatMap(([, type, body]) =>
    [...body.matchAll(/(\w+)(?:\[\w+\])?[,;]/g)].map(
      ([, name]) => `Show<decltype(${type}::${name})>(offsetof(${type}, ${name}) * 1000 + sizeof(${type}));`,
    ),
  );
  const values = [...text.matchAll(/\b(XR_\w+) = /g)].map(([, name]) => `Show<int>(${name});`);
  const functions = [...text.matchAll(/using (PFN_\w+)/g)].map(([, name]) => `Show<${name}>(0);`);
  const lines = [...members, ...values, ...functions, 'Show<int>(XR_MAKE_VERSION(1, 2, 3));'];
  const source = file(
    'layouts.cc',
    `#include <cstdio>\n#include "openxr/declarations.h"
    template <typename T> void Show(unsigned long value) { std::printf("%s %lu\\n", __PRETTY_FUNCTION__, value); }
    int main() { ${lines.join('\n')} }`,
  );
  const [ours, theirs] = [[`-I${own}`], []].map((headers) => {
    compile(...headers, `-I${ROOT}native`, source, '-o', file('layouts'));
    // Khronos makes two structures of the second Vulkan extension aliases of the first's.
    return spawn(file('layouts'), []).stdout.replaceAll('Vulkan2KHR', 'VulkanKHR').trim().split('\n');
  });
  expect([ours.length > 100, ours]).toEqual([true, theirs]);
});

const UNITY = 'Programs/Unity/Hub/Editor/6000.0.1f1/Editor/Data/PlaybackEngines/AndroidPlayer';

/** A Windows computer, since there no JDK of this machine's is found. */
function computer(name, { ndk, sdk, jdk }, without = /^$/) {
  const tools = ['aapt2.exe', 'zipalign.exe', 'lib/apksigner.jar'];
  const paths = [
    `${ndk}/source.properties`,
    ...['9.0.0', '34.0.0'].flatMap((version) => tools.map((tool) => `${sdk}/build-tools/${version}/${tool}`)),
    `${sdk}/platforms/android-34/android.jar`,
    ...['java', 'keytool'].map((tool) => `${jdk}/bin/${tool}.exe`),
  ];
  for (const path of paths.filter((path) => !without.test(path))) {
    mkdirSync(dirname(file(`${name}/${path}`)), { recursive: true });
    file(`${name}/${path}`, '');
  }
  const env = { ProgramFiles: file(`${name}/Programs`), NDKROOT: file(`${name}/sdk/ndk/27.0.1`) };
  return { platform: 'win32', home: file(name), env };
}

const UNREAL = { ndk: 'sdk/ndk/27.0.1', sdk: 'sdk', jdk: 'Programs/Android/Android Studio/jbr' };

test.each([
  ['Unreal', UNREAL],
  ['Unity', { ndk: `${UNITY}/NDK`, sdk: `${UNITY}/SDK`, jdk: `${UNITY}/OpenJDK` }],
])("the newest build tools and the JDK are found beside %s's NDK", (name, kits) => {
  expect(findApkTools(computer(name, kits))).toMatchObject({
    aapt2: file(`${name}/${kits.sdk}/build-tools/34.0.0/aapt2.exe`),
    androidJar: file(`${name}/${kits.sdk}/platforms/android-34/android.jar`),
    keytool: file(`${name}/${kits.jdk}/bin/keytool.exe`),
  });
});

test.each([
  ['zipalign', /no build tools.*Build-Tools/],
  ['android.jar', /no android.jar.*SDK Platform/],
  ['keytool', /no JDK.*JAVA_HOME/],
])('a computer without %s is told what to install', (tool, message) => {
  expect(thrown(() => findApkTools(computer(tool, UNREAL, new RegExp(tool))))).toMatchObject(
    refusal('ADB_ERROR', message),
  );
});

const ARM64_LIBRARY = Buffer.from(`${'\x7fELF'.padEnd(18, '\0')}\xb7\0`, 'latin1');
const AAR = zipSync({ 'jni/arm64-v8a/libopenxr_loader.so': ARM64_LIBRARY });

test('the loader is used only if it has its pinned hash, and is then not fetched again', async () => {
  vi.stubEnv('TILEKIT_CACHE', file('cache'));
  const pin = {
    name: 'loader',
    url: 'test:loader.aar',
    sha256: createHash('sha256').update(AAR).digest('hex'),
    bytes: 1,
  };
  const fetched = (answer) => {
    vi.stubGlobal('fetch', async () => answer());
    return fetchLoader({}, pin);
  };
  const offline = () => Promise.reject(new TypeError('fetch failed', { cause: new Error('ENOTFOUND') }));
  for (const [answer, message] of [
    [offline, /ENOTFOUND. Check the network, or download test:loader.aar.*TILEKIT_OPENXR_ANDROID/],
    [() => new Response('', { status: 503 }), 'answered 503'],
    [() => new Response("a hotel's login page"), 'pinned SHA-256'],
  ])
    await expect(fetched(answer)).rejects.toMatchObject(refusal('ADB_ERROR', message));
  expect(readdirSync(file('cache'))).toEqual([]);
  const path = await fetched(() => new Response(AAR));
  expect([await fetched(offline), Buffer.from(loaderIn(path, 'arm64-v8a'))]).toEqual([path, ARM64_LIBRARY]);
});

test.each([
  ['other.aar', AAR, 'holds no jni/x86_64'],
  ['torn.aar', AAR.subarray(0, 40), 'cannot be read'],
  ['other.so', ARM64_LIBRARY, 'another processor'],
  ['page.so', '<html>', 'neither an AAR nor a library'],
])('%s is refused as the loader', (name, contents, message) => {
  expect(thrown(() => loaderIn(file(name, contents), 'x86_64'))).toMatchObject(refusal('ADB_ERROR', message));
});
