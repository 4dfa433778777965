import { roundUp } from '../../base/numbers.js';
import { TileKitError } from '../../base/tilekit-error.js';
import type { BufferSpec, ImageSpec, ResourceSpec } from '../description/resource.js';
import { ADRENO_830_PADDING, paddedSize } from './padding.js';

export type MemorySource = 'driver' | 'emulated';

export const HEAP_PROPERTIES = ['queueSubmitBoundary', 'tileBufferTransfers'] as const;
export type HeapProperty = (typeof HEAP_PROPERTIES)[number];

export interface HeapFigures {
  size: number;
  alignment: number;
  queueSubmitBoundary: boolean;
  tileBufferTransfers: boolean;
  /** The properties whose values nobody has published for this GPU. */
  assumed?: HeapProperty[];
}

/** The one published measurement (github.com/WeakKnight/LocalExposure). */
export const ADRENO_830_HEAP: HeapFigures = {
  size: 8_355_840,
  alignment: 12_288,
  queueSubmitBoundary: false,
  tileBufferTransfers: false,
  assumed: ['tileBufferTransfers'],
};

export interface TileHeap extends HeapFigures {
  source: MemorySource;
  /** False where the device has no heap, and these are the Adreno 830's figures, lent so that programs still run. */
  onDevice: boolean;
  note?: string;
}

/** The members of `VkTileMemoryRequirementsQCOM`. A size of 0 means not eligible, and `reason` says why. */
export interface TileMemoryRequirements {
  size: number;
  alignment: number;
  source: MemorySource;
  /** Present where a recorded profile holds the driver's own answer for this very resource. */
  captured?: true;
  reason?: string;
}

/** Whether a size was worked out, and not given by a driver, now or when its profile was recorded. */
export function isEstimate({ source, captured }: TileMemoryRequirements): boolean {
  return source !== 'driver' && !captured;
}

export function emulatedHeap({ heap, heapNote }: { heap?: HeapFigures; heapNote?: string }): TileHeap {
  return {
    ...(heap ?? ADRENO_830_HEAP),
    source: 'emulated',
    onDevice: heap !== undefined,
    ...(heapNote && { note: heapNote }),
  };
}

export function checkReserve(reserve: number, heap: Pick<HeapFigures, 'size'>): void {
  if (reserve <= heap.size) return;
  throw new TileKitError('TILE_RULE', `A reserve of ${reserve} bytes is more than the tile heap's ${heap.size}.`, {
    vuid: 'VUID-VkTileMemorySizeInfoQCOM-size-10729',
  });
}

/** Why VUID-VkBufferCreateInfo-usage-10764 keeps the buffer out of tile memory, if it does. */
export function forbiddenBufferUsage(
  { usage }: BufferSpec,
  heap: Pick<HeapFigures, 'tileBufferTransfers' | 'assumed'>,
): string | undefined {
  const forbidden = usage.find((item) => item === 'vertex' || item === 'index' || item === 'indirect');
  if (forbidden) return `a buffer in tile memory cannot have ${forbidden} usage`;
  if (usage.includes('transfer') && !heap.tileBufferTransfers)
    return `transfer usage needs tileBufferTransfers, which this heap ${heap.assumed?.includes('tileBufferTransfers') ? 'is assumed to lack' : 'lacks'}`;
  return undefined;
}

/** Why the specification warns against putting the image in tile memory, if it does. */
function unassuredImage({ usage, samples, layers, mips }: ImageSpec): string | undefined {
  if (usage.includes('transfer')) return 'images with transfer usage are not assured a place in tile memory';
  if (samples > 1) return 'multisampled images are not assured a place in tile memory';
  if (mips > 1) return 'images with mips are not assured a place in tile memory';
  return layers > 1 ? 'layered images are not assured a place in tile memory' : undefined;
}

/** Answers as a driver did when its profile was recorded. */
export type RecordedRequirements = (spec: ResourceSpec, heapAlignment: number) => TileMemoryRequirements;

/**
 * Emulation admits what a profiled driver did, where that is `recorded`. Otherwise it admits only the plain resources
 * that the specification recommends for tile memory.
 */
export function emulatedRequirements(
  spec: ResourceSpec,
  heap: HeapFigures,
  recorded?: RecordedRequirements,
): TileMemoryRequirements {
  const { alignment } = heap;
  const reason = spec.kind === 'buffer' ? forbiddenBufferUsage(spec, heap) : !recorded && unassuredImage(spec);
  if (reason) return { size: 0, alignment, source: 'emulated', reason };
  if (recorded) return recorded(spec, alignment);
  const size =
    spec.kind === 'buffer' ? roundUp(spec.bytes, alignment) : paddedSize(spec, ADRENO_830_PADDING, alignment);
  return { size, alignment, source: 'emulated' };
}
