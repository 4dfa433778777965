import { expect, test } from 'vitest';
import { TileKitError } from '../../lib/index.js';
import { useStandins } from '../support/harness.js';

const standins = useStandins();
const IMAGE = { width: 32, height: 32, format: 'rgba8' };
const PASS = { width: 32, height: 32, color: ['rgba8'] };

/** Reaches every kind of call that the addon makes. */
async function useEverything(options) {
  standins.set('');
  const gpu = standins.open(options, { xr: true, fallback: 'adreno830' });
  gpu.tileProperties({ ...PASS, dynamic: true });
  gpu.xr.setTileHint(gpu.tileProperties(PASS));
  gpu.xr.recommendedResolution({ width: 32, height: 32 });
  const memory = gpu.allocateTileMemory(gpu.tileMemoryRequirements(IMAGE).size);
  const [scene, output] = [gpu.createImage({ ...IMAGE, tile: { memory } }), gpu.createImage(IMAGE)];
  await gpu.submit(
    [
      [
        gpu
          .commands()
          .bindTileMemory(memory)
          .render({ color: [scene], secondary: true })
          .copy(scene, output)
          .dispatch({}),
      ],
    ],
    { timed: true },
  );
  await output.read();
}

test.each([
  ['Vulkan', 'failAt', 25],
  ['Vulkan with the device lost', 'result=-4,failAt', 25],
  ['Vulkan under emulation', 'passive,failAt', 20],
  ['OpenXR', 'xrFailAt', 10],
])('each call of %s fails in turn, with no crash and no leak', async (_, counter, kinds) => {
  const failed = new Set();
  for (let nth = 1; ; nth++) {
    standins.forget();
    await useEverything(`${counter}=${nth}`).catch((error) =>
      expect(error, `${error.stack}`).toBeInstanceOf(TileKitError),
    );
    standins.closeAll();
    standins.expectClean();
    expect(standins.calls('vkDestroyDevice').length, `call ${nth}`).toBe(standins.calls('vkCreateDevice').length);
    expect(standins.calls('vkDestroyInstance').length, `call ${nth}`).toBe(standins.calls('vkCreateInstance').length);
    const { injected } = standins.entries().find((entry) => entry.injected) ?? {};
    if (!injected) break;
    failed.add(injected);
  }
  expect(failed.size, [...failed].join()).toBeGreaterThanOrEqual(kinds);
});
