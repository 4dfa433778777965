// How often the planner fails to prove a frame of 60 buffers, over shapes that are chosen to be hard.
import { median } from '../dist/esm/base/numbers.js';
import { randomFrame } from '../test/support/frames.js';
import { duration } from './measure.js';
import { timedPlan } from './planner.js';

const SEEDS = 100;
const SHAPES = [
  {},
  { passes: 60, reach: 30, largest: 2_500_000 },
  { passes: 30, reach: 30 },
  { passes: 30, reach: 15, largest: 2_000_000 },
  { passes: 30, reach: 12, smallest: 50_000, largest: 1_500_000 },
  { passes: 20, reach: 10, smallest: 100_000, largest: 1_000_000 },
  { passes: 10, reach: 9, largest: 1_500_000 },
];

/** @returns {import('./measure.js').Row[]} */
export function run() {
  const plans = SHAPES.flatMap((shape) =>
    Array.from({ length: SEEDS }, (_, seed) => timedPlan(randomFrame(seed + 1, 60, shape))),
  );
  const proved = plans.filter(({ optimal }) => optimal).length;
  const gap = Math.max(...plans.map(({ savedBytes, upperBound }) => 1 - savedBytes / upperBound));
  return [
    {
      what: `Planner, ${plans.length} frames of 60 buffers in ${SHAPES.length} shapes`,
      figures: `${duration(median(plans.map(({ ms }) => ms)))}; at worst ${(100 * gap).toFixed(1)}% below the bound`,
      result: `${proved} proved within the 2 s limit`,
      target: 'all',
      met: proved === plans.length,
    },
  ];
}
