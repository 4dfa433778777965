// Builds for Android with the NDK's clang, and with no other tool.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { packageRoot } from '../../addon/package.js';
import type { Ndk } from '../android-tools.js';
import { adbError, type DeviceOptions } from '../options.js';
import { lastWords, runProgram } from '../program.js';

/** Android 10, which the first Quest runs. */
export const API_LEVEL = 29;

export const ABIS = new Map([
  ['arm64-v8a', { triple: 'aarch64-linux-android', prebuilds: 'android-arm64' }],
  ['x86_64', { triple: 'x86_64-linux-android', prebuilds: 'android-x64' }],
]);

export const is32Bit = (abi: string): boolean => /^(armeabi.*|x86)$/.test(abi);

const COMPILE = ['-std=c++17', '-fPIC'];
const LINK = ['-s', '-Wl,--no-undefined'];

/** For one thing that is built, the flags that all builds share, and those that only this one needs. */
export function flagsOf(built: string): { compile: string[]; link: string[] } {
  const groups = JSON.parse(readFileSync(join(packageRoot(), 'native/flags.json'), 'utf8'));
  const shared = (kind: string): string[] =>
    ['all', 'release', 'android', 'standalone', built].flatMap((name) => groups[name][kind] ?? []);
  return {
    compile: [...COMPILE, ...shared('compile'), ...shared('defines').map((name) => `-D${name}`)],
    link: [...LINK, ...shared('link')],
  };
}

/** Names a build by what goes into it: these files of the package, and whatever `more` describes. */
export function buildName(triple: string, files: string[], more: string): string {
  const hash = createHash('sha256').update(JSON.stringify([COMPILE, LINK, API_LEVEL, more]));
  for (const path of files) hash.update(path).update(readFileSync(join(packageRoot(), path)));
  return `${triple}-${hash.digest('hex').slice(0, 16)}`;
}

/** Each job is a list of arguments. Those of one stage run side by side. `what` names the result for the user. */
export async function runClang(
  { ndk, triple, what }: { ndk: Ndk; triple: string; what: string },
  stages: string[][][],
  { signal, onProgress }: DeviceOptions,
): Promise<void> {
  const total = stages.flat().length;
  let done = 0;
  const report = (): void => onProgress?.({ step: `Compiling ${what} with the NDK, once`, share: done++ / total });
  report();
  for (const [...waiting] of stages) {
    const workers = Array.from({ length: availableParallelism() }, async () => {
      for (let args = waiting.shift(); args; args = waiting.shift()) {
        const ended = await runProgram([ndk.compiler, `--target=${triple}${API_LEVEL}`, ...args], { signal });
        if (ended.status !== 0) {
          waiting.length = 0;
          throw adbError(
            `${ndk.compiler} could not compile ${what}. To try another NDK, set ANDROID_NDK_HOME.\n${lastWords(ended)}`,
          );
        }
        report();
      }
    });
    await Promise.allSettled(workers);
    await Promise.all(workers);
  }
}
