// @ts-nocheck: tests are not type-checked, and the benchmark imports this.
// The apps of a test device, as the programs in bin/ keep them: each is a folder in `apps`, within the device's state.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { STANDINS } from '../../support/environment.js';

export const GAME = 'com.example.game';

/** The options of an app that is test/standins/android/headset.cc. */
export const headsetApp = (words = '') => ({ start: `exec '${STANDINS}/headset_app' ${words}` });

/** What tilekit could have left on a device: its settings, and the files in the game's folder. */
export function traces(state) {
  const names = (folder) => (existsSync(`${state}/${folder}`) ? readdirSync(`${state}/${folder}`) : []);
  const settings = names('settings').map((key) => [key, readFileSync(`${state}/settings/${key}`, 'utf8').trim()]);
  return { settings: Object.fromEntries(settings), files: names(`apps/${GAME}/data`) };
}

/** As another tool may have left them. */
export const EARLIER = { enable_gpu_debug_layers: '0', gpu_debug_layers: `it's "$(reboot)" *` };

export function putSettings(state, settings) {
  mkdirSync(`${state}/settings`, { recursive: true });
  for (const [key, value] of Object.entries(settings)) writeFileSync(`${state}/settings/${key}`, `${value}\n`);
}

/** The last that the game has printed. */
export const lastLine = (state) => readFileSync(`${state}/apps/${GAME}/log`, 'utf8').trim().split('\n').at(-1);

/** `start` is the script that becomes the app's process. As a store build for a Quest, it has no LAUNCHER activity. */
export function installApp(state, name, options = {}) {
  const { start = 'exec sleep 120', activity = '.Main$Vr', category = 'INFO', abi = 'x86_64' } = options;
  const folder = `${state}/apps/${name}`;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(`${folder}/data`, { recursive: true });
  for (const [file, text] of Object.entries({ activity, category, abi })) writeFileSync(`${folder}/${file}`, text);
  if (options.debuggable !== false) writeFileSync(`${folder}/debuggable`, '');
  writeFileSync(`${folder}/start`, `#!/bin/sh\n${start}\n`, { mode: 0o755 });
  return folder;
}

/** For a device whose processes are this machine's. */
export function stopApps(state) {
  for (const name of readdirSync(`${state}/apps`)) {
    try {
      process.kill(Number.parseInt(readFileSync(`${state}/apps/${name}/pid`, 'utf8'), 10), 'SIGKILL');
    } catch {
      // It is not running.
    }
  }
}
