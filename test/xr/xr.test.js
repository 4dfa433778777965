import { describe, expect, test, vi } from 'vitest';
import { modelDevice } from '../../lib/index.js';
import { STANDINS } from '../support/environment.js';
import { refusal, thrown, useStandins } from '../support/harness.js';

const standins = useStandins();
const PASS = { width: 1440, height: 1584, color: ['rgba8'], depth: 'd16', views: 2 };
const SIZE = { width: 1680, height: 1760 };
const open = (options, more) => standins.open(options, { xr: true, ...more });
const hints = () => standins.calls('xrSetTilePropertiesHintMETA').map(({ tiles }) => tiles);

describe('the hint', () => {
  test("equals the driver's tiles field by field, on a session that is bound to the device", () => {
    const gpu = open();
    expect(gpu.xr.setTileHint(gpu.tileProperties({ ...PASS, subpasses: 3 }))).toEqual({ status: 'sent' });
    expect(hints()).toEqual([standins.calls('vkGetFramebufferTilePropertiesQCOM')[0].tiles]);
    expect(hints()[0]).toHaveLength(3);
    expect(standins.calls('xrCreateSession')).toMatchObject([{ device: `${gpu.handles.device}` }]);
  });

  test('is sent only when it changes, and is cleared only on request', () => {
    const gpu = open();
    const send = (change) => gpu.xr.setTileHint(gpu.tileProperties({ ...PASS, ...change })).status;
    expect([send(), send(), send({ samples: 4 }), gpu.xr.clearTileHint().status, send({ samples: 4 })]).toEqual([
      'sent',
      'unchanged',
      'sent',
      'sent',
      'sent',
    ]);
    expect(hints().map(({ length }) => length)).toEqual([1, 1, 0, 1]);
    expect(thrown(() => gpu.xr.setTileHint([]))).toMatchObject(refusal('INVALID_ARGUMENT', 'clearTileHint'));
  });

  test('withholds modelled tiles unless they are allowed', () => {
    const [{ xr }, tiles] = [open(), modelDevice('quest3').tileProperties(PASS)];
    expect(xr.setTileHint(tiles)).toEqual({ status: 'skipped', reason: expect.stringMatching('allowModelled') });
    expect(hints()).toEqual([]);
    expect(xr.setTileHint(tiles, { allowModelled: true }).status).toBe('sent');
  });

  test('never carries a tile that the runtime is known to refuse', () => {
    const { xr } = open();
    expect(thrown(() => xr.setTileHint([{ tileSize: { width: 96, height: 96, depth: 0 } }]))).toMatchObject(
      refusal('INVALID_ARGUMENT', 'depth'),
    );
  });

  test('is failed when refused, and is tried again the next time', () => {
    const gpu = open('fail=xrSetTilePropertiesHintMETA');
    const tiles = gpu.tileProperties(PASS);
    expect(gpu.xr.setTileHint(tiles)).toEqual({
      status: 'failed',
      reason: expect.stringMatching('XR_ERROR_RUNTIME_FAILURE'),
    });
    standins.set('sessionLossPending');
    expect(gpu.xr.setTileHint(tiles)).toEqual({ status: 'sent', reason: expect.stringMatching('about to be lost') });
  });

  test.each([
    ['passive', 'No OpenXR runtime'],
    ['hide=XR_META_tile_properties_hint', 'does not offer'],
    ['hide=XR_KHR_vulkan_enable2', 'XR_KHR_vulkan_enable2'],
    ['null=xrSetTilePropertiesHintMETA', 'is null'],
    ['fail=xrGetSystem,xrResult=-35', 'no headset'],
    ['fail=xrCreateSession', 'xrCreateSession.*check that it is running'],
  ])('with %s it is skipped with the reason, or is an error', (options, reason) => {
    const gpu = open(options);
    const tiles = gpu.tileProperties(PASS);
    expect(gpu.xr.setTileHint(tiles)).toEqual({ status: 'skipped', reason: expect.stringMatching(reason) });
    expect(gpu.support.execution.available).toBe(true);
    gpu.close();
    expect(thrown(() => open(options, { fallback: false }).xr.setTileHint(tiles))).toMatchObject(
      refusal('NO_FALLBACK', reason),
    );
  });
});

describe('the recommended resolution', () => {
  const tiles = [{ tileSize: { width: 400, height: 300 }, origin: { x: -16, y: -8 } }];

  test("is the runtime's, which follows the hint", () => {
    const { xr } = open();
    expect(xr.recommendedResolution(SIZE)).toEqual({ width: 1234, height: 1357, source: 'runtime' });
    xr.setTileHint(tiles);
    expect(xr.recommendedResolution(SIZE)).toEqual({ width: 1200, height: 1200, source: 'runtime' });
    expect(standins.calls('xrGetRecommendedLayerResolutionMETA')[0]).toMatchObject({ views: 2, width: 1680 });
  });

  test.each([
    ['noRecommendation', 'no recommendation'],
    ['hide=XR_META_recommended_layer_resolution', 'does not offer'],
    ['fail=xrGetRecommendedLayerResolutionMETA', 'XR_ERROR'],
    ['passive', 'No OpenXR runtime'],
  ])('with %s it is the snapped size, labelled so', (options, reason) => {
    const { xr } = open(options);
    expect(xr.recommendedResolution({ ...SIZE, tiles })).toEqual({
      width: 1584,
      height: 1760,
      source: 'snapped',
      reason: expect.stringMatching(reason),
    });
    expect(xr.recommendedResolution(SIZE)).toMatchObject({ ...SIZE, source: 'requested' });
  });

  test.each([
    [
      [1680, 1760],
      [864, 896],
      [1680, 1760, 'requested'],
    ],
    [
      [1680, 1760],
      [384, 256],
      [1536, 1760, 'snapped'],
    ],
    [
      [1000, 1001],
      [900, 900],
      [900, 1001, 'snapped'],
    ],
    [
      [1728, 1792],
      [864, 896],
      [1728, 1792, 'snapped'],
    ],
    [
      [860, 890],
      [864, 896],
      [860, 890, 'requested'],
    ],
  ])(
    'for %j in tiles of %j the fallback never grows, and gives up at most a tenth of an axis',
    (size, tile, expected) => {
      const [asked, tileSize] = [size, tile].map(([width, height]) => ({ width, height }));
      const { width, height, source } = open('passive').xr.recommendedResolution({ ...asked, tiles: [{ tileSize }] });
      expect([width, height, source]).toEqual(expected);
    },
  );
});

test("an Android host's VM and Activity reach the loader and the instance, top byte and all", () => {
  vi.stubEnv('TILEKIT_OPENXR_LOADER', `${STANDINS}/libstandin_runtime.so`);
  const android = { vm: 0xb400007123456789n, activity: 0xb400007abcdef011n };
  open('', { android }).close();
  open('', { android });
  vi.unstubAllEnvs();
  const arrived = [{ vm: `${android.vm}`, activity: `${android.activity}` }];
  expect(standins.calls('xrInitializeLoaderKHR')).toMatchObject(arrived);
  expect(standins.calls('xrCreateInstance')).toMatchObject([...arrived, ...arrived]);
});
