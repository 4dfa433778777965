// A device behind the stand-in adb, whose Node is this one.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { afterEach, beforeEach, expect, vi } from 'vitest';
import { addonPath } from '../../../lib/addon/load.js';
import { ROOT } from '../../support/environment.js';
import { BIN, scratch, tilekit } from '../../support/harness.js';
import { GAME, installApp, lastLine, stopApps } from './apps.js';

export const ATTACHED = '1WMHH000 device usb:1-1 product:eureka model:Quest_3 device:eureka transport_id:1\n';

/** Starts the command line, and resolves once it has printed `words`. `ended` then tells how it went on. */
export async function startUntil(words, args, options, bin = BIN) {
  const child = spawn(process.execPath, [bin, ...args], { ...options, env: { ...process.env, ...options.env } });
  let output = '';
  const ended = once(child, 'close').then(([status, signal]) => ({ status, signal, output }));
  await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (bytes) => {
        output += bytes;
        if (output.includes(words)) resolve();
      });
    ended.then(() => reject(new Error(`It ended first:\n${output}`)));
  });
  return { child, output, ended };
}

/** The game, as a headset's app, goes on drawing frames. */
export async function expectRunningOn(state) {
  const frame = () => Number(/^frame (\d+)/.exec(lastLine(state))?.[1]);
  const earlier = await vi.waitUntil(frame, { timeout: 60_000 });
  await vi.waitFor(() => expect(frame()).toBeGreaterThan(earlier + 2), { timeout: 60_000 });
}

export function useDevice() {
  const [state, project] = [scratch(), scratch()];
  const script = (name, command) => chmodSync(state(name, `#!/bin/sh\nexec ${command} "$@"\n`), 0o755);
  for (const folder of ['tmp', 'runtime']) mkdirSync(state(folder));
  script('adb', `'${process.execPath}' '${ROOT}test/adb/standins/adb.js'`);
  script('runtime/node', `'${process.execPath}'`);
  copyFileSync(addonPath(), state('runtime/tilekit.node'));
  copyFileSync(`${ROOT}examples/trace.txt`, state('trace.txt'));
  // The project has a bundler, so that none is fetched.
  mkdirSync(project('node_modules'));
  symlinkSync(`${ROOT}node_modules/esbuild`, project('node_modules/esbuild'));
  const env = {
    ADB: state('adb'),
    ANDROID_SERIAL: '',
    STANDIN_ANDROID: state(),
    TILEKIT_ANDROID_RUNTIME: state('runtime'),
    TILEKIT_CACHE: state('cache'),
  };
  const device = {
    state,
    project,
    env,
    /** The variables of the device's shell, which choose its driver. */
    boot: (variables) =>
      state('environment.json', JSON.stringify({ PATH: `${ROOT}test/adb/standins/bin:/usr/bin:/bin`, ...variables })),
    lines: (name) => (existsSync(state(name)) ? readFileSync(state(name), 'utf8').trim().split('\n') : []),
    wipe: () => rmSync(state('tmp/tilekit'), { recursive: true, force: true }),
    tilekit: (args, more, options) => tilekit(args, { cwd: project(), env: { ...env, ...more }, ...options }),
    start: (words, args) => startUntil(words, args, { cwd: project(), env }),
  };
  beforeEach(() => {
    for (const name of ['abi', 'api-level', 'page-size', 'full', 'app', 'profiling', 'calls', 'adb-calls'])
      rmSync(state(name), { force: true });
    for (const name of ['settings', 'settings-locked', 'dialog', 'asleep', 'no-window', 'crashes', 'sockets'])
      rmSync(state(name), { recursive: true, force: true });
    installApp(state(), GAME);
    state('devices', ATTACHED);
    device.boot({});
  });
  afterEach(() => stopApps(state()));
  return device;
}
