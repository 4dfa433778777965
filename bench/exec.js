// What `tilekit exec` costs a program that makes 2,000 draws a frame, each with its own descriptors and constants.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { median } from '../dist/esm/base/numbers.js';
import { prepareCaptureTools } from '../scripts/platforms/captures.js';
import { needSystemPackages } from '../scripts/support/packages.js';
import { CLIENT, clientShaders } from '../test/exec/client.js';
import { PLAIN, ROOT } from '../test/support/environment.js';
import { atMost, duration, race } from './measure.js';

const BIN = `${ROOT}dist/cjs/cli/bin.js`;
const EXEC = [BIN, 'exec', '--', CLIENT];
/** Debian's Chromium brings Khronos's null driver, with a loader and a validation layer that are as new. */
const CHROMIUM = '/usr/lib/chromium';
const NULL_FRAMES = 500;
const FRAMES = 300;
const WARM_UP = 1000;
const LONG_RUN = 10_000;
/** Otherwise lavapipe returns its memory to the kernel after some frames and not others, which can double its time. */
const STEADY_MALLOC = {
  GLIBC_TUNABLES: 'glibc.malloc.trim_threshold=1073741824:glibc.malloc.mmap_threshold=33554432',
};
/** V8 doubles its young generation up to this size over some minutes, which would pass for a leak. */
const FULL_NURSERY = '--min-semi-space-size=16';

/**
 * Each frame draws to an image, and samples that in every draw of a second pass.
 * @param {boolean} tiled Whether the extensions are enabled, and the image is in tile memory.
 * @param {number} frames
 * @param {string} after Steps for the end of each frame.
 * @returns {string}
 */
function script(tiled, frames, after = '') {
  const start = tiled ? 'open; memory heap; image scene in=heap' : 'open plain; image scene';
  const frame = `begin; ${tiled ? 'bind heap;' : ''} pass scene; end; set scene; pass out; draw count=2000; end; submit`;
  return `${start}; image out; repeat count=${frames}; ${frame}; ${after}`;
}

/**
 * @param {NodeJS.ProcessEnv} env
 * @returns {Promise<{ own: number[], program: number[] }>} The resident MiB of each, after every thousand frames.
 */
async function residentMemory(env) {
  // One frame more, so that both are still there to be measured.
  const tilekit = spawn(
    process.execPath,
    [FULL_NURSERY, ...EXEC, script(true, WARM_UP + LONG_RUN + 100, 'say frame')],
    { env },
  );
  const resident = (/** @type {unknown} */ pid) =>
    Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024;
  /** @type {{ own: number[], program: number[] }} */
  const readings = { own: [], program: [] };
  let frames = 0;
  for await (const _ of createInterface(tilekit.stdout)) {
    if (++frames % WARM_UP !== 0) continue;
    const program = readFileSync(`/proc/${tilekit.pid}/task/${tilekit.pid}/children`, 'utf8').trim();
    readings.own.push(resident(tilekit.pid));
    readings.program.push(resident(program));
  }
  return readings;
}

/**
 * With no pixels drawn, all of the time is the layers'.
 * @param {string} folder
 * @param {NodeJS.ProcessEnv} given
 * @returns {import('./measure.js').Row[]}
 */
