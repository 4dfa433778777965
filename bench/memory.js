// Whether memory stays flat over a long run. Each cycle asks about a new pass, so the caches fill and turn over.
import { open } from '../dist/esm/index.js';
import { standinEnvironment } from '../test/support/environment.js';
import { atMost } from './measure.js';

const WARM_UP = 20_000;
const CYCLES = 100_000;

/** @returns {Promise<import('./measure.js').Row[]>} */
export async function run() {
  Object.assign(process.env, standinEnvironment('', { validation: false }));
  const gpu = open({ xr: true, fallback: false });
  const target = { width: 16, height: 16, format: 'rgba8' };
  const output = gpu.createImage(target);
  const resident = [];
  for (let cycle = 1; cycle <= WARM_UP + CYCLES; cycle++) {
    gpu.xr.setTileHint(
      gpu.tileProperties({ width: 1 + (cycle % 400), height: Math.ceil(cycle / 400), color: ['rgba8'] }),
    );
    const memory = gpu.allocateTileMemory(gpu.tileMemoryRequirements(target).size);
    const scene = gpu.createImage({ ...target, tile: { memory } });
    await gpu.submit([
      [
        gpu
          .commands()
          .bindTileMemory(memory)
          .render({ color: [scene] })
          .render({ reads: [scene], color: [output] }),
      ],
    ]);
    memory?.close();
    if (cycle === WARM_UP || cycle === WARM_UP + CYCLES) {
      globalThis.gc?.();
      resident.push(process.memoryUsage.rss() / 2 ** 20);
    }
  }
  gpu.close();
  const [before = NaN, after = NaN] = resident;
  return [
    {
      what: 'Resident memory after 100,000 cycles of query, record and submit',
      figures: `${after.toFixed(1)} MiB; before them ${before.toFixed(1)} MiB`,
      ...atMost(after / before, 1.1, 'as much'),
    },
  ];
}
