// @ts-nocheck: tests are not type-checked, and the benchmark imports this.
// The apps of a test device, as the programs in bin/ keep them: each is a folder in `apps`, within the device's state.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';

export const GAME = 'com.example.game';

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
