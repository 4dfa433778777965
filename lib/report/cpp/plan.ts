// A plan as a C++ header that needs only Vulkan's own.

import { writeUp } from '../../base/markup.js';
import { invalid } from '../../base/tilekit-error.js';
import { integer, record, show, text } from '../../base/validate.js';
import { formatBytes } from '../../base/words.js';
import { type BufferUsage, type ImageUsage, parseResource } from '../../model/description/resource.js';
import type { Plan, PlannedPass } from '../../plan/plan.js';
import { describeSizes } from '../text/plan.js';
import { type Placed, placedResources } from '../text/plan-tables.js';
import { comment, stringLiteral } from './text.js';

export interface CppOptions {
  /** Default `tilekit_plan`. Give each plan its own to use several in one program. */
  namespace?: string;
}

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
// 1. Create each image and buffer as it is described here.
// 2. Chain VkTileMemoryRequirementsQCOM to the query for its memory requirements. If the driver's size is 0 or more
//    than \`size\`, or \`offset\` is not a multiple of the driver's alignment, the plan does not hold on this device.
// 3. Allocate each of kAllocations from the tile heap, and bind each resource to its allocation at its offset.
// 4. Chain each render pass's \`reserve\` to its creation as VkTileMemorySizeInfoQCOM, if VK_QCOM_tile_properties is on.
// 5. Before each pass, bind its allocation with vkCmdBindTileMemoryQCOM. Keep each batch in one VkSubmitInfo.
// Resources share ranges, so each starts its first pass undefined, and needs a barrier after earlier passes there.`;

const TYPES = `// VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM and VK_BUFFER_USAGE_TILE_MEMORY_BIT_QCOM, which older headers lack.
inline constexpr VkFlags kTileMemoryUsage = 0x08000000;
inline constexpr uint32_t kNoAllocation = UINT32_MAX;

struct Placement {
  uint32_t allocation;  // A position in kAllocations.
  VkDeviceSize offset, size, alignment;
  uint32_t firstPass, lastPass;  // Positions in kPasses.
};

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

function resourceItem(resource: Placed): string {
  const { name, allocation, offset, size, alignment, lifetime, description, usage } = resource;
  const spec = parseResource({ ...description, usage });
  const [shape, bits] =
    spec.kind === 'buffer'
      ? [`${spec.bytes}`, spec.usage.flatMap((item) => BUFFER_BITS[item])]
      : [
          `VK_FORMAT_${spec.format.name}, {${spec.width}, ${spec.height}}, ${spec.mips}, ${spec.layers}, VK_SAMPLE_COUNT_${spec.samples}_BIT`,
          spec.usage.flatMap((item) => IMAGE_BITS[item]),
        ];
  const flags = [...bits.map((bit) => `VK_${spec.kind.toUpperCase()}_USAGE_${bit}_BIT`), 'kTileMemoryUsage'];
  const placement = numbers(allocation, offset, size, alignment, ...lifetime);
  return `{${stringLiteral(name)}, {${placement}}, ${shape},\n     ${flags.join(' | ')}}`;
}

function passItem({ name, allocation, reserve, batch }: PlannedPass): string {
  const binds = allocation === null ? 'kNoAllocation' : numbers(allocation);
  return `{${stringLiteral(name)}, ${binds}, ${numbers(reserve, batch)}}`;
}

function header(plan: Plan, namespace: string): string {
  const placed = placedResources(plan);
  const isBuffer = ({ description }: Placed): boolean => 'bytes' in description;
  const guard = `${namespace.replaceAll('::', '_').toUpperCase()}_H_`;
  const device = plan.heap.source === 'driver' ? "a driver's own heap" : plan.profile;
  const sizes = describeSizes(plan);
  const remarks = [
    `Written by tilekit plan, for ${device}. It saves ${formatBytes(plan.savedBytes)} of memory traffic a frame.`,
    sizes && `The sizes are ${sizes}.`,
    plan.reason,
    ...plan.warnings,
  ];
  return [
    ...remarks.filter((line) => line !== undefined).map(comment),
    HOW_TO_USE,
    `// clang-format off\n#ifndef ${guard}\n#define ${guard}\n`,
    '#include <vulkan/vulkan_core.h>\n\n#include <array>\n#include <cstdint>\n',
    `namespace ${namespace} {\n`,
    TYPES,
    `inline constexpr bool kSizesAreEstimates = ${plan.estimated === true};\n`,
    '// The size of each allocation. All of them start at offset 0 of the heap.',
    array(
      'VkDeviceSize',
      'kAllocations',
      plan.allocations.map(({ size }) => numbers(size)),
    ),
    array('Image', 'kImages', placed.filter((entry) => !isBuffer(entry)).map(resourceItem)),
    array('Buffer', 'kBuffers', placed.filter(isBuffer).map(resourceItem)),
    array('Pass', 'kPasses', plan.passes.map(passItem)),
    `}  // namespace ${namespace}\n`,
    `#endif  // ${guard}`,
  ].join('\n');
}

/** The result of `planFrame` as a C++17 header: the allocations, what goes where in them, and what each pass binds. */
export function planAsCpp(plan: Plan, options: CppOptions = {}): string {
  const namespace = text(record(options, 'The options', ['namespace']).namespace ?? 'tilekit_plan', 'namespace');
  if (!/^[A-Za-z]\w*(::[A-Za-z]\w*)*$/.test(namespace))
    throw invalid(`The namespace must be a C++ name, such as game::eye_plan, not ${show(namespace)}.`);
  return writeUp('planFrame()', plan, () => ({ text: header(plan, namespace) }));
}
