// @ts-nocheck: tests are not type-checked, and the benchmark imports this.
// A folder that is laid out as an SDK is, with Debian's builds of the real tools.
import { mkdirSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';

export const BUILD_TOOLS = '/usr/lib/android-sdk/build-tools/debian';

export function makeSdk(folder) {
  const links = {
    'build-tools/34.0.0/aapt2': `${BUILD_TOOLS}/aapt2`,
    'build-tools/34.0.0/zipalign': `${BUILD_TOOLS}/zipalign`,
    'build-tools/34.0.0/lib/apksigner.jar': `${BUILD_TOOLS}/apksigner.jar`,
    // aapt2 wants only its resources.
    'platforms/android-34/android.jar': '/usr/share/android-framework-res/framework-res.apk',
  };
  for (const [path, target] of Object.entries(links)) {
    mkdirSync(dirname(`${folder}/${path}`), { recursive: true });
    symlinkSync(target, `${folder}/${path}`);
  }
}
