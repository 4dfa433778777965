// On the device of `test:platforms -- adb`: a warm `tiles --adb`, against the same command and driver on this computer,
// and the memory that it takes to move a file.
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { prepareAdb } from '../scripts/platforms/adb.js';
import { startDevice } from '../test/platforms/android/device.js';
import { makeNdk } from '../test/platforms/android/ndk.js';
import { ROOT, standinEnvironment } from '../test/support/environment.js';
import { atMost, duration, race } from './measure.js';

const BIN = `${ROOT}dist/cjs/cli/bin.js`;
const TILES = [BIN, 'tiles'];
const MEGABYTES = [30, 300];

/** Keeps the status of the command's own process, which holds its peak memory. */
const PEAK = "process.on('exit', () => fs.writeFileSync('own-status', fs.readFileSync('/proc/self/status')));";
/** The job's own process is the script's parent. It sends this file last, and so has by then passed all the rest. */
const COPY = `const fs = require('node:fs'); fs.copyFileSync('in.bin', 'out.bin');
  fs.symlinkSync('/proc/' + process.ppid + '/status', 'status');`;

/**
 * Pushes a file, and pulls its copy.
 * @param {string} folder
 * @param {NodeJS.ProcessEnv} env
 * @returns {import('./measure.js').Row[]}
 */
function transfers(folder, env) {
  writeFileSync(`${folder}/peak.cjs`, `const fs = require('node:fs'); ${PEAK}`);
  writeFileSync(`${folder}/copy.cjs`, COPY);
  symlinkSync(`${ROOT}node_modules`, `${folder}/node_modules`);
  const words = 'on-device copy.cjs --push in.bin --pull out.bin --pull status'.split(' ');
  const peaks = MEGABYTES.map((megabytes) => {
    writeFileSync(`${folder}/in.bin`, randomBytes(megabytes * 1e6));
    execFileSync(process.execPath, ['-r', './peak.cjs', BIN, ...words], { cwd: folder, env, stdio: 'pipe' });
    return ['status', 'own-status'].map((name) =>
      Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`${folder}/${name}`, 'utf8'))?.[1]),
    );
  });
  return ['device', 'computer'].map((side, index) => {
    const [small = NaN, large = NaN] = peaks.map((pair) => (pair[index] ?? NaN) / 1024);
    return {
      what: `Pushing and pulling ${MEGABYTES[1]} MB: peak memory on the ${side}`,
      figures: `${large.toFixed(0)} MiB; for ${MEGABYTES[0]} MB ${small.toFixed(0)} MiB`,
      ...atMost(large / small, 1.5, 'as much'),
    };
  });
}

/**
 * @param {string} folder
 * @returns {Promise<import('./measure.js').Row[]>}
 */
export async function run(folder) {
  const what = '`tilekit tiles --adb`, warm';
  const part = prepareAdb();
  if ('skipped' in part) return [{ what, figures: 'not measured', result: part.skipped }];
  makeNdk(`${folder}/ndk`);
  const device = await startDevice(`${folder}/device`);
  try {
    const remote = {
      PATH: process.env.PATH,
      ADB: device.adb,
      ANDROID_NDK_HOME: `${folder}/ndk`,
      TILEKIT_CACHE: `${folder}/cache`,
    };
    /** @type {(env: NodeJS.ProcessEnv, ...more: string[]) => () => unknown} */
    const tiles =
      (env, ...more) =>
      () =>
        execFileSync(process.execPath, [...TILES, ...more], { env, stdio: 'pipe' });
    // The first run needs npm's settings. The others have few variables, since some slow every start of Node.
    tiles({ ...process.env, ...remote }, '--adb')();
    const [there = NaN, here = NaN] = race(
      15,
      tiles(remote, '--adb'),
      tiles(standinEnvironment('', { validation: false })),
    );
    return [
      { what, figures: `${duration(there)}; without \`--adb\` ${duration(here)}`, ...atMost(there / here, 3) },
      ...transfers(folder, remote),
    ];
  } finally {
    device.stop();
  }
}
