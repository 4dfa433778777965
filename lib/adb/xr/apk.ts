// Builds and signs the APK of tilekit's own app.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync, zipSync } from 'fflate';
import { packageRoot } from '../../addon/package.js';
import { type ApkTools, findApkTools } from '../android-tools.js';
import { cached } from '../folders.js';
import { adbError, type DeviceOptions } from '../options.js';
import { lastWords, runProgram } from '../program.js';
import { APP_LIBRARY } from '../runtime/compile.js';
import { type DeviceFacts, runtimeFor } from '../runtime/runtime.js';
import { fetchLoader, LOADER, loaderIn } from './openxr-loader.js';

/** The key guards nothing but updates of this app, so it has the password of Android's own debug keys. */
const PASSWORD = 'android';

async function run(words: string[], { signal }: DeviceOptions): Promise<void> {
  const ended = await runProgram(words, { signal });
  if (ended.status !== 0) throw adbError(`${words[0]} could not build tilekit's app.\n${lastWords(ended)}`);
}

async function signingKey({ keytool }: ApkTools, options: DeviceOptions): Promise<string> {
  const kind = '-alias tilekit -keyalg RSA -keysize 2048 -validity 10000 -dname CN=tilekit -storetype PKCS12'.split(
    ' ',
  );
  const folder = await cached('signing-key', (folder) =>
    run([keytool, '-genkeypair', '-keystore', join(folder, 'key.p12'), '-storepass', PASSWORD, ...kind], options),
  );
  return join(folder, 'key.p12');
}

/** By their names in the APK, from which Android unpacks only `lib*.so`. */
async function libraries(facts: DeviceFacts, options: DeviceOptions): Promise<Map<string, Uint8Array>> {
  const runtime = await runtimeFor(facts, options);
  const missing = ['libnode.so', APP_LIBRARY].find((name) => !runtime.has(name));
  if (missing)
    throw adbError(
      `--xr needs a ${missing}, and there is none in ${process.env.TILEKIT_ANDROID_RUNTIME ?? 'the prebuilds for Android'}. Add it, or do without that folder, so that the NDK builds one.`,
    );
  const paths = [...runtime].filter(([name]) => /^lib(?!VkLayer)[^/]*\.so$/.test(name));
  paths.push(['libtilekit.so', runtime.get('tilekit.node') as string]);
  const loader = process.env.TILEKIT_OPENXR_ANDROID || runtime.get(LOADER) || (await fetchLoader(options));
  const files = new Map<string, Uint8Array>(paths.map(([name, path]) => [name, readFileSync(path)]));
  return files.set(LOADER, loaderIn(loader, facts.abi));
}

/** Gives its path within `scratch`. */
export async function buildApk(facts: DeviceFacts, scratch: string, options: DeviceOptions): Promise<string> {
  // The tools are sought before any long download.
  const tools = findApkTools();
  const files = [...(await libraries(facts, options))].map(([name, bytes]) => [`lib/${facts.abi}/${name}`, bytes]);
  options.onProgress?.({ step: "Building and signing tilekit's app, once" });
  const [linked = '', filled = '', apk = ''] = ['linked', 'filled', 'tilekit'].map((name) =>
    join(scratch, `${name}.apk`),
  );
  const manifest = join(packageRoot(), 'native/android/AndroidManifest.xml');
  // The flag lets an aapt2 that is older than <queries> pass it.
  await run(
    [tools.aapt2, 'link', '--warn-manifest-validation', '-I', tools.androidJar, '--manifest', manifest, '-o', linked],
    options,
  );
  // Android demands that resources.arsc is not compressed, and adb sends the rest sooner than it could be.
  writeFileSync(filled, zipSync({ ...unzipSync(readFileSync(linked)), ...Object.fromEntries(files) }, { level: 0 }));
  await run([tools.zipalign, '-p', '4', filled, apk], options);
  const key = ['--ks', await signingKey(tools, options), '--ks-pass', `pass:${PASSWORD}`];
  await run([tools.java, '-jar', tools.apksignerJar, 'sign', ...key, apk], options);
  return apk;
}
