// include/tilekit/tile_hint.h in the example host, through the real loaders.
import { expect, test } from 'vitest';
import { modelDevice } from '../../lib/pure.js';
import { compile } from '../support/cpp.js';
import { ROOT } from '../support/environment.js';
import { scratch, spawn, tilekit, useStandins } from '../support/harness.js';

const file = scratch();
const standins = useStandins();
const HOST = `${ROOT}/out/dev/hint_host`;
const SIZES = ['1440x1584', '1440x1584', '600x400'];

const statuses = (stdout) => [...stdout.matchAll(/^\d+x\d+: (\w+)$/gm)].map(([, status]) => status);
const hints = () => standins.calls('xrSetTilePropertiesHintMETA').map(({ tiles }) => tiles);
const run = (options) => statuses(spawn(HOST, SIZES, { env: standins.env(options) }).stdout);

test("sends the driver's tiles, and again only when they change", () => {
  expect(run()).toEqual(['sent', 'unchanged', 'unchanged', 'unchanged', 'sent', 'unchanged']);
  const answers = standins.calls('vkGetFramebufferTilePropertiesQCOM').filter(({ tiles }) => tiles.length > 0);
  expect(hints()).toEqual([answers[0].tiles, answers.at(-1).tiles]);
});

test.each(['quest2', 'quest3', 'adreno830'])('sends the tiles of %s at each size', (device) => {
  const sizes = [
    { width: 1680, height: 1760 },
    { width: 600, height: 400 },
  ];
  const args = ['exec', '--device', device, '--', HOST, ...sizes.map(({ width, height }) => `${width}x${height}`)];
  const { XR_RUNTIME_JSON, TILEKIT_STANDIN_LOG } = standins.env();
  expect(tilekit(args, { env: { XR_RUNTIME_JSON, TILEKIT_STANDIN_LOG } }).status).toBe(0);
  const expected = sizes.map((size) => modelDevice(device).tileProperties({ ...size, color: ['srgba8'] })[0]);
  expect(hints()).toMatchObject(expected.map(({ tileSize }) => [{ tileSize }]));
});

test.each([
  ['hide=VK_QCOM_tile_properties', 'skipped'],
  ['null=xrSetTilePropertiesHintMETA', 'skipped'],
  ['zeroCount', 'skipped'],
  ['zeroTile', 'skipped'],
  ['alwaysIncomplete', 'failed'],
  ['fail=vkGetFramebufferTilePropertiesQCOM', 'failed'],
])('under %s nothing is sent', (options, status) => {
  expect([run(options), hints()]).toEqual([Array(6).fill(status), []]);
});

test('a hint that the runtime refused is tried again', () => {
  expect(run('fail=xrSetTilePropertiesHintMETA')).toEqual(Array(6).fill('failed'));
});

test('under dynamic rendering it follows the render area', () => {
  const source = `#include "${ROOT}/include/tilekit/tile_hint.h"
#include <cstdio>
static VkResult Ask(VkDevice, const VkRenderingInfo* info, VkTilePropertiesQCOM* tile) {
  if (tile->sType != VK_STRUCTURE_TYPE_TILE_PROPERTIES_QCOM || tile->pNext) return VK_ERROR_UNKNOWN;
  tile->tileSize = {info->renderArea.extent.width / 4, 32, 2};
  return VK_SUCCESS;
}
static XrResult Hint(XrSession, const XrTilePropertiesHintMETA* hint) {
  std::printf("%d ", hint->properties[0].tileDimensions.width);
  return XR_SUCCESS;
}
int main() {
  const auto vulkan = [](VkDevice, const char*) { return reinterpret_cast<PFN_vkVoidFunction>(Ask); };
  const auto xr = [](XrInstance, const char*, PFN_xrVoidFunction* function) {
    *function = reinterpret_cast<PFN_xrVoidFunction>(Hint);
    return XR_SUCCESS;
  };
  tilekit::TileHint hint(vulkan, VK_NULL_HANDLE, xr, XR_NULL_HANDLE, XR_NULL_HANDLE);
  VkRenderingInfo info{};
  for (const uint32_t width : {400, 400, 800}) {
    info.renderArea.extent.width = width;
    hint.update(info);
  }
}
`;
  compile(file('main.cc', source), '-o', file('main'));
  expect(spawn(file('main'), []).stdout).toBe('100 200 ');
});
