// All three calls, in one vitest file. `vitest` runs it on this computer, in software where the driver lacks a call, and
// `tilekit on-device hint.test.ts --xr` runs it on a headset.
import { type GpuImage, open, tileGrid } from 'tilekit';
import { afterAll, expect, test } from 'vitest';

const EYE = { width: 1680, height: 1760, color: ['srgba8'], depth: 'd24s8', samples: 4, views: 2, resolve: true };
const PICTURE = { width: 256, height: 256, format: 'rgba8' };

const gpu = open({ xr: true });
afterAll(() => gpu.close());

test('an eye pass is cut into tiles', () => {
  for (const tile of gpu.tileProperties(EYE)) expect(tileGrid(EYE, tile).count).toBeGreaterThan(1);
});

test("the driver's tiles reach the runtime as its hint", () => {
  const { status, reason } = gpu.xr.setTileHint(gpu.tileProperties(EYE));
  // A computer has no runtime to take it, and tiles that are only modelled are not sent.
  const canSend = gpu.support.hint.available && gpu.support.tiles.source === 'driver';
  expect(status, reason).toBe(canSend || process.platform === 'android' ? 'sent' : 'skipped');
});

// No Quest has tile memory, so there it is emulated.
test.skipIf(!gpu.support.execution.available)(
  'a picture is the same through tile memory',
  async () => {
    const memory = gpu.allocateTileMemory(gpu.tileMemoryRequirements(PICTURE).size);
    const pixelsOf = async (target: GpuImage): Promise<Buffer> => {
      const output = gpu.createImage(PICTURE);
      await gpu.submit([
        [
          gpu
            .commands()
            .bindTileMemory(memory)
            .render({ color: [target] })
            .copy(target, output),
        ],
      ]);
      return Buffer.from(await output.read());
    };
    const ordinary = await pixelsOf(gpu.createImage(PICTURE));
    const onChip = await pixelsOf(gpu.createImage({ ...PICTURE, tile: { memory, offset: 0 } }));
    expect(new Set(ordinary).size).toBeGreaterThan(2);
    expect(onChip.equals(ordinary)).toBe(true);
  },
  60_000,
);
