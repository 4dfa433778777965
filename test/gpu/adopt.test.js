import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { adopt, runChecks } from '../../lib/index.js';
import { ROOT } from '../support/environment.js';
import { refusal, spawn, thrown, useStandins } from '../support/harness.js';
import { nullDriver, TAGGED } from '../support/null-driver.js';

const standins = useStandins();
const HOST = `${ROOT}/out/dev/host.node`;
const PASS = { width: 1440, height: 1584, color: ['srgba8'] };
const TILE = { tileSize: { width: 96, height: 64, depth: 1 } };

function startHost() {
  standins.set('');
  const host = createRequire(import.meta.url)(HOST).start();
  standins.keep({ close: host.stop });
  return host;
}
const keep = (options) => standins.keep(adopt(options));

describe('handles', () => {
  test('arrive whole, with the top byte set', () => {
    const { library, vulkan } = nullDriver();
    const gpu = keep({ vulkan, fallback: false });
    expect(gpu.framebufferTileProperties(TAGGED.framebuffer)).toMatchObject([
      { tileSize: { width: 384, height: 256, depth: 2 }, source: 'driver' },
    ]);
    gpu.cmdBindTileMemory(TAGGED.commandBuffer, TAGGED.memory);
    const arrived = new BigUint64Array(4);
    library.func('void nullDriverLastHandles(void *)')(arrived);
    expect([...arrived]).toEqual(Object.values(TAGGED));
    expect(gpu.handles).toMatchObject({ instance: vulkan.instance, device: vulkan.device, queue: null });
  });

  test.each([1234, -1n, 0n, 2n ** 64n, '0x10', undefined])('%s is refused', (handle) => {
    const { vulkan } = nullDriver();
    const gpu = keep({ vulkan });
    for (const use of [
      () => adopt({ vulkan: { ...vulkan, device: handle } }),
      () => adopt({ xr: { instance: 1n, session: handle, extensions: [] } }),
      () => gpu.framebufferTileProperties(handle),
      () => gpu.cmdBindTileMemory(handle, null),
      () => gpu.cmdBindTileMemory(1n, handle),
    ])
      expect(thrown(use)).toMatchObject(refusal('INVALID_ARGUMENT', 'unsigned 64-bit bigint'));
  });
});

describe("a host's objects", () => {
  test('are never destroyed, and what tilekit made on them is', () => {
    const { vulkan, xr } = startHost();
    const gpu = adopt({ vulkan, xr });
    const memory = gpu.allocateTileMemory(40_960);
    const buffer = gpu.createBuffer({ bytes: 16, tile: { memory } });
    expect([memory.handle >> 56n, typeof buffer.handle]).toEqual([0xb4n, 'bigint']);
    gpu.close();
    expect([...standins.calls('vkDestroyDevice'), ...standins.calls('xrDestroyInstance')]).toEqual([]);
    standins.closeAll();
    expect(standins.calls('vkDestroyDevice')).toMatchObject([{ leaked: 0 }]);
  });

  test('Vulkan alone queries and skips the hint, and OpenXR alone hints', () => {
    const { vulkan, xr, framebuffer } = startHost();
    const gpu = keep({ vulkan });
    const tiles = gpu.framebufferTileProperties(framebuffer);
    expect(gpu.xr.setTileHint(tiles)).toMatchObject({
      status: 'skipped',
      reason: expect.stringMatching('no OpenXR session'),
    });
    expect(keep({ xr }).xr.setTileHint(tiles).status).toBe('sent');
    expect(standins.calls('xrSetTilePropertiesHintMETA')).toMatchObject([{ session: `${xr.session}` }]);
  });

  test('what the host did not enable is not called, and falls back with that reason', () => {
    const { vulkan, xr, framebuffer } = startHost();
    const gpu = keep({ vulkan: { ...vulkan, features: [] }, xr: { ...xr, extensions: [] } });
    for (const feature of ['tiles', 'tileMemory', 'hint'])
      expect(gpu.support[feature].reason).toMatch('The host did not enable');
    expect(gpu.framebufferTileProperties(framebuffer, PASS)).toMatchObject([{ source: 'model' }]);
    expect(thrown(() => gpu.framebufferTileProperties(framebuffer))).toMatchObject(
      refusal('NO_FALLBACK', 'describe its pass'),
    );
    expect(standins.calls('vkGetFramebufferTilePropertiesQCOM')).toEqual([]);
  });

  test('nothing is submitted without a shared queue', async () => {
    const gpu = keep({ vulkan: startHost().vulkan });
    await expect(gpu.submit([[gpu.commands()]])).rejects.toMatchObject(refusal('NO_GPU', 'vulkan.queue'));
  });

  test("the checks run on them, and leave the host's hint as it was", async () => {
    const { vulkan, xr } = startHost();
    const gpu = keep({ vulkan: { ...vulkan, queue: { family: 0 } }, xr });
    const report = await runChecks(gpu);
    expect([report.failed, report.passed > 20, standins.calls('xrSetTilePropertiesHintMETA')]).toEqual([0, true, []]);
    gpu.xr.setTileHint([TILE]);
    expect(await runChecks(gpu, { only: ['hint'] })).toMatchObject({ passed: 3 });
    expect(standins.calls('xrSetTilePropertiesHintMETA').at(-1).tiles).toMatchObject([TILE]);
  });

  test('may be destroyed before an unclosed GPU is collected, or the process exits', () => {
    const script = `const host = require(${JSON.stringify(HOST)}).start();
      require('tilekit').adopt({ vulkan: host.vulkan, xr: host.xr }).createBuffer({ bytes: 16 });
      host.stop();`;
    const env = { ...standins.env('', { validation: false }), TILEKIT_STANDIN_LOG: '' };
    expect(spawn(process.execPath, ['-e', script], { env })).toMatchObject({ status: 0, signal: null });
  });
});

test("a host's session needs its display time for a recommendation", () => {
  const { xr } = standins.open('', { xr: true });
  const adopted = keep({ xr: { ...xr.handles, extensions: ['XR_META_recommended_layer_resolution'] } }).xr;
  const size = { width: 1680, height: 1760 };
  expect(thrown(() => adopted.recommendedResolution(size))).toMatchObject(refusal('INVALID_ARGUMENT', 'displayTime'));
  expect(adopted.recommendedResolution({ ...size, displayTime: 5n }).source).toBe('runtime');
});
