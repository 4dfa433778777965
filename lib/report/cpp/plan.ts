// A plan as a C++ header that needs only Vulkan's own.

import { writeUp } from '../../base/markup.js';
import { integer } from '../../base/validate.js';
import { abridged, formatBytes } from '../../base/words.js';
import { type BufferUsage, type ImageUsage, parseResource } from '../../model/description/resource.js';
import type { Plan, PlannedPass } from '../../plan/plan.js';
import { describeSizes } from '../text/plan.js';
import { describeGranted } from '../text/plan-changes.js';
import { type Placed, placedResources } from '../text/plan-tables.js';
import { type CppOptions, headerFile, namespaceIn } from './header.js';
import { comment, stringLiteral } from './text.js';

const MOST_NAMED = 8;
const TRANSFER = ['TRANSFER_SRC', 'TRANSFER_DST'];

const IMAGE_BITS: Record<ImageUsage, string[]> = {
  color: ['COLOR_ATTACHMENT'],
  depth: ['DEPTH_STENCIL_ATTACHMENT'],
  sampled: ['SAMPLED'],
  storage: ['STORAGE'],
  input: ['INPUT_ATTACHMENT'],
  transfer: TRANSFER,
};

const BUFFER_BITS: Record<BufferUsage, string[]> = {
  storage: ['STORAGE_BUFFER'],
  uniform: ['UNIFORM_BUFFER'],
  storageTexel: ['STORAGE_TEXEL_BUFFER'],
  uniformTexel: ['UNIFORM_TEXEL_BUFFER'],
  vertex: ['VERTEX_BUFFER'],
  index: ['INDEX_BUFFER'],
  indirect: ['INDIRECT_BUFFER'],
  transfer: TRANSFER,
};

const HOW_TO_USE = `//
// 1. Create each image and buffer with the usage that it has here, and no flags, at any size.
// 2. Chain VkTileMemoryRequirementsQCOM to the query for its memory requirements.
// 3. Pass those sizes to LayOut, of tilekit/tile_layout.h. What it leaves out goes in ordinary memory.
// 4. Allocate its allocations from the tile heap, and bind each resource at its place.
// 5. Chain each render pass's reserve to its creation as VkTileMemorySizeInfoQCOM, if VK_QCOM_tile_properties is on.
// 6. Before each pass, bind its allocation with vkCmdBindTileMemoryQCOM. Keep each batch in one VkSubmitInfo.
// Resources share ranges, so each starts its first pass undefined, and needs a barrier after earlier passes there.
// The offsets, sizes and reserves below hold only for the sizes and the driver that were planned for.`;

const INCLUDES = '#include <vulkan/vulkan_core.h>\n\n#include <array>\n#include <cstdint>\n';

const TYPES = `// VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM and VK_BUFFER_USAGE_TILE_MEMORY_BIT_QCOM, which older headers lack.
inline constexpr VkFlags kTileMemoryUsage = 0x08000000;
inline constexpr uint32_t kNoAllocation = UINT32_MAX;

struct Placement {
  uint32_t allocation;  // A position in kAllocations.
  VkDeviceSize offset, size, alignment;
  uint32_t firstPass, lastPass;  // Positions in kPasses.
  VkDeviceSize saving;  // In bytes a frame.
};

// Two resources may share a range only if one is finished with before the other's first pass.
constexpr bool MayShare(const Placement& a, const Placement& b) {
  return a.lastPass < b.firstPass || b.lastPass < a.firstPass;
}

struct Image {
  const char* name;
  Placement placement;
  VkFormat format;
  VkExtent2D extent;
  uint32_t mipLevels, arrayLayers;
  VkSampleCountFlagBits samples;
  VkImageUsageFlags usage;
};

struct Buffer {
  const char* name;
  Placement placement;
  VkDeviceSize bytes;
  VkBufferUsageFlags usage;
};

struct Pass {
  const char* name;
  uint32_t allocation;  // What it binds: a position in kAllocations, or kNoAllocation.
  VkDeviceSize reserve;
  uint32_t batch;
};
`;

/** A plan may have been through a file, so nothing in it is taken on trust to be a number. */
const numbers = (...values: unknown[]): string =>
  values.map((value) => integer(value, "A plan's figure", 0)).join(', ');

