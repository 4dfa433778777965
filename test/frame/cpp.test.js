import { describe, expect, test } from 'vitest';
import { adviseTiles, hintAsCpp, planFrame } from '../../lib/index.js';
import { planAsCpp } from '../../lib/report/cpp/plan.js';
import { compile } from '../support/cpp.js';
import { ROOT } from '../support/environment.js';
import { lacksProgram, needs, refusal, scratch, spawn, thrown } from '../support/harness.js';

const file = scratch();
needs(lacksProgram('g++'));

function output(source) {
  compile(file('main.cc', source), '-o', file('main'));
  return spawn(file('main'), []).stdout;
}

describe("a plan's header", () => {
  const AWKWARD = 'scène "1"\\\n??/ */ #error\t7';
  const frame = {
    version: 1,
    resources: {
      [AWKWARD]: { size: [256, 128], format: 'rgba16f' },
      chain: { size: [64, 32], format: 'd16', mips: 3, layers: 2, tileBytes: 20_000 },
      words: { bytes: 4096 },
      screen: { size: [64, 64], format: 'rgba8', external: true },
    },
    passes: [
      { name: AWKWARD, color: [AWKWARD], writes: ['words'] },
      { name: 'wipe', clear: 'chain' },
      { name: 'show', reads: [AWKWARD, 'words', 'chain'], color: ['screen'], hiddenReads: true },
      { name: 'later', newBatch: true, color: ['screen'] },
    ],
  };
  const plan = planFrame(frame, { device: 'adreno830' });

  test('holds what the JSON does, with every name as it was, beside an empty plan in another namespace', () => {
    file('plan.h', planAsCpp(plan));
    file('empty.h', planAsCpp(planFrame(frame, { device: 'quest3' }), { namespace: 'game::quest' }));
    const printed = output(`#include "plan.h"
#include "plan.h"
#include "empty.h"
#include <iostream>
using namespace tilekit_plan;
static_assert(kSizesAreEstimates && game::quest::kAllocations.empty() && game::quest::kImages.empty());
static_assert(kImages[0].format == VK_FORMAT_R16G16B16A16_SFLOAT && kImages[0].extent.height == 128);
static_assert(kImages[1].mipLevels == 3 && kImages[1].arrayLayers == 2 && kBuffers[0].bytes == 4096);
template <typename T> void Show(const T& item) {
  const Placement& at = item.placement;
  std::cout << item.name << ',' << at.allocation << ',' << at.offset << ',' << at.size << ',' << at.alignment << ','
            << at.firstPass << ',' << at.lastPass << ',' << item.usage << ';';
}
int main() {
  for (auto size : kAllocations) std::cout << size << ';';
  for (const auto& image : kImages) Show(image);
  for (const auto& buffer : kBuffers) Show(buffer);
  for (const auto& pass : kPasses)
    std::cout << pass.name << ',' << static_cast<int32_t>(pass.allocation) << ',' << pass.reserve << ',' << pass.batch << ';';
}
`);
    // The specification's values: tile memory, then colour and sampled; transfers and sampled; storage.
    const usages = { [AWKWARD]: 0x8000014, chain: 0x8000007, words: 0x8000020 };
    const resources = Object.entries(usages).map(([name, usage]) => {
      const { allocation, offset, size, alignment, lifetime } = plan.resources[name];
      return [name, allocation, offset, size, alignment, lifetime, usage];
    });
    const passes = plan.passes.map(({ name, allocation, reserve, batch }) => [name, allocation ?? -1, reserve, batch]);
    expect(printed).toBe(`${[...plan.allocations.map(({ size }) => size), ...resources, ...passes].join(';')};`);
    expect(passes.at(-1)).toEqual(['later', -1, 0, 1]);
  });

  test('lets an image be sampled where a hidden read may do so', () => {
    const usageWith = (hiddenReads) => {
      const passes = [
        { color: ['a'] },
        { color: ['a'], ops: { a: { load: 'load' } } },
        { color: ['screen'], hiddenReads },
      ];
      const resources = { a: { size: [64, 64], format: 'rgba8' }, screen: frame.resources.screen };
      return planAsCpp(planFrame({ version: 1, resources, passes }, { device: 'adreno830' })).match(
        /VK_IMAGE_USAGE_\w+(?= \|)/g,
      );
    };
    const color = 'VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT';
    expect([false, true].map(usageWith)).toEqual([[color], [color, 'VK_IMAGE_USAGE_SAMPLED_BIT']]);
  });

  test('says what it was told to assume', () => {
    const assumed = planFrame(frame, { device: 'adreno840', assume: ['queueSubmitBoundary'] });
    expect(planAsCpp(assumed)).toMatch(/^\/\/ The heap is assumed to have queueSubmitBoundary/m);
  });

  test.each([
    [plan, { namespace: 'a {} int b' }, 'C\\+\\+ name'],
    [{ ...plan, allocations: [{ size: '0}}; int b' }] }, {}, 'whole number'],
    [{}, {}, 'result of planFrame'],
  ])('takes no code from its arguments: %#', (given, options, message) => {
    expect(thrown(() => planAsCpp(given, options))).toMatchObject(refusal('INVALID_ARGUMENT', message));
  });
});