function onNullDriver(folder, given) {
  const what = `\`exec --save\` of ${NULL_FRAMES} frames of 2,000 draws on Khronos's null driver`;
  const tools = prepareCaptureTools();
  if ('skipped' in tools) return [{ what, figures: 'not measured', result: tools.skipped }];
  needSystemPackages('test');
  const ICD = { library_path: `${CHROMIUM}/libVkICD_mock_icd.so`, api_version: '1.4.309' };
  writeFileSync(`${folder}/null.json`, JSON.stringify({ file_format_version: '1.0.1', ICD }));
  const env = {
    ...given,
    VK_ICD_FILENAMES: `${folder}/null.json`,
    LD_LIBRARY_PATH: CHROMIUM,
    GFXRECON_CAPTURE_FILE: `${folder}/calls.gfxr`,
    GFXRECON_CAPTURE_FILE_TIMESTAMP: 'false',
  };
  // That driver claims every extension, so a profile must answer in its place.
  /** @type {(...flags: string[]) => () => unknown} */
  const underExec =
    (...flags) =>
    () =>
      execFileSync(
        process.execPath,
        [BIN, 'exec', '--device', 'adreno830', ...flags, '--', CLIENT, script(true, NULL_FRAMES)],
        { env, stdio: 'pipe' },
      );
  /** @type {(layer: string) => () => unknown} */
  const under = (layer) => () =>
    execFileSync(CLIENT, [script(false, NULL_FRAMES)], { env: { ...env, VK_INSTANCE_LAYERS: layer }, stdio: 'ignore' });
  const [saved = NaN, captured = NaN, watched = NaN, validated = NaN] = race(
    5,
    underExec('--save', `${folder}/calls.jsonl.gz`),
    under('VK_LAYER_LUNARG_gfxreconstruct'),
    underExec(),
    under('VK_LAYER_KHRONOS_validation'),
  );
  const draws = Math.round((NULL_FRAMES * 2000) / saved);
  return [
    {
      what,
      figures: `${duration(saved)}, or ${(draws * 1000).toLocaleString('en')} draws a second; under GFXReconstruct ${duration(captured)}`,
      ...atMost(saved / captured, 1.5),
    },
    {
      what: 'The same without `--save`',
      figures: `${duration(watched)}; under Khronos's validation ${duration(validated)}`,
      ...atMost(watched / validated, 0.5),
    },
  ];
}

/**
 * @param {string} folder
 * @returns {Promise<import('./measure.js').Row[]>}
 */
export async function run(folder) {
  const env = { ...process.env, ...PLAIN, ...STEADY_MALLOC, ...clientShaders(folder) };
  /** @type {(tiled: boolean) => () => unknown} */
  const underExec = (tiled) => () => {
    // A run that enables neither extension checks nothing, and so exits with 1.
    const { status, stderr } = spawnSync(process.execPath, [...EXEC, script(tiled, FRAMES)], { env });
    if (status !== Number(!tiled)) throw new Error(`${stderr}`);
  };
  /** @type {(layers: string) => () => unknown} */
  const under = (layers) => () =>
    execFileSync(CLIENT, [script(false, FRAMES)], { env: { ...env, VK_INSTANCE_LAYERS: layers } });
  const [watched = NaN, validated = NaN, unwatched = NaN, bare = NaN] = race(
    5,
    underExec(true),
    under('VK_LAYER_KHRONOS_validation'),
    underExec(false),
    under(''),
  );
  const { own, program } = await residentMemory(env);
  const [before = NaN, after = NaN, start = NaN] = [own[0], own.at(-1), program[0]];
  // On busy cores lavapipe takes some 37 MiB more in one step, with or without a layer. A leak would show in every step.
  const growth = median(program.slice(1).map((size, at) => size - (program[at] ?? NaN)));
  return [
    ...onNullDriver(folder, env),
    {
      what: `\`exec\` of ${FRAMES} frames of 2,000 draws on lavapipe, from start to report`,
      figures: `${duration(watched)}; under Khronos's validation ${duration(validated)}`,
      ...atMost(watched / validated, 1),
    },
    {
      what: 'The same, with neither extension enabled',
      figures: `${duration(unwatched)}; with no layer ${duration(bare)}`,
      ...atMost(unwatched / bare, 1.1),
    },
    {
      what: 'Resident memory of `exec` after 10,000 such frames',
      figures: `${after.toFixed(1)} MiB; before them ${before.toFixed(1)} MiB`,
      ...atMost(after / before, 1.1, 'as much'),
    },
    {
      what: 'That of its program, at the median growth of 1,000 frames',
      figures: `${growth.toFixed(2)} MiB more each time; at first ${start.toFixed(1)} MiB`,
      ...atMost(1 + (growth * (program.length - 1)) / start, 1.1, 'as much'),
    },
  ];
}