function array(type: string, name: string, items: string[]): string {
  const body = items.length > 0 ? `{{\n${items.map((item) => `    ${item},\n`).join('')}}}` : '{}';
  return `inline constexpr std::array<${type}, ${items.length}> ${name}${body};\n`;
}

function sharingRemark({ name, lifetime: [first, last] }: Placed, all: Placed[]): string {
  const others = all.filter(({ lifetime }) => lifetime[1] < first || last < lifetime[0]).map((other) => other.name);
  return comment(`${name} may share a range with ${abridged(others, MOST_NAMED) || 'no other'}.`);
}

function resourceItem(resource: Placed, all: Placed[]): string {
  const { name, allocation, offset, size, alignment, lifetime, description, usage, traffic } = resource;
  const spec = parseResource({ ...description, usage });
  const [shape, bits] =
    spec.kind === 'buffer'
      ? [`${spec.bytes}`, spec.usage.flatMap((item) => BUFFER_BITS[item])]
      : [
          `VK_FORMAT_${spec.format.name}, {${spec.width}, ${spec.height}}, ${spec.mips}, ${spec.layers}, VK_SAMPLE_COUNT_${spec.samples}_BIT`,
          spec.usage.flatMap((item) => IMAGE_BITS[item]),
        ];
  const flags = [...bits.map((bit) => `VK_${spec.kind.toUpperCase()}_USAGE_${bit}_BIT`), 'kTileMemoryUsage'];
  const placement = numbers(allocation, offset, size, alignment, ...lifetime, traffic);
  return `${sharingRemark(resource, all)}\n    {${stringLiteral(name)}, {${placement}}, ${shape},\n     ${flags.join(' | ')}}`;
}

function passItem({ name, allocation, reserve, batch }: PlannedPass): string {
  const binds = allocation === null ? 'kNoAllocation' : numbers(allocation);
  return `{${stringLiteral(name)}, ${binds}, ${numbers(reserve, batch)}}`;
}

function header(plan: Plan, namespace: string): string {
  const hidden = plan.cautions.find(({ kind }) => kind === 'hidden-reads')?.resources ?? [];
  // The frame lists no hidden read, and without this usage the engine could make none.
  const placed = placedResources(plan).map((each) =>
    hidden.includes(each.name) ? { ...each, usage: [...new Set([...each.usage, 'sampled' as const])] } : each,
  );
  const isBuffer = ({ description }: Placed): boolean => 'bytes' in description;
  const items = (some: Placed[]): string[] => some.map((resource) => resourceItem(resource, placed));
  const device = plan.heap.source === 'driver' ? "a driver's own heap" : plan.profile;
  const sizes = describeSizes(plan);
  const remarks = [
    `Written by tilekit plan, for ${device}. It saves ${formatBytes(plan.savedBytes)}${plan.alreadySavedBytes ? ' more' : ''} of memory traffic a frame.`,
    sizes && `The sizes are ${sizes}.`,
    describeGranted(plan),
    plan.reason,
    ...plan.warnings,
  ];
  const body = [
    TYPES,
    `inline constexpr bool kSizesAreEstimates = ${plan.estimated === true};\n`,
    '// The size of each allocation. All of them start at offset 0 of the heap.',
    array(
      'VkDeviceSize',
      'kAllocations',
      plan.allocations.map(({ size }) => numbers(size)),
    ),
    array('Image', 'kImages', items(placed.filter((resource) => !isBuffer(resource)))),
    array('Buffer', 'kBuffers', items(placed.filter(isBuffer))),
    array('Pass', 'kPasses', plan.passes.map(passItem)),
  ];
  const comments = remarks.filter((line) => line !== undefined).map(comment);
  return [...comments, HOW_TO_USE, headerFile(INCLUDES, namespace, body)].join('\n');
}

/** The result of `planFrame` as a C++17 header: what goes in tile memory, what may share a range, and what each pass binds. */
export function planAsCpp(plan: Plan, options: CppOptions = {}): string {
  const namespace = namespaceIn(options) ?? 'tilekit_plan';
  return writeUp('planFrame()', plan, () => ({ text: header(plan, namespace) }));
}
