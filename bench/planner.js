// The planner against HiGHS, and on frames too large to prove.
import { median } from '../dist/esm/base/numbers.js';
import { planFrame } from '../dist/esm/pure.js';
import { greedySaving, randomFrame } from '../test/support/frames.js';
import { highsSaving } from '../test/support/highs.js';
import { asFast, duration, elapsedMs } from './measure.js';

const SIZES = [10, 20, 30, 40, 50, 60];
const SEEDS = [1, 2, 3, 4, 5];

/**
 * @param {import('../dist/esm/pure.js').Frame} frame
 * @returns {import('../dist/esm/pure.js').Plan & { ms: number }}
 */
export function timedPlan(frame) {
  const start = performance.now();
  return { ...planFrame(frame, { device: 'adreno830' }), ms: performance.now() - start };
}

/** @returns {import('./measure.js').Row} */
function againstHighs() {
  const frames = SIZES.flatMap((size) => SEEDS.map((seed) => randomFrame(seed, size)));
  // Both are warmed up on a frame that is not measured.
  for (const solve of [timedPlan, highsSaving]) solve(randomFrame(0, 30));
  const results = frames.map((frame) => {
    const { savedBytes, optimal, ms } = timedPlan(frame);
    let same = false;
    const highs = elapsedMs(() => {
      same = highsSaving(frame) === savedBytes && optimal;
    });
    return { ms, highs, same };
  });
  const spread = (/** @type {number[]} */ times) =>
    `${duration(median(times))}, at most ${duration(Math.max(...times))}`;
  const same = results.filter((result) => result.same).length;
  const { result, target, met } = asFast(median(results.map(({ ms, highs }) => highs / ms)), 10);
  return {
    what: `Planner, ${frames.length} frames of 10 to 60 buffers`,
    figures: `${spread(results.map(({ ms }) => ms))}; HiGHS ${spread(results.map(({ highs }) => highs))}`,
    result: `${same} the same optimum; ${result}`,
    target,
    met: met && same === frames.length,
  };
}

/** @returns {import('./measure.js').Row[]} */
export function run() {
  const frame = randomFrame(1, 600);
  const { savedBytes, upperBound, ms } = timedPlan(frame);
  const gain = savedBytes / greedySaving(frame);
  return [
    againstHighs(),
    {
      what: 'Planner, 600 buffers',
      figures: `${duration(ms)}; ${((100 * savedBytes) / upperBound).toFixed(1)}% of the bound`,
      result: `${gain.toFixed(3)}× greedy's saving`,
      target: '1× within the 2 s limit',
      met: gain >= 1 && ms <= 2000,
    },
  ];
}
