// For `--xr`, a job runs as the user of tilekit's own app, in a copy of tilekit's folder that is within the app's.
import { createHash, randomUUID } from 'node:crypto';
import { statSync } from 'node:fs';
import { withScratch } from '../folders.js';
import type { Adb } from '../link/adb.js';
import { adbError, type DeviceOptions, fullDisk } from '../options.js';
import { lastWords } from '../program.js';
import { DEVICE_ROOT } from '../runtime/installation.js';
import type { DeviceFacts } from '../runtime/runtime.js';
import { type Site, shellSite } from '../site.js';

/** As in native/android/AndroidManifest.xml. */
export const OWN_APP = 'dev.tilekit.runner';

export const UNINSTALL = `\`adb uninstall ${OWN_APP}\``;

/** A device may ask its user about an install, and waits for the answer. */
const INSTALL_SECONDS = 120;

/**
 * The app has one process, so jobs and installs take turns. The lock is on the shell's input, since mksh passes no other
 * file that it opens on to flock, and it goes with the shell.
 */
const takeTurn = (onWait: string): string[] => [
  `mkdir -p ${DEVICE_ROOT}`,
  `exec <${DEVICE_ROOT}`,
  `flock -n 0 || { ${onWait}; flock 0; }`,
];

const asApp = (script: string): string => `run-as ${OWN_APP} sh -c "${script}"`;

function whyNotInstalled(said: string): Error {
  if (/INSUFFICIENT_STORAGE|No space left/.test(said)) return fullDisk();
  if (said.includes('UPDATE_INCOMPATIBLE'))
    return adbError(
      `The device has tilekit's app under another signing key, from another computer or from before the cache was cleared. Run ${UNINSTALL}, which loses nothing, and try again.`,
    );
  const words = lastWords({ stdout: said, stderr: '' });
  return adbError(
    `Android did not install tilekit's app. Unlock the device, answer any question that it shows, and allow installs over USB.${words && ` It said: ${words}`}`,
  );
}

async function install(
  adb: Adb,
  shell: Site,
  folder: string,
  facts: DeviceFacts,
  options: DeviceOptions,
): Promise<void> {
  const apk = `${DEVICE_ROOT}/app-${randomUUID()}.apk`;
  const { buildApk } = await import('./apk.js');
  try {
    await withScratch(async (scratch) => {
      const built = await buildApk(facts, scratch, options);
      if (!(await adb.shell(`touch -c ${shell.folder}; ls -d ${shell.folder} 2>/dev/null; true`)).trim())
        await shell.install(adb, facts, options);
      options.onProgress?.({ step: "Installing tilekit's app, once" });
      await adb.push(built, apk);
    });
    const steps = [
      // The folders of jobs that are running there come and go.
      `parts=$(ls -d ${shell.folder}/* | grep -v /run-)`,
      `chmod a+x ${DEVICE_ROOT} ${shell.folder} && chmod -R a+rX $parts`,
      `timeout ${INSTALL_SECONDS} pm install -r ${apk}`,
      asApp(`rm -rf files; mkdir -p files/partial && cp -R $(echo $parts) files/partial && mv files/partial ${folder}`),
    ].join(' && ');
    // Another run may have been quicker.
    const script = `{ ${asApp(`test -d ${folder}`)} 2>/dev/null || { ${steps}; }; } </dev/null 2>&1 && echo tilekit-installed; true`;
    const said = await adb.shell([...takeTurn('true'), script].join('; '));
    if (!said.includes('tilekit-installed')) throw whyNotInstalled(said);
    options.onNote?.(`Installed tilekit's app on the device. ${UNINSTALL} removes it.`);
  } finally {
    await adb.tidy(`rm -f ${apk}`);
  }
}

export function appSite(): Site {
  const shell = shellSite();
  const loader = process.env.TILEKIT_OPENXR_ANDROID;
  const { size, mtimeMs } = (loader && statSync(loader, { throwIfNoEntry: false })) || {};
  // The folder goes with the app, and is made last, so one of this name shows that the app is the right one too.
  const folder = `files/${createHash('sha256').update(`${shell.folder} ${loader} ${size} ${mtimeMs}`).digest('hex').slice(0, 16)}`;
  return {
    opening: (onWait) => [...takeTurn(onWait), `home=$(${asApp('pwd')} </dev/null 2>/dev/null)`],
    folder: `$home/${folder}`,
    asOwner: asApp,
    clearing: [`am force-stop ${OWN_APP} </dev/null`],
    install: (adb, facts, options) => install(adb, shell, folder, facts, options),
  };
}
