import { setImmediate as breathe } from 'node:timers/promises';
import { invalid, TileKitError } from '../base/tilekit-error.js';
import { list, record, show } from '../base/validate.js';
import type { FrameSource } from '../frame/parse/parse.js';
import { Gpu } from '../gpu/gpu.js';
import { obstacleToDensityMap } from '../gpu/pass/density-map.js';
import type { DriverTiles } from '../gpu/tiles/driver-tiles.js';
import { parsePass } from '../model/description/parse-pass.js';
import { type Pass, type PassDescription, passKey } from '../model/description/pass.js';
import { parseSize, type Size, type TileGeometry } from '../model/description/tile.js';
import { TURNIP_DRIVER_ID, TURNIPS_OWN_TILES } from '../model/profiles/built-in.js';
import { countAgreeing, fitLimits, type Observation } from '../model/profiles/fit.js';
import { PROFILE_VERSION, type RecordedPass, type RecordedProfile } from '../model/profiles/recorded-profile.js';
import { recordMemory } from './memory.js';
import { questionsOf } from './questions.js';
import { unlessRefused } from './refusal.js';
import { sweep } from './sweep.js';

export interface ProfileOptions {
  /** More sizes to sweep. */
  sizes?: readonly Size[];
  /** More passes to record as they are. */
  passes?: readonly PassDescription[];
  /** Frames whose own passes and sizes to record, so that each is planned on the profile just as on the driver. */
  frames?: readonly FrameSource[];
  onProgress?(done: number, total: number): void;
}

export interface ProfileResult {
  profile: RecordedProfile;
  /** Of the `total` passes recorded, how many the model gives exactly: with the built-in `device`'s limits, and with the fitted ones. */
  agreement: { total: number; device: string; builtIn: number; fitted: number };
  /** Passes that the device does not support, or that its driver gave no usable answer for. */
  skipped: number;
  /** Those of `passes` and of `frames` that are among them, by name, so that the profile can only model them. */
  unanswered: { pass: string; reason: string }[];
}

/** The driver's answer, or why there is none. It goes round the fallback, so no modelled value can be stored. */
function ask(driver: DriverTiles, pass: Pass): TileGeometry[] | string {
  return unlessRefused(() =>
    driver.ofPass(pass).map(({ tileSize, apronSize, origin }) => ({ tileSize, apronSize, origin })),
  );
}

async function askAll(
  gpu: Gpu,
  driver: DriverTiles,
  asked: PassDescription[],
  onProgress: (done: number, total: number) => void,
): Promise<{ passes: RecordedPass[]; observations: Observation[]; refusals: Map<string, string> }> {
  const descriptions = [
    ...new Map(asked.map((description) => [passKey(parsePass(description)), description])).values(),
  ];
  const passes: RecordedPass[] = [];
  const observations: Observation[] = [];
  const refusals = new Map<string, string>();
  for (const [index, description] of descriptions.entries()) {
    // The GPU may have been closed meanwhile.
    Gpu.internalsOf(gpu);
    const pass = parsePass(description);
    const tiles = ask(driver, pass);
    if (typeof tiles === 'string') refusals.set(passKey(pass), tiles);
    else {
      passes.push({ pass: JSON.parse(JSON.stringify(description)), tiles });
      observations.push({ pass, tileSize: (tiles[0] as TileGeometry).tileSize });
    }
    onProgress(index + 1, descriptions.length);
    await breathe();
  }
  if (passes.length === 0)
    throw new TileKitError(
      'VULKAN_ERROR',
      `The driver answered for no pass, so there is nothing to record. ${[...refusals.values()][0]}`,
    );
  return { passes, observations, refusals };
}

/** Records a real driver's answers as a profile, which `device` and `fallback` then take. */
export async function recordProfile(gpu: Gpu, options: ProfileOptions = {}): Promise<ProfileResult> {
  const { device, tiles: driver, heap: rules } = Gpu.internalsOf(gpu);
  const given = record(options, 'The options', ['sizes', 'passes', 'frames', 'onProgress']);
  const { onProgress = (): void => {} } = options;
  if (typeof onProgress !== 'function') throw invalid(`onProgress must be a function, not ${show(onProgress)}.`);
  const sizes = list(given.sizes, 'sizes', 64, parseSize);
  const extra = list(given.passes, 'passes', 10_000, (pass) => ({ ...(pass as PassDescription) }));
  const frames = list(given.frames, 'frames', 64, (frame) => frame as FrameSource);
  for (const pass of extra) rules.checkReserve(parsePass(pass).reserve);
  if (!device || !driver || !gpu.driver)
    throw new TileKitError(
      'UNSUPPORTED',
      `There is no driver's answer to record, and the model's own are refused. ${gpu.support.tiles.reason}${device?.adapter.driverID === TURNIP_DRIVER_ID ? ` ${TURNIPS_OWN_TILES}` : ''}`,
    );

  const heap = gpu.support.tileMemory.source === 'driver' ? gpu.tileHeap : null;
  const questions = frames.map((frame) => questionsOf(frame, gpu));
  const own = [
    ...extra.map((pass, index) => ({ name: `passes[${index}]`, pass })),
    ...questions.flatMap(({ passes }) => passes),
  ].map(({ name, pass }) => ({ name, pass: heap ? pass : { ...pass, reserve: undefined } }));
  const asked = [...own.map(({ pass }) => pass), ...sweep(heap, sizes, !obstacleToDensityMap(device))];
  const memory =
    heap &&
    recordMemory(
      rules,
      questions.flatMap(({ resources }) => resources),
    );
  const { passes, observations, refusals } = await askAll(gpu, driver, asked, onProgress);
  const unanswered = own.flatMap(({ name, pass }) => {
    const reason = refusals.get(passKey(parsePass(pass)));
    return reason === undefined ? [] : [[name, { pass: name, reason }] as const];
  });

  const limits = fitLimits(observations, gpu.profile);
  const figures = heap && {
    size: heap.size,
    alignment: heap.alignment,
    queueSubmitBoundary: heap.queueSubmitBoundary,
    tileBufferTransfers: heap.tileBufferTransfers,
  };
  return {
    profile: {
      format: 'tilekit-profile',
      version: PROFILE_VERSION,
      driver: { ...gpu.driver },
      limits,
      heap: figures,
      ...(memory && { memory }),
      passes,
    },
    agreement: {
      total: passes.length,
      device: gpu.profile.name,
      builtIn: countAgreeing(observations, gpu.profile),
      fitted: countAgreeing(observations, limits),
    },
    skipped: refusals.size,
    unanswered: [...new Map(unanswered).values()],
  };
}
