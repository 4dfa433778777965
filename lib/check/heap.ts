// The tile heap and what it asks of resources.
import { formatBytes } from '../base/words.js';
import { DEVICE_LOCAL_HEAP_FLAG, TILE_MEMORY_HEAP } from '../gpu/device/vulkan-values.js';
import { obstacleToCreating } from '../gpu/memory/create-and-bind.js';
import { findTileMemory, obstacleToHeapExtension } from '../gpu/memory/heap-access.js';
import type { TileMemory } from '../gpu/memory/tile-memory.js';
import { bytesOf, parseResource, type ResourceDescription } from '../model/description/resource.js';
import { appliesIf, type Check, type Context, expected, must, mustWorkIfListed, needs, required } from './define.js';

const SIZE = { width: 256, height: 192 };
const PLAIN_IMAGES = [
  ...['rgba8', 'rgba16f', 'r32ui'].flatMap((format) =>
    [['color'], ['color', 'sampled', 'input'], ['storage', 'sampled']].map((usage) => ({ ...SIZE, format, usage })),
  ),
  ...['d16', 'd24s8', 'd32'].map((format) => ({ ...SIZE, format, usage: ['depth', 'sampled'] })),
];
const BUFFERS = [['storage'], ['uniform'], ['storageTexel', 'uniformTexel']].map((usage) => ({ bytes: 40_000, usage }));

function label(description: ResourceDescription): string {
  return `${'format' in description ? description.format : 'a buffer'} (${description.usage?.join(', ')})`;
}

export function needsHeap({ gpu }: Context): void {
  needs(gpu.support.tileMemory.source === 'driver', gpu.support.tileMemory.reason);
}

/** An allocation that is the driver's own, and never the fallback's. */
export function allocateForReal({ gpu, own }: Context, size: number): TileMemory {
  const memory = own(gpu.allocateTileMemory(size) as TileMemory);
  must(memory.source === 'driver', `${memory.reason}`);
  return memory;
}

function supported(context: Context, descriptions: ResourceDescription[]): ResourceDescription[] {
  needsHeap(context);
  return descriptions.filter(
    (description) => context.device && !obstacleToCreating(context.device, parseResource(description), false),
  );
}

/** Any resource may get a size of 0, so that is only reported. A size that cannot be used is a fault. */
function surveyEligible(context: Context, descriptions: ResourceDescription[]): string {
  const answers = supported(context, descriptions).map((description) => ({
    description,
    ...context.heap.answer(parseResource(description)),
  }));
  for (const { description, isContradictory, reason } of answers)
    must(!isContradictory, `${label(description)} has a tile memory size, but ${reason}.`);
  const refused = answers.filter(({ size }) => size === 0).map(({ description }) => label(description));
  appliesIf(refused.length < answers.length, `None of ${answers.length} is eligible, which the specification allows.`);
  const score = `${answers.length - refused.length} of ${answers.length} are eligible.`;
  return refused.length > 0 ? `${score} These are not: ${refused.join('; ')}.` : score;
}

/** Whether the driver's heap has room for anything that was asked about. */
export function admitsAnything(context: Context): boolean {
  return supported(context, [...PLAIN_IMAGES, ...BUFFERS]).some(
    (description) => context.gpu.tileMemoryRequirements(description).size > 0,
  );
}

export const HEAP_CHECKS: Check[] = [
  required(
    'tile-memory-works',
    `A driver that lists ${TILE_MEMORY_HEAP} has its feature and its function.`,
    (context) =>
      mustWorkIfListed(
        context,
        TILE_MEMORY_HEAP,
        'tileMemoryHeap',
        context.device && obstacleToHeapExtension(context.device),
      ),
  ),
  expected('heap-is-listed', 'A driver with the extension has a tile heap.', ({ gpu, device, pinned }) => {
    const { source, reason } = gpu.support.tileMemory;
    needs(device && !pinned && !obstacleToHeapExtension(device) && !device.whyModelled(TILE_MEMORY_HEAP), reason);
    must(source === 'driver', `${reason}`);
    return `It holds ${formatBytes(gpu.tileHeap.size)}.`;
  }),
  expected('heap-is-device-local', 'The tile heap is marked device-local.', (context) => {
    needsHeap(context);
    const flags = (context.device && findTileMemory(context.device.adapter)?.flags) ?? 0;
    must(flags & DEVICE_LOCAL_HEAP_FLAG, `Its flags are 0x${flags.toString(16)}.`);
  }),
  expected(
    'whole-heap-allocates',
    'The whole heap can be allocated, twice at once, since allocations alias.',
    (context) => {
      needsHeap(context);
      for (let count = 0; count < 2; count++) allocateForReal(context, context.gpu.tileHeap.size);
    },
  ),
  expected(
    'assured-images-are-eligible',
    'A plain image that has a tile memory size can be bound to the heap.',
    (context) => surveyEligible(context, PLAIN_IMAGES),
  ),
  expected(
    'buffers-are-eligible',
    'A uniform or storage buffer that has a tile memory size can be bound to the heap.',
    (context) => surveyEligible(context, BUFFERS),
  ),
  expected(
    'requirements-are-sound',
    "A tile memory size holds the resource's bytes, and the alignment fits the heap.",
    (context) => {
      const eligible = supported(context, [...PLAIN_IMAGES, ...BUFFERS]).filter(
        (description) => context.gpu.tileMemoryRequirements(description).size > 0,
      );
      appliesIf(eligible.length > 0, 'No resource is eligible.');
      for (const description of eligible) {
        const { size, alignment } = context.gpu.tileMemoryRequirements(description);
        const bytes = bytesOf(parseResource(description));
        must(
          size >= bytes && alignment <= context.gpu.tileHeap.size,
          `${label(description)} holds ${bytes} bytes, and gets a size of ${size} and an alignment of ${alignment}.`,
        );
      }
    },
  ),
];