describe("the hint's C++", () => {
  const pass = { width: 1680, height: 1760, color: ['srgba8'], samples: 4, views: 2 };

  test('needs only the OpenXR headers, and gets the function and sends the tiles', () => {
    const advice = adviseTiles(pass, { device: 'quest3' });
    const printed = output(`${hintAsCpp(advice)}
#include <cstdio>
static XrResult Hint(XrSession, const XrTilePropertiesHintMETA* hint) {
  const XrTilePropertiesMETA& tile = hint->properties[0];
  std::printf("%d %u %d %d %d ", hint->type, hint->propertiesCount, tile.type, tile.tileDimensions.width, tile.tileDimensions.height);
  return XR_SUCCESS;
}
static XrResult Offers(XrInstance, const char* name, PFN_xrVoidFunction* function) {
  std::printf("%s ", name);
  *function = reinterpret_cast<PFN_xrVoidFunction>(Hint);
  return XR_SUCCESS;
}
static XrResult Lacks(XrInstance, const char*, PFN_xrVoidFunction*) { return XR_ERROR_FUNCTION_UNSUPPORTED; }
int main() {
  const XrResult sent = SendTileHint(Offers, XR_NULL_HANDLE, XR_NULL_HANDLE);
  std::printf("%d %d", sent, SendTileHint(Lacks, XR_NULL_HANDLE, XR_NULL_HANDLE));
}
`);
    const { width, height } = advice.tiles[0].tileSize;
    expect(printed).toBe(`xrSetTilePropertiesHintMETA 1000609001 1 1000609000 ${width} ${height} 0 -7`);
  });

  test('may be included twice, and beside another, whose ladder it hints at the top size', () => {
    const scaled = adviseTiles(
      { ...pass, depth: 'd24s8', foveated: true },
      { ladder: { min: 0.7, max: 1.25 }, align: 8 },
    );
    file('plain.h', hintAsCpp(adviseTiles({ ...pass, depth: 'd24s8' })));
    file('scaled.h', hintAsCpp(scaled, { namespace: 'game::scaled' }));
    const printed = output(`#include "plain.h"
#include "plain.h"
#include "scaled.h"
#include "${ROOT}/include/tilekit/tile_hint.h"
#include <cstdio>
int main() {
  std::printf("%d %d", kTileProperties[0].tileDimensions.height, game::scaled::kTileProperties[0].tileDimensions.height);
  for (const XrExtent2Di& rung : game::scaled::kLadder) std::printf(" %dx%d", rung.width, rung.height);
}
`);
    expect(printed).toBe(['256 224', ...scaled.ladder.map(({ width, height }) => `${width}x${height}`)].join(' '));
  });

  test('does not silently give way to another in its namespace', () => {
    const [first, second] = ['quest2', 'quest3'].map((device) => hintAsCpp(adviseTiles(pass, { device })));
    const { stderr } = spawn('g++', ['-fsyntax-only', file('both.cc', `${first}\n${second}\n`)]);
    expect(stderr).toContain('redefinition');
  });

  test('keeps the notes on the tiles, as comments', () => {
    expect(hintAsCpp(adviseTiles({ ...pass, reserve: 4096 }, { device: 'quest3' }))).toMatch(/^\/\/ .*no tile heap/m);
  });

  test('says when the pass is foveated', () => {
    const firstLine = (foveated) => hintAsCpp(adviseTiles({ ...pass, foveated })).split('\n')[0];
    expect([true, false].map((foveated) => firstLine(foveated).includes('foveated'))).toEqual([true, false]);
  });
});
