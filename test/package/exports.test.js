// What is listed here is promised: a release that takes from it says in CHANGELOG.md what to use instead.
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { loaderNames } from '../../lib/addon/loaders.js';

const require = createRequire(import.meta.url);
const names = (text) => text.split(' ').sort();

const MODEL =
  'CaptureReader TileKitError TraceReader adviseTiles auditFrame auditHtml compareAudits compareTraces densityMap densitySvg deviceNames execHtml gridSvg hintAsCpp modelDevice parseFrame parseTrace ' +
  'importCapture isCapture planAsCpp planFrame planHtml quantizeSwapchain resolutionLadder snapRect snapSize suggestSizes tileGrid tilesHtml traceHtml';
const EXPORTS = {
  'tilekit/model': MODEL,
  'tilekit/adb': 'execApp recordTrace runOnDevice',
  tilekit: `${MODEL} adopt execProgram fileKind junitXml open readCapture readFrame recordProfile runChecks runFrame`,
};

test.each(Object.keys(EXPORTS))('%s exports these and no more, to import and to require', async (entry) => {
  expect(Object.keys(await import(entry)).sort()).toEqual(names(EXPORTS[entry]));
  expect(Object.keys(require(entry)).sort()).toEqual(names(EXPORTS[entry]));
});

test('an error from either build is an instance of both', async () => {
  expect(new (require('tilekit').TileKitError)('CLOSED', '')).toBeInstanceOf((await import('tilekit')).TileKitError);
});

test("each platform's loaders are tried by their own names, and on Android the system's first", () => {
  expect(
    ['android', 'win32', 'linux'].map((platform) => [
      loaderNames('Vulkan', platform)[0],
      loaderNames('OpenXR', platform)[0],
    ]),
  ).toEqual([
    ['/system/lib64/libvulkan.so', 'libopenxr_loader.so'],
    ['vulkan-1.dll', 'openxr_loader.dll'],
    ['libvulkan.so.1', 'libopenxr_loader.so.1'],
  ]);
});
